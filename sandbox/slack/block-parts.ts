import type { Block } from './schema/blocks.ts';
import type { BlockElement } from './schema/elements.ts';
import type { Option, Text } from './schema/objects.ts';
import type { Inline, RichText } from './schema/rich-text.ts';

export function elementsOf(block: Block): BlockElement[] {
  if (block.type === 'actions') return block.elements;
  if (block.type === 'input') return [block.element];
  return block.type === 'section' && block.accessory ? [block.accessory] : [];
}

export function textsOf(block: Block): Text[] {
  if (block.type === 'context') return block.elements;
  if (block.type === 'section') return [...(block.text ? [block.text] : []), ...(block.fields ?? [])];
  return [];
}

export function inlinesOf(block: RichText): Inline[] {
  return block.elements.flatMap((part) =>
    part.type === 'rich_text_list' ? part.elements.flatMap((item) => item.elements) : part.elements,
  );
}

export function optionsOf(menu: {
  type?: string;
  options?: Option[];
  option_groups?: { options: Option[] }[];
}): Option[] {
  return menu.options ?? menu.option_groups?.flatMap((group) => group.options) ?? [];
}

export function initialOptionsOf(element: BlockElement): Option[] {
  if ('initial_option' in element && element.initial_option) return [element.initial_option];
  return ('initial_options' in element && element.initial_options) || [];
}

export function isExternal(
  element: BlockElement,
): element is Extract<BlockElement, { type: `${string}external_select` }> {
  return element.type === 'external_select' || element.type === 'multi_external_select';
}

export function takesMany(element: BlockElement): boolean {
  return element.type === 'checkboxes' || element.type.startsWith('multi_');
}
