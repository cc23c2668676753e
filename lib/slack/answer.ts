import type { Button, StaticSelect } from '@slack/web-api';
import type { Zone } from '../time.ts';
import { count, figure } from '../words.ts';
import {
  actions,
  type Block,
  button,
  context,
  facts,
  header,
  MAX_BUTTON_VALUE,
  MAX_OPTION_VALUE,
  MAX_OPTIONS,
  option,
  paragraph,
  plain,
} from './blocks.ts';
import { fits, type Message, message } from './message.ts';
import { labelOf, tableCell, timeIn } from './on-screen.ts';
import { type Link, type List, MARKS, type Menu, type Report, type Row } from './report.ts';
import { table, withoutTables } from './tables.ts';

/** Controls whose value is a command. A suffix after a colon keeps ids unique within a block. */
export const RUN_ACTION = 'command.run';
export const PAGE_ACTION = 'command.page';
/** On an alert, which may be in a subscribed channel where commands are not allowed. */
export const ALERT_ACTION = 'alert.run';

export const PAGE_SIZE = 15;
/** A list of up to this many rows is always one page, and one of up to `MOST_UNPAGED` if that costs it nothing. */
const NEVER_PAGED = 20;
const MOST_UNPAGED = 50;
const CELL_WIDTHS = [80, 48, 32, 20, 12, 6];
const MAX_NOTES = 4;

export type Showing = {
  notes: string[];
  page: number;
  /** The command that gives this answer, without a page or a format. */
  command: string;
  /** Rows before filtering. */
  total: number;
  /** A shared answer has no buttons, and says who shared it. */
  sharedBy?: string | undefined;
  /** The time zone of its only reader. */
  zone?: Zone | undefined;
};

export function renderAnswer(report: Report, showing: Showing): Message {
  const length = report.list?.rows.length ?? 0;
  if (length > NEVER_PAGED && length <= MOST_UNPAGED) {
    const [whole] = layouts(report, showing, length);
    if (whole && fitsEitherWay(whole)) return message(summaryOf(report), whole);
  }
  let blocks: Block[] = [];
  for (blocks of layouts(report, showing, length > NEVER_PAGED ? PAGE_SIZE : NEVER_PAGED)) {
    if (fitsEitherWay(blocks)) break;
  }
  return message(summaryOf(report), blocks);
}

function fitsEitherWay(blocks: Block[]): boolean {
  return fits(blocks) && fits(withoutTables(blocks));
}

/** The ways to draw a page, from the fullest to the smallest. */
function* layouts(report: Report, showing: Showing, pageSize: number): Generator<Block[]> {
  const { list } = report;
  const pages = Math.max(1, Math.ceil((list?.rows.length ?? 0) / pageSize));
  const page = Math.min(showing.page, pages);
  const rows = list?.rows.slice((page - 1) * pageSize, page * pageSize) ?? [];
  const cells = list && rows.length > 0 ? cellsOf(list, rows, showing.zone) : undefined;

  const above = [header(report.title), ...reportBody(report)];
  const below = [...(list ? [context(tally(list, showing, page, rows))] : []), ...noteBlocks(showing.notes)];
  const menus = [...(list ? rowMenus(rows, list) : []), ...(report.menus ?? [])].flatMap(selectOf);
  const buttons = [...pageButtons(showing.command, page, pages), ...linkButtons(linksOf(report, showing))];
  const endings = showing.sharedBy
    ? [[paragraph(['Shared by ', { user: showing.sharedBy }, ' with ', { code: `/astra ${showing.command}` }])]]
    : [menus, menus.slice(0, 1), []].map((kept) => actions([...kept, ...buttons]));

  for (const ending of endings) {
    for (const width of CELL_WIDTHS) {
      yield [...above, ...(cells ? [table(cells, width)] : []), ...below, ...ending];
      // Names cut shorter than this are a worse loss than the menus.
      if (width === 32 && ending !== endings.at(-1)) break;
    }
  }
}

export function reportBody(report: Report): Block[] {
  return [
    ...(report.lead ? [paragraph(report.lead)] : []),
    ...(report.facts?.length ? [facts(report.facts.filter(([, value]) => value.length > 0))] : []),
    ...(report.sections ?? []).map(({ heading, lines }) =>
      paragraph(...(heading ? [[{ bold: heading }]] : []), ...lines),
    ),
  ];
}

export function linkButtons(links: readonly Link[]): Button[] {
  return links
    .filter(({ command }) => command.length <= MAX_BUTTON_VALUE)
    .map(({ label, command }, index) => button(label, `${RUN_ACTION}:${index}`, command));
}

export function noteBlocks(notes: string[]): Block[] {
  const more = notes.length > MAX_NOTES ? [`And ${count(notes.length - MAX_NOTES, 'more such problem')}.`] : [];
  return notes.length > 0 ? [paragraph(...[...notes.slice(0, MAX_NOTES), ...more].map((note) => `⚠️ ${note}`))] : [];
}

function summaryOf({ title, list }: Report): string {
  return list ? `${title}: ${amountOf(list)}` : title;
}

function cellsOf({ shown }: List, rows: Row[], zone: Zone | undefined): string[][] {
  const line = ({ cells, onScreen, condition }: Row): string[] =>
    shown.map((field, index) => {
      const mark = index === 0 && condition ? `${MARKS[condition]} ` : '';
      return `${mark}${onScreen?.[field] ?? tableCell(field, cells[field], zone)}`;
    });
  return [shown.map(labelOf), ...rows.map(line)];
}

function amountOf({ rows, noun, hasMore }: List): string {
  return `${hasMore ? 'over ' : ''}${count(rows.length, noun)}`;
}

function tally(list: List, { total, command, sharedBy, zone }: Showing, page: number, onPage: Row[]): string {
  const { noun, rows, hasMore } = list;
  if (total === 0) return `${count(0, noun).replace('0', 'No')} to show.`;
  if (rows.length === 0) return `Nothing matches, out of ${count(total, noun)}. Try fewer or shorter words.`;
  const first = (page - 1) * PAGE_SIZE + 1;
  const paged = onPage.length < rows.length;
  const hasTimes = onPage.some(({ cells }) => list.shown.some((field) => timeIn(field, cells[field])));
  const troubled = rows.filter(({ condition }) => condition === 'bad' || condition === 'warn').length;
  return [
    `${paged ? `${figure(first)}–${figure(first + onPage.length - 1)} of ` : ''}${amountOf(list)}`,
    rows.length < total && `filtered from ${figure(total)}`,
    troubled > 0 && !hasMore && `${figure(troubled)} to look at`,
    zone && hasTimes && `your time (${zone.name})`,
    paged && (sharedBy || command.length > MAX_BUTTON_VALUE - 20) && 'add page=2 for the next, or --csv for all',
  ]
    .filter(Boolean)
    .join(' · ');
}

function linksOf({ list, links = [] }: Report, { command }: Showing): Link[] {
  return list?.rows.length ? [...links, { label: 'Export CSV', command: `${command} --csv` }] : links;
}

function pageButtons(command: string, page: number, pages: number): Button[] {
  const turns = [
    { label: '‹ Previous', name: 'previous', to: page - 1 },
    { label: 'Next ›', name: 'next', to: page + 1 },
  ];
  return turns
    .filter(({ to }) => to >= 1 && to <= pages && command.length <= MAX_BUTTON_VALUE - 20)
    .map(({ label, name, to }) => button(label, `${PAGE_ACTION}:${name}`, `${command} page=${to}`));
}

/** A table's cells cannot hold buttons, so what each row offers is gathered in menus below it. */
function rowMenus(rows: Row[], { noun, opens = noun }: List): Menu[] {
  return [
    { name: 'open', placeholder: `Open ${opens}…`, links: rows.flatMap((row) => row.open ?? []) },
    { name: 'offer', placeholder: 'Take action…', links: rows.flatMap((row) => row.offer ?? []) },
  ];
}

function selectOf({ name, placeholder, links }: Menu): StaticSelect[] {
  const distinct = new Map(links.map(({ label, command }) => [command, option(label, command)]));
  const options = [...distinct].flatMap(([command, each]) => (command.length <= MAX_OPTION_VALUE ? each : []));
  if (options.length === 0) return [];
  return [
    {
      type: 'static_select',
      action_id: `${links[0]?.action ?? RUN_ACTION}:${name}`,
      placeholder: plain(placeholder, 150),
      options: options.slice(0, MAX_OPTIONS),
    },
  ];
}
