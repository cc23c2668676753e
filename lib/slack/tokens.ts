import { Refusal } from '../refusal.ts';
import { figure } from '../words.ts';

const MAX_COMMAND_LENGTH = 4000;

export type Token =
  | { type: 'word'; text: string; quoted: boolean }
  | { type: 'pair'; key: string; value: string }
  | { type: 'flag'; name: string };

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** What the person typed, from what Slack sends: links and mentions are unwrapped first, then entities decoded once. */
export function typedText(sent: string): string {
  return sent
    .replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) =>
      target.startsWith('@') ? target.slice(1) : (label ?? target.replace(/^mailto:/, '')),
    )
    .replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}

const TOKEN = /\s*(?:([A-Za-z][\w-]*)=)?(?:"((?:[^"]|"")*)"(?=\s|$)|'([^']*)'(?=\s|$)|(\S*))/y;

/** Splits typed text into words, `key=value` pairs and flags. Inside double quotes, `""` is one quote. */
export function tokenize(typed: string): Token[] {
  if (typed.length > MAX_COMMAND_LENGTH) {
    throw new Refusal(
      `That command has ${figure(typed.length)} characters. The limit is ${figure(MAX_COMMAND_LENGTH)}.`,
    );
  }
  const text = typed
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .trim()
    .replace(/^(`+)([^`]*)\1$/, '$2')
    .replace(/^\/astra(\s+|$)/i, '');
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length; ) {
    const [, key, doubled, single, bare = ''] = TOKEN.exec(text) ?? [];
    if (bare.startsWith('"'))
      throw new Refusal('A quotation mark is opened and not closed. Put one on each side of the value.');
    const inQuotes = doubled?.replaceAll('""', '"') ?? single;
    const flag = /^(?:--|[—–]-?)([A-Za-z].*)$/.exec(bare)?.[1];
    if (key) tokens.push({ type: 'pair', key, value: inQuotes ?? bare });
    else if (flag) tokens.push({ type: 'flag', name: flag.toLowerCase() });
    else if (inQuotes ?? bare) tokens.push({ type: 'word', text: inQuotes ?? bare, quoted: inQuotes !== undefined });
  }
  return tokens;
}

/** The text that `tokenize` reads back as this one value. */
export function quote(value: string): string {
  return /^\w[\w.@+:/,-]*$/.test(value) ? value : `"${value.replace(/["“”„]/g, '""')}"`;
}
