import { PAGE_SIZE } from '../slack/answer.ts';
import type { List, Row } from '../slack/report.ts';
import { count } from '../words.ts';
import type { QueryCall } from './invocation.ts';
import { type Narrowing, narrow } from './narrow.ts';

/** A page of a list that is read in batches states an exact total up to this many rows. */
const COUNTED_ROWS = 1000;
const MOST_ROWS = 40_000;
const MOST_CHARACTERS = 16_000_000;

export type Gathered = {
  narrowed: List;
  /** The list before narrowing. Of one that is read in batches, only the rows that narrowing has a use for. */
  all: List;
  /** How many rows were looked at. */
  total: number;
  /** Says that the reading ended at a limit, and how to go on. */
  stopped?: string;
};

/** Narrows a list. One that has batches is read only as far as the call needs, and for half the time that is left. */
export async function gather(list: List, narrowing: Narrowing, call: QueryCall, deadline: number): Promise<Gathered> {
  const kept = (rows: Row[], by = narrowing): List => narrow({ ...list, rows }, by, call.query.name);
  if (!list.batches) return { narrowed: kept(list.rows), all: list, total: list.rows.length };

  const stopAt = (Date.now() + deadline) / 2;
  const enough =
    call.format || narrowing.orders.length > 0 ? Infinity : Math.max(COUNTED_ROWS, (call.page + 1) * PAGE_SIZE);
  const unsorted = { ...narrowing, orders: [] };
  // One row for each `key!=value`, to show that it left something out.
  const excluded = narrowing.filters.flatMap(({ key, value, negated }): { by: Narrowing; row?: Row }[] =>
    negated ? [{ by: { ...unsorted, words: [], filters: [{ key, value }] } }] : [],
  );
  const rows: Row[] = [];
  let [total, characters] = [0, 0];
  let stopped: string | undefined;
  for await (const batch of list.batches()) {
    total += batch.rows.length;
    for (const each of excluded) each.row ??= kept(batch.rows, each.by).rows[0];
    for (const row of kept(batch.rows, unsorted).rows) {
      rows.push(row);
      for (const cell of Object.values(row.cells)) characters += String(cell).length;
    }
    if (rows.length > enough) {
      const narrowed = { ...kept(rows.slice(0, enough)), hasMore: true };
      return { narrowed, all: narrowed, total: enough };
    }
    if (!batch.rest) break;
    const limit =
      (rows.length >= MOST_ROWS && count(MOST_ROWS, list.noun)) ||
      (characters >= MOST_CHARACTERS && `${MOST_CHARACTERS / 1e6} million characters`) ||
      (Date.now() >= stopAt && 'time');
    if (!limit) continue;
    stopped = `This is not all: the search stopped at its limit of ${limit}. Add ${batch.rest} for what comes next.`;
    break;
  }
  const all = { ...list, rows: [...rows, ...excluded.flatMap(({ row }) => row ?? [])] };
  return { narrowed: kept(rows), all, total, stopped };
}
