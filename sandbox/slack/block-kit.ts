import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod';
import { elementsOf, initialOptionsOf, inlinesOf, isExternal, optionsOf } from './block-parts.ts';
import { type Block, blockList, type TableBlock, viewDefinition } from './schema/blocks.ts';
import type { BlockElement } from './schema/elements.ts';

export type Surface = 'message' | 'modal' | 'home';

/** Undocumented: `msg_blocks_too_long` is reported from about this size. */
export const MAX_MESSAGE_JSON = 13_000;
export const MAX_VIEW_BYTES = 250_000;
const MAX_TABLE_CHARACTERS = 10_000;

/** Why Slack would refuse these blocks, each as `path: reason`. Empty when it would take them. */
export function blockProblems(blocks: unknown, surface: Surface): string[] {
  const parsed = blockList.safeParse(blocks);
  if (!parsed.success) return schemaProblems(parsed.error, 'blocks');
  const limit = surface === 'message' ? 50 : 100;
  return [
    ...when(parsed.data.length > limit, `blocks: more than ${limit} blocks`),
    ...when(
      surface === 'message' && JSON.stringify(blocks).length > MAX_MESSAGE_JSON,
      `blocks: more than ${MAX_MESSAGE_JSON} characters in all`,
    ),
    ...when(parsed.data.filter(({ type }) => type === 'table').length > 1, 'blocks: more than one table'),
    ...repeated(parsed.data.map((block) => block.block_id)).map((id) => `blocks: block_id ${id} is not unique`),
    ...parsed.data.flatMap((block, at) => problemsIn(block, surface).map((problem) => `blocks/${at}: ${problem}`)),
  ];
}

/** Why Slack would refuse this modal or Home tab. */
export function viewProblems(view: unknown): string[] {
  const parsed = viewDefinition.safeParse(view);
  if (!parsed.success) return schemaProblems(parsed.error, 'view');
  const { data } = parsed;
  const focused = data.blocks.flatMap(elementsOf).filter((each) => 'focus_on_load' in each && each.focus_on_load);
  return [
    ...blockProblems(data.blocks, data.type),
    ...when(Buffer.byteLength(JSON.stringify(view)) > MAX_VIEW_BYTES, `view: more than ${MAX_VIEW_BYTES} bytes`),
    ...when(focused.length > 1, 'view: more than one element has focus_on_load'),
    ...when(
      data.type === 'modal' && !data.submit && data.blocks.some(({ type }) => type === 'input'),
      'view: input blocks need a submit button',
    ),
  ];
}

export function schemaProblems(error: z.ZodError, root: string): string[] {
  return error.issues.map(({ path, message }) => `${[root, ...path].join('/')}: ${message}`);
}

function problemsIn(block: Block, surface: Surface): string[] {
  if (block.type === 'table') return tableProblems(block, surface);
  const elements = elementsOf(block);
  return [
    ...when(block.type === 'section' && !block.text && !block.fields, 'a section needs text or fields'),
    ...repeated(elements.map((element) => element.action_id)).map((id) => `action_id ${id} is not unique`),
    ...elements.flatMap((element) => elementProblems(element, surface)),
  ];
}

function elementProblems(element: BlockElement, surface: Surface): string[] {
  if (element.type === 'file_input') return when(surface !== 'modal', 'file_input works only in modals');
  if (element.type === 'plain_text_input') {
    const { min_length: min = 0, max_length: max = 3000, initial_value: initial = '' } = element;
    return [
      ...when(min > max, 'min_length is above max_length'),
      ...when(initial.length > max, 'initial_value is longer than max_length'),
    ];
  }
  if (isExternal(element)) return [];
  const isStatic = element.type === 'static_select' || element.type === 'multi_static_select';
  const offered = optionsOf(element);
  return [
    ...when(isStatic && !element.options === !element.option_groups, 'give either options or option_groups'),
    ...initialOptionsOf(element)
      .filter((initial) => !offered.some((option) => isDeepStrictEqual(option, initial)))
      .map(({ value }) => `the initial option ${value} is not among the options`),
  ];
}

function tableProblems({ rows }: TableBlock, surface: Surface): string[] {
  const texts = rows.flat().flatMap((cell) => {
    if (cell.type === 'raw_text') return cell.text;
    return inlinesOf(cell).map((inline) => ('text' in inline && inline.text) || '');
  });
  return [
    ...when(surface === 'modal', 'a modal cannot hold a table'),
    ...when(new Set(rows.map((row) => row.length)).size > 1, 'the rows differ in length'),
    ...when(texts.join('').length > MAX_TABLE_CHARACTERS, `more than ${MAX_TABLE_CHARACTERS} characters in a table`),
  ];
}

function repeated(ids: (string | undefined)[]): string[] {
  return ids.filter((id, at): id is string => id !== undefined && ids.indexOf(id) < at);
}

function when(broken: boolean, problem: string): string[] {
  return broken ? [problem] : [];
}
