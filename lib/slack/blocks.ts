import type { Button, KnownBlock, PlainTextElement, PlainTextOption, RichTextElement } from '@slack/web-api';
import { verbatim } from '../slash-command.ts';
import { formatTime } from '../time.ts';
import { clip } from '../words.ts';

/**
 * Every block here holds plain text or rich text, never mrkdwn, so no data can ping, link or format itself.
 * Each builder keeps within Slack's limit for what it builds.
 */

export type Block = KnownBlock;
export type Inline =
  string | { bold: string } | { code: string } | { user: string } | { channel: string } | { time: number };
export type Line = string | readonly Inline[];
export type Fact = readonly [label: string, value: Line];

export const BLANK = '–';
export const MAX_TEXT = 3000;
export const MAX_BUTTON_VALUE = 2000;
export const MAX_OPTION_VALUE = 150;
export const MAX_OPTIONS = 100;

/** Without control characters, or the blank and reordering ones that could disguise a name. */
function printable(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\u115f\u1160\u200b\u2800\u3164\uffa0\u202a-\u202e\u2066-\u2069\ufeff]/gu, ' ');
}

export function oneLine(text: string): string {
  return printable(text).replace(/\s+/g, ' ').trim();
}

export function plain(text: string, most = MAX_TEXT): PlainTextElement {
  const shown = clip(printable(text).trim(), most) || BLANK;
  // `true` turns a :name: in data into an emoji, and `false` may turn an emoji into its :name:.
  return { type: 'plain_text', text: shown, emoji: !/:[\w+'-]+:/.test(shown) };
}

export function header(text: string): Block {
  return { type: 'header', text: plain(oneLine(text), 150) };
}

export function section(text: string, accessory?: Button): Block {
  return { type: 'section', text: plain(text), ...(accessory && { accessory }) };
}

export function context(text: string): Block {
  return { type: 'context', elements: [plain(text)] };
}

export const divider: Block = { type: 'divider' };

export function inlines(line: Line): readonly Inline[] {
  return typeof line === 'string' ? [line] : line;
}

export function paragraph(...lines: Line[]): Block {
  const joined = lines.flatMap((line, index) => [...(index > 0 ? ['\n'] : []), ...inlines(line)]);
  const elements: RichTextElement[] = [];
  for (const element of joined.flatMap(richElements)) {
    const last = elements.at(-1);
    const bothPlain = last?.type === 'text' && !last.style && element.type === 'text' && !element.style;
    if (bothPlain && last.text.length + element.text.length <= MAX_TEXT) last.text += element.text;
    else elements.push(element);
  }
  if (elements.length === 0) elements.push({ type: 'text', text: BLANK });
  return { type: 'rich_text', elements: [{ type: 'rich_text_section', elements }] };
}

/** A value is data. It stays on its label's line, so it cannot pose as another fact. */
export function facts(rows: readonly Fact[]): Block {
  const flat = (inline: Inline): Inline =>
    typeof inline === 'string' ? verbatim(inline.replace(/[\r\n\u2028\u2029]+/g, ' ')) : inline;
  return paragraph(...rows.map(([label, value]) => [{ bold: `${label}: ` }, ...inlines(value).map(flat)]));
}

export function preformatted(text: string): Block {
  const elements = [{ type: 'text' as const, text: clip(printable(text), MAX_TEXT) || BLANK }];
  return { type: 'rich_text', elements: [{ type: 'rich_text_preformatted', elements }] };
}

/** Any number of lines, in as many preformatted blocks as they need. */
export function listing(lines: readonly string[]): Block[] {
  const chunks: string[] = [];
  for (const line of lines.flatMap(pieces)) {
    const last = chunks.at(-1);
    if (last !== undefined && last.length + line.length < MAX_TEXT) chunks[chunks.length - 1] = `${last}\n${line}`;
    else chunks.push(line);
  }
  return chunks.map(preformatted);
}

export function button(label: string, actionId: string, value: string, style?: 'primary' | 'danger'): Button {
  return { type: 'button', text: plain(oneLine(label), 75), action_id: actionId, value, ...(style && { style }) };
}

export function option(label: string, value: string): PlainTextOption {
  return { text: plain(oneLine(label), 75), value };
}

type Control = Extract<Block, { type: 'actions' }>['elements'][number];

export function actions(controls: readonly Control[]): Block[] {
  return controls.length > 0 ? [{ type: 'actions', elements: controls.slice(0, 25) }] : [];
}

function richElements(inline: Inline): RichTextElement[] {
  if (typeof inline === 'string') {
    // Only the app's own commands are set as code. Any other backtick is a character like the rest.
    return inline
      .split(/`(\/astra(?: [^`\n]*)?)`/)
      .flatMap((part, index) => styled(part, index % 2 ? { code: true } : undefined));
  }
  if ('bold' in inline) return styled(inline.bold, { bold: true });
  if ('code' in inline) return styled(inline.code, { code: true });
  if ('user' in inline) return [{ type: 'user', user_id: inline.user }];
  if ('channel' in inline) return [{ type: 'channel', channel_id: inline.channel }];
  const timestamp = Math.floor(inline.time / 1000);
  return [{ type: 'date', timestamp, format: '{date_short} at {time}', fallback: formatTime(inline.time) }];
}

function styled(text: string, style?: { bold?: true; code?: true }): RichTextElement[] {
  return text ? [{ type: 'text', text: clip(printable(text), MAX_TEXT), ...(style && { style }) }] : [];
}

/** A text in pieces that each fit a text object. */
export function pieces(text: string): string[] {
  if (text.length <= MAX_TEXT) return [text];
  const first = text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, '');
  return [first, ...pieces(text.slice(first.length))];
}
