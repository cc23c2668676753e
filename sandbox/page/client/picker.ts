import type { Option } from '../../slack/schema/objects.ts';
import { button, h } from './dom.ts';

const PAUSE_MS = 150;
const GAP_PX = 4;

export type PickerOptions = {
  id: string;
  placeholder: string;
  many: boolean;
  minimumQuery: number;
  initial: Option[];
  search(query: string): Promise<Option[]>;
  onChange(chosen: Option[]): void;
};

/** A type-ahead menu that shows what is chosen as removable chips. */
export function picker({ id, placeholder, many, minimumQuery, initial, search, onChange }: PickerOptions): HTMLElement {
  const list = h('div', { id: `${id}-options`, class: 'options', role: 'listbox', hidden: true });
  const input = h('input', {
    id,
    type: 'text',
    role: 'combobox',
    autocomplete: 'off',
    'aria-controls': list.id,
    'aria-autocomplete': 'list',
  });
  const chips = h('span', { class: 'chips' });
  const box = h('div', { class: 'box' }, chips, input);
  let chosen = initial;
  let offered: Option[] = [];
  let active = 0;
  let latestSearch = 0;
  let pause = 0;

  function showChosen(): void {
    input.placeholder = chosen.length > 0 ? '' : placeholder;
    chips.replaceChildren(
      ...chosen.map((option) => {
        const remove = (): void => choose(chosen.filter((each) => each !== option));
        return h(
          'span',
          { class: 'chip' },
          option.text.text,
          button({ 'aria-label': `Remove ${option.text.text}` }, remove, '×'),
        );
      }),
    );
  }

  function choose(options: Option[]): void {
    chosen = options;
    onChange(chosen);
    showChosen();
    close();
  }

  function close(): void {
    latestSearch++;
    clearTimeout(pause);
    input.value = '';
    list.hidden = true;
    input.setAttribute('aria-expanded', 'false');
    input.removeAttribute('aria-activedescendant');
  }

  function pick(option: Option | undefined): void {
    if (option) choose(many ? [...chosen, option] : [option]);
  }

  function showOffered(whenEmpty: string): void {
    const rows = offered.map((option, at) => {
      const attributes = { id: `${list.id}-${at}`, role: 'option', 'aria-selected': String(at === active) };
      const row = h('div', attributes, option.text.text, option.description && h('small', {}, option.description.text));
      row.addEventListener('click', () => pick(option));
      return row;
    });
    list.replaceChildren(...(rows.length > 0 ? rows : [h('p', {}, whenEmpty)]));
    list.hidden = false;
    input.setAttribute('aria-expanded', 'true');
    input.setAttribute('aria-activedescendant', rows[active]?.id ?? '');
    float(list, box);
    rows[active]?.scrollIntoView({ block: 'nearest' });
  }

  async function open(): Promise<void> {
    const mine = ++latestSearch;
    const tooShort = input.value.length < minimumQuery;
    const found = tooShort ? [] : await search(input.value);
    if (mine !== latestSearch) return;
    offered = found.filter(({ value }) => !many || !chosen.some((each) => each.value === value));
    active = 0;
    showOffered(tooShort ? `Type ${minimumQuery} or more characters.` : 'Nothing found.');
  }

  input.addEventListener('click', open);
  input.addEventListener('blur', close);
  input.addEventListener('input', () => {
    latestSearch++;
    offered = [];
    clearTimeout(pause);
    pause = window.setTimeout(open, PAUSE_MS);
  });
  input.addEventListener('keydown', (event) => {
    const { key } = event;
    if (key === 'Backspace' && !input.value) choose(chosen.slice(0, -1));
    const inUse = !list.hidden || input.value !== '';
    if (key !== 'ArrowDown' && !(inUse && ['ArrowUp', 'Enter', 'Escape'].includes(key))) return;
    event.preventDefault();
    if (key === 'Escape') close();
    else if (key === 'Enter') pick(list.hidden ? undefined : offered[active]);
    else if (list.hidden) void open();
    else if (offered.length > 0) {
      active = (active + (key === 'ArrowDown' ? 1 : offered.length - 1)) % offered.length;
      showOffered('');
    }
  });
  // Without this, pressing an option blurs the input and closes the list before the click lands.
  list.addEventListener('mousedown', (event) => event.preventDefault());

  showChosen();
  close();
  return h('div', {}, box, list);
}

/** The list is fixed to the window, because the modal's scrolling body would clip it. */
function float(list: HTMLElement, box: HTMLElement): void {
  const { left, top, bottom, width } = box.getBoundingClientRect();
  list.style.left = `${left}px`;
  list.style.width = `${width}px`;
  const fitsBelow = bottom + GAP_PX + list.offsetHeight < window.innerHeight;
  list.style.top = `${fitsBelow ? bottom + GAP_PX : top - GAP_PX - list.offsetHeight}px`;
}
