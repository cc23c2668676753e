import { initialOptionsOf, optionsOf } from '../../slack/block-parts.ts';
import type { Block, TableBlock } from '../../slack/schema/blocks.ts';
import type { BlockElement } from '../../slack/schema/elements.ts';
import type { Option } from '../../slack/schema/objects.ts';
import { button, h } from './dom.ts';
import { link, richText, textObject } from './rich-text.ts';
import { act } from './server.ts';
import type { Session } from './session.ts';

type Cell = TableBlock['rows'][number][number];

/** `surface` is the timestamp of the message, or the id of the view, that holds the block. */
export function renderBlock(session: Session, surface: string, block: Block): HTMLElement {
  const control = (element: BlockElement): HTMLElement => interactive(session, surface, block.block_id ?? '', element);
  switch (block.type) {
    case 'header':
      return h('h3', { class: 'header' }, textObject(session, block.text));
    case 'divider':
      return h('hr');
    case 'section': {
      const fields =
        block.fields && h('div', { class: 'fields' }, ...block.fields.map((text) => textObject(session, text)));
      const body = h('div', {}, block.text && textObject(session, block.text), fields);
      return h('div', { class: 'section' }, body, block.accessory && control(block.accessory));
    }
    case 'context':
      return h('div', { class: 'context' }, ...block.elements.map((text) => textObject(session, text)));
    case 'actions':
      return h('div', { class: 'actions' }, ...block.elements.map(control));
    case 'input':
      return h('div', { class: 'context' }, `${block.label.text} (the sandbox shows inputs only in modals)`);
    case 'table':
      return table(session, block);
    case 'rich_text':
      return richText(session, block.elements);
  }
}

function table(session: Session, { rows, column_settings }: TableBlock): HTMLElement {
  const row = (tag: 'th' | 'td', cells: Cell[]): HTMLElement =>
    h(
      'tr',
      {},
      ...cells.map((cell, at) => {
        const { align = 'left', is_wrapped } = column_settings?.[at] ?? {};
        const content = cell.type === 'raw_text' ? cell.text : richText(session, cell.elements);
        return h(tag, { class: is_wrapped ? `${align} wrapped` : align }, content);
      }),
    );
  const [head = [], ...body] = rows;
  const grid = h(
    'table',
    {},
    h('thead', {}, row('th', head)),
    h('tbody', {}, ...body.map((cells) => row('td', cells))),
  );
  return h('div', { class: 'table' }, grid);
}

function interactive(session: Session, surface: string, blockId: string, element: BlockElement): HTMLElement {
  const send = async (option?: string): Promise<void> => {
    const question = 'confirm' in element ? element.confirm : undefined;
    if (question && !confirm(`${question.title.text}\n\n${question.text.text}`)) return;
    await act({
      type: 'click',
      person: session.person.id,
      surface,
      blockId,
      actionId: element.action_id ?? '',
      option,
    });
  };
  if (element.type === 'button') {
    const className = `button ${element.style ?? ''}`;
    if (!element.url)
      return button({ class: className, 'aria-label': element.accessibility_label }, send, element.text.text);
    const anchor = link(element.url, element.text.text, className);
    anchor.addEventListener('click', () => send());
    return anchor;
  }
  const label = ('placeholder' in element && element.placeholder?.text) || 'Choose';
  const rows = (listed: Option[]): HTMLElement[] => listed.map(({ text, value }) => h('option', { value }, text.text));
  const groups = 'option_groups' in element ? element.option_groups : undefined;
  const options =
    groups?.map((group) => h('optgroup', { label: group.label.text }, ...rows(group.options))) ??
    rows(optionsOf(element));
  const menu = h('select', { 'aria-label': label }, h('option', { value: '', hidden: true }, label), ...options);
  menu.value = initialOptionsOf(element)[0]?.value ?? '';
  menu.addEventListener('change', () => send(menu.value));
  return menu;
}
