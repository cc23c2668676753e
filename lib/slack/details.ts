import type { Fact } from '../slack/blocks.ts';
import type { Cells, Report } from '../slack/report.ts';
import { verbatim } from '../slash-command.ts';
import { factValue, labelOf } from './on-screen.ts';

/** One resource's fields, on screen as labelled lines and in an export as one row. Empty ones stay off the screen. */
export function details(cells: Cells): Pick<Report, 'facts' | 'data'> {
  const data = Object.entries(cells).map(([field, cell]) => [field, typeof cell === 'string' ? verbatim(cell) : cell]);
  return {
    facts: Object.entries(cells).map(([field, cell]): Fact => [labelOf(field), factValue(field, cell)]),
    data: [Object.fromEntries(data)],
  };
}
