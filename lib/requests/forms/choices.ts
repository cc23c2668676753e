import type { PlainTextOption } from '@slack/web-api';
import * as z from 'zod';
import type { ItemReader } from '../../aws/items.ts';
import { getList, listKind, putList } from '../../aws/lists.ts';
import type { Table } from '../../aws/table.ts';
import { unmarked, visible } from '../../markup.ts';
import { searchKey } from '../../search.ts';
import { MAX_OPTIONS, option, plain } from '../../slack/blocks.ts';
import { DAY } from '../../time.ts';
import { figure } from '../../words.ts';
import type { Choice } from './fields.ts';

/** By Slack user id. The slack function's role may read items of this kind and no other. */
export const Choices = listKind(
  'choices',
  z.lazy(() => z.tuple([z.string(), z.string()])),
);

export type PickerPlace = { slackId: string; viewId: string; field: string };
export type Suggestions =
  { options: PlainTextOption[] } | { option_groups: { label: ReturnType<typeof plain>; options: PlainTextOption[] }[] };

const keyOf = ({ slackId, viewId, field }: PickerPlace): [string, string] => [slackId, `${viewId}#${field}`];

export function storeChoices(table: Table, place: PickerPlace, choices: Choice[]): Promise<void> {
  const rows = choices.map(({ label, value }): [string, string] => [label, value]);
  return putList(table, Choices, keyOf(place), rows, Date.now() + DAY);
}

/** The stored choices that have every typed word. When there are more than Slack shows, their heading says so. */
export async function suggest(items: ItemReader, place: PickerPlace, typed: string): Promise<Suggestions> {
  const query = searchKey(unmarked(visible(typed).trim()));
  const words = query.split(/\s+/);
  const matches = ((await getList(items, Choices, keyOf(place))) ?? []).filter(([label, value]) => {
    const text = searchKey(label);
    return value === query || words.every((word) => text.includes(word));
  });
  // An exact name must be reachable even when a hundred longer names contain it.
  const isExact = ([label]: [string, string]): number => Number(searchKey(label).split(' (')[0] === query);
  const options = matches
    .sort((a, b) => isExact(b) - isExact(a))
    .slice(0, MAX_OPTIONS)
    .map(([label, value]) => option(label, value));
  if (matches.length <= MAX_OPTIONS) return { options };
  return {
    option_groups: [
      { label: plain(`First ${MAX_OPTIONS} of ${figure(matches.length)}. Type more to narrow them.`, 75), options },
    ],
  };
}
