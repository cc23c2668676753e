import type { Cell, Row } from '../slack/report.ts';
import { compareText } from '../words.ts';

export type Order = { field: string; descending: boolean };

const QUANTITY = /^(?:(-?\d+)|(-?\d+(?:\.\d+)?) ?(?:%|B|([kKMGTP])(i?)B?))$/;

/** Sizes go by their bytes, and numbers within text by their value, so 1.9 comes before 1.28. Empty cells come last. */
export function sorted(rows: Row[], orders: Order[]): Row[] {
  if (orders.length === 0) return rows;
  const keyed = rows.map((row) => ({
    row,
    keys: orders.map(({ field }) => ({ text: String(row.cells[field] ?? ''), amount: amountOf(row.cells[field]) })),
  }));
  keyed.sort((first, second) => {
    for (const [at, { descending }] of orders.entries()) {
      const [a, b] = [first.keys[at], second.keys[at]];
      if (!a || !b || a.text === b.text) continue;
      if (!a.text || !b.text) return a.text ? -1 : 1;
      const difference =
        a.amount !== undefined && b.amount !== undefined ? a.amount - b.amount : compareText(a.text, b.text);
      if (difference !== 0) return descending ? -difference : difference;
    }
    return 0;
  });
  return keyed.map(({ row }) => row);
}

function amountOf(cell: Cell | undefined): number | undefined {
  if (typeof cell !== 'string') return cell;
  const [, whole, amount = whole, prefix, binary] = QUANTITY.exec(cell) ?? [];
  const power = prefix ? 'KMGTP'.indexOf(prefix.toUpperCase()) + 1 : 0;
  return amount === undefined ? undefined : Number(amount) * (binary ? 1024 : 1000) ** power;
}
