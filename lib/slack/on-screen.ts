import { ago, roughly } from '../amounts.ts';
import { clockIn, DAY, MINUTE, readTime, type Zone } from '../time.ts';
import { count, humanize, valueInWords } from '../words.ts';
import type { Line } from './blocks.ts';
import type { Cell } from './report.ts';

/** A cell holds what exports and filters get. This is how the same cell reads on screen. */

/** Fields that hold one of a fixed set of values. Any other may hold a name, which is never reworded. */
const ENUMERATED = /^(state|status|health|severity|outcome|type|use|provider|authProvider|keyType)$|[a-z]State$/;
/** Fields that hold what someone wrote, which may look like a time. */
const WRITTEN = /^(name|reason|summary|description|detail|note|what|change|cn)$|[a-z]Name$/;

const LABELS = new Map([
  ['apiVersion', 'API version'],
  ['authProvider', 'Sign-in'],
  ['borrowed', 'Temporary role'],
  ['inAstra', 'In Astra'],
  ['soundBackup', 'Last good backup'],
  ['soundBackupTaken', 'Good backup taken'],
  ['utc', 'UTC'],
]);

export function labelOf(field: string): string {
  return LABELS.get(field) ?? humanize(field);
}

export function cellInWords(field: string, cell: Cell | undefined): string {
  if (field === 'lastActive' && /^\d{4}-\d\d-\d\d$/.test(String(cell))) return daysAgo(Date.parse(String(cell)));
  return ENUMERATED.test(field) ? valueInWords(String(cell ?? '')) : String(cell ?? '');
}

function daysAgo(day: number): string {
  const days = Math.floor((Date.now() - day) / DAY);
  return days > 0 ? `${count(days, 'day')} ago` : 'today';
}

export function timeIn(field: string, cell: Cell | undefined): number | undefined {
  return typeof cell === 'string' && !WRITTEN.test(field) ? readTime(cell) : undefined;
}

/** A table holds plain text, so a time is that of the reader's zone, or an age where there is no one zone. */
export function tableCell(field: string, cell: Cell | undefined, zone: Zone | undefined): string {
  const time = timeIn(field, cell);
  if (time === undefined) return cellInWords(field, cell);
  return zone ? clockIn(zone, time) : fromNow(time);
}

/** Slack itself puts a fact's time in each reader's zone. */
export function factValue(field: string, cell: Cell): Line {
  const time = timeIn(field, cell);
  return time === undefined ? cellInWords(field, cell) : [{ time }, ` (${fromNow(time)})`];
}

function fromNow(time: number): string {
  return time > Date.now() + MINUTE ? `in ${roughly(time - Date.now())}` : ago(time);
}
