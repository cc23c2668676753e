import { unmarked } from '../markup.ts';
import { Refusal } from '../refusal.ts';
import { containing, straightened } from '../search.ts';
import { cellInWords } from '../slack/on-screen.ts';
import type { Cells, List, Report } from '../slack/report.ts';
import { clip, fold, sameText } from '../words.ts';
import { type Pair, type QueryCall, resolveKey } from './invocation.ts';
import { operatorHint } from './operators.ts';
import { type Order, sorted } from './sort.ts';

const SHORTEST_ID_PREFIX = 4;

/** What a call's words and pairs mean for its query. */
export type Narrowing = {
  words: string[];
  filters: Pair[];
  orders: Order[];
  fields: string[] | undefined;
  options: Record<string, string>;
};

/** Needs no data, so a wrong key is refused before any work is done. */
export function narrowingOf({ query, words, pairs }: QueryCall): Narrowing {
  const optionKeys = Object.keys(query.options ?? {});
  const narrowing: Narrowing = {
    words: query.argument ? [] : words,
    filters: [],
    orders: [],
    fields: undefined,
    options: {},
  };
  for (const { key, value, negated } of pairs) {
    if (negated) {
      narrowing.filters.push({ key: resolveKey(key, query.fields ?? [], query.name), value, negated });
      continue;
    }
    if (query.fields && /^(sort|order)(-?by)?$/i.test(key)) {
      narrowing.orders.push(...ordersIn(value, query.fields, query.name));
      continue;
    }
    if (fold(key) === 'fields') {
      narrowing.fields = value
        .split(',')
        .map((field) => field.trim())
        .filter(Boolean);
      if (narrowing.fields.length === 0)
        throw new Refusal('fields= needs names with commas between them, such as fields=name,id.');
      if (query.fields) chooseFields(narrowing, query.fields, query.name);
      continue;
    }
    const field = resolveKey(key, [...new Set([...optionKeys, ...(query.fields ?? [])])], query.name);
    if (optionKeys.includes(field)) narrowing.options[field] = value;
    else narrowing.filters.push({ key: field, value });
  }
  return narrowing;
}

function ordersIn(value: string, fields: readonly string[], command: string): Order[] {
  return value.split(',').map((each) => {
    const [, sign = '', key] = /^\s*([-–—−+]?)([A-Za-z][\w -]*)$/.exec(each) ?? [];
    if (!key) throw new Refusal('sort= takes a field, such as sort=name, or sort=-name for the reverse order.');
    return { field: resolveKey(key, fields, command), descending: sign !== '' && sign !== '+' };
  });
}

/** By the exported value, or by the words that stand for it on screen. */
function holds(cells: Cells, { key, value }: Pair): boolean {
  const [exported, words] = [String(cells[key]), cellInWords(key, cells[key])];
  return sameText(straightened(exported), straightened(value)) || (words !== exported && sameText(words, value));
}

export function narrow(list: List, narrowing: Narrowing, command: string): List {
  const finder = (word: string): ((cells: Cells) => boolean) => {
    const contains = containing(word);
    return (cells) =>
      list.shown.some((field) => contains(String(cells[field]))) ||
      // The words on screen differ from the values only in case and spacing.
      (word.includes(' ') && list.shown.some((field) => contains(cellInWords(field, cells[field])))) ||
      (word.length >= SHORTEST_ID_PREFIX && fold(String(cells.id ?? '')).startsWith(fold(word)));
  };
  const finders = narrowing.words.map((word) => {
    const [asTyped, plain] = [finder(word), unmarked(word, '_')];
    return plain === word || list.rows.some(({ cells }) => asTyped(cells)) ? asTyped : finder(plain);
  });
  const wanted = narrowing.filters.filter(({ negated }) => !negated);
  const excluded = narrowing.filters.filter(({ negated }) => negated);
  const kept = list.rows.filter(
    ({ cells }) =>
      finders.every((finds) => finds(cells)) &&
      // A key that is given twice means either value.
      wanted.every(({ key }) => wanted.some((filter) => filter.key === key && holds(cells, filter))) &&
      !excluded.some((filter) => holds(cells, filter)),
  );
  const rows = sorted(kept, narrowing.orders);
  const fields = chooseFields(narrowing, list.fields, command);
  return { ...list, rows, ...(fields && { fields, shown: fields }) };
}

/** What may have been taken otherwise than it was meant. `all` is the list before it was narrowed. */
export function doubtsAbout({ words, filters }: Narrowing, all: List, narrowed: List): string[] {
  const values = filters.map(({ value }) => value);
  const idle = filters.filter((filter) => filter.negated && !all.rows.some(({ cells }) => holds(cells, filter)));
  return [
    narrowed.rows.length === 0 ? operatorHint(words, values) : '',
    ...idle
      .slice(0, 3)
      .map(({ key, value }) => `${key}!= left nothing out: no ${all.noun} has exactly "${clip(value, 60)}" there.`),
  ].filter(Boolean);
}

/** What an export holds: the list, or else the report's data. */
export function exportable(
  { list, data = [] }: Report,
  narrowing: Narrowing,
  command: string,
): { fields: string[]; rows: Cells[] } {
  if (list) return { fields: list.fields, rows: list.rows.map(({ cells }) => cells) };
  const fields = [...new Set(data.flatMap(Object.keys))];
  return {
    fields: (data.length > 0 ? chooseFields(narrowing, fields, command) : narrowing.fields) ?? fields,
    rows: data,
  };
}

function chooseFields({ fields }: Narrowing, known: readonly string[], command: string): string[] | undefined {
  return fields && [...new Set(fields.map((field) => resolveKey(field, known, command)))];
}
