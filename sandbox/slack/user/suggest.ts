import { decoded } from '../arguments.ts';
import { schemaProblems } from '../block-kit.ts';
import { isExternal, optionsOf } from '../block-parts.ts';
import type { View } from '../model.ts';
import type { InputBlock } from '../schema/blocks.ts';
import { type Option, suggestions } from '../schema/objects.ts';
import { SlackError } from '../slack-error.ts';
import { inputsOf, viewPayload } from '../views.ts';
import type { Workspace } from '../workspace.ts';
import type { AppLink, Delivery } from './app-link.ts';

/** `options` is what the menu shows: nothing, when Slack refuses the reply. */
export type Suggested = Delivery & { options: Option[] };

export async function suggest(link: AppLink, userId: string, blockId: string, query: string): Promise<Suggested> {
  const view = openModal(link.workspace, userId);
  const input = inputOf(view, blockId);
  if (!isExternal(input.element)) throw new Error(`${blockId} is not an external select.`);
  if (!canSearch(input, query)) throw new Error(`Slack does not search ${blockId} for so few characters.`);
  const { delivery, failure } = await link.interact(userId, {
    type: 'block_suggestion',
    container: { type: 'view', view_id: view.id },
    view: viewPayload(view),
    block_id: blockId,
    action_id: input.element.action_id,
    value: query,
  });
  if (failure) return { ...delivery, options: [] };
  const parsed = suggestions.safeParse(decoded(delivery.body));
  if (!parsed.success) {
    link.workspace.refuse('block_suggestion', new SlackError('invalid_options', schemaProblems(parsed.error, 'reply')));
  }
  const options = optionsOf(parsed.data ?? {});
  const earlier = (view.suggested[blockId] ?? []).filter(({ value }) => !options.some((each) => each.value === value));
  view.suggested[blockId] = [...options, ...earlier];
  return { ...delivery, options };
}

export function canSearch({ element }: InputBlock, query: string): boolean {
  return isExternal(element) && query.length >= (element.min_query_length ?? 3);
}

export function openModal(workspace: Workspace, userId: string): View {
  const view = workspace.modalOf(userId);
  if (!view) throw new Error(`${workspace.nameOf(userId) ?? userId} has no modal open.`);
  return view;
}

export function inputOf(view: View, blockId: string): InputBlock {
  const inputs = inputsOf(view);
  const input = inputs.find(({ block_id }) => block_id === blockId);
  if (input) return input;
  throw new Error(
    `The modal has no input ${blockId}. It has: ${inputs.map((each) => each.block_id).join(', ') || 'none'}.`,
  );
}

export function findOption(options: Option[], choice: string): Option | undefined {
  return options.find(({ value }) => value === choice) ?? options.find(({ text }) => text.text === choice);
}

export function notOffered(choice: string, options: Option[]): never {
  const offered = options.map(({ text }) => text.text).join(', ');
  throw new Error(`"${choice}" is not an offered option. Offered: ${offered || 'nothing'}.`);
}
