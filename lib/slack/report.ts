import type { Condition } from '../condition.ts';
import type { Fact, Line } from './blocks.ts';

export type Cell = string | number;
export type Cells = Record<string, Cell>;

/** A button or menu item that runs a command, exactly as if the person had typed it. */
export type Link = {
  label: string;
  command: string;
  /** For a control that is not a command: its action id. `command` is then its value. */
  action?: string;
};

/** `name` tells it from the other menus of its message. */
export type Menu = { name: string; placeholder: string; links: Link[] };

export type Row = {
  condition?: Condition | undefined;
  cells: Cells;
  /** What the screen shows in place of some of the cells. */
  onScreen?: Cells | undefined;
  open?: Link | undefined;
  offer?: Link | undefined;
};

export type List = {
  noun: string;
  /** Every field, in the order of an export. */
  fields: string[];
  /** The fields that fit on screen. */
  shown: string[];
  rows: Row[];
  /** What the rows' `open` links lead to, where that is not the `noun`. */
  opens?: string | undefined;
  /** In place of `rows`, for a list that may be too long to hold. */
  batches?(): AsyncIterable<Batch>;
  /** `rows` are only its first. */
  hasMore?: boolean;
};

/** `rest` is what to add to the command for the rows after these. The last batch has none. */
export type Batch = { rows: Row[]; rest?: string | undefined };

export type Section = { heading?: string; lines: Line[] };

/** What a query found, with nothing in it about how Slack shows it. */
export type Report = {
  title: string;
  /** The answer in one line, before its facts. */
  lead?: Line;
  facts?: Fact[];
  sections?: Section[];
  list?: List;
  /** What `--csv` and `--json` give for a report that has no list. */
  data?: Cells[];
  menus?: Menu[];
  links?: Link[];
};

export const MARKS: Record<Condition, string> = { bad: '🔴', warn: '🟡', busy: '🔵', idle: '⚪\ufe0f', good: '🟢' };

const BAR_CELLS = 10;

/** A proportion as a bar, which is full only when all are in and empty only when none is. */
export function bar(part: number, whole: number): string {
  const share = whole > 0 ? part / whole : 0;
  const full = share >= 1 ? BAR_CELLS : Math.min(BAR_CELLS - 1, Math.ceil(share * BAR_CELLS));
  return '▰'.repeat(full) + '▱'.repeat(BAR_CELLS - full);
}
