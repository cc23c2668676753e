import type { Command, Query } from '../commands/query.ts';
import { Refusal } from '../refusal.ts';
import type { Format } from '../slack/export.ts';
import { labelOf } from '../slack/on-screen.ts';
import { quote, type Token, tokenize } from '../slack/tokens.ts';
import { clip, fold, nearest } from '../words.ts';
import { readOperators } from './operators.ts';
import { changeIn, isCommandWord, type Reading, rephrase, withoutReadingVerb } from './rephrase.ts';

export type Pair = { key: string; value: string; negated?: boolean };

export type QueryCall = {
  query: Query;
  words: string[];
  pairs: Pair[];
  page: number;
  format: Format | undefined;
  share: boolean;
};

const FLAGS = ['csv', 'json', 'share', 'help'];
const LONGEST_NAME = 3;
/** A name and a verb. */
const LONGEST_PHRASE = LONGEST_NAME + 1;

const spaced = (name: string): string => fold(name).replace(/[-_]/g, ' ');

/** The command that the text starts with, and the tokens after it. The longest name wins. */
export function findCommand(typed: string, catalogue: readonly Command[]): { command: Command; rest: Token[] } {
  const tokens = tokenize(typed);
  const flags = tokens.filter((token) => token.type === 'flag');
  const others = tokens.filter((token) => token.type !== 'flag');
  if (others.length === 0 || (flags.some(({ name }) => name === 'help') && !/^help\b/i.test(typed))) {
    const topic = leadingWords(others).slice(0, LONGEST_NAME).map(quote);
    return findCommand(['help', ...topic].join(' '), catalogue);
  }
  const words = leadingWords(others);
  if (others.length === 1 && /^(\?|-h)$/.test(words[0] ?? '')) return findCommand('help', catalogue);
  const reading = readingOf(words, others.length > words.length, catalogue);
  if (!reading) throw unknownCommand(words, catalogue);
  return { command: reading.command, rest: [...others.slice(reading.length), ...flags] };
}

function readingOf(words: string[], more: boolean, catalogue: readonly Command[]): Reading | undefined {
  for (let length = words.length; length > 0; length--) {
    const name = spaced(words.slice(0, length).join(' '));
    const command = catalogue.find((each) => spaced(each.name) === name);
    if (command) return rephrase(words, more, catalogue, { command, length }) ?? { command, length };
  }
  return rephrase(words, more, catalogue);
}

/** The command that all of this text names. One word alone must be exact, since it may be a family's subject. */
export function named(name: string, catalogue: readonly Command[]): Command | undefined {
  const exact = catalogue.find((command) => spaced(command.name) === spaced(name));
  const words = name.split(' ');
  if (exact || words.length === 1 || words.length > LONGEST_PHRASE) return exact;
  const reading = changeIn(words.map(fold), catalogue) ?? readingOf(words, false, catalogue);
  return reading?.length === words.length ? reading.command : undefined;
}

export function unknownCommand(typed: string[], catalogue: readonly Command[]): Refusal {
  const words = withoutReadingVerb(typed);
  const [first = '', second] = words;
  const names = catalogue.map(({ name }) => name);
  const family = names.filter((name) => name.startsWith(`${fold(first)} `));
  // A slip beside a verb that only asks to be shown something is never answered with a change.
  const guess =
    words === typed
      ? (second && (nearest(`${first} ${second}`, names) ?? nearest(`${second} ${first}`, names))) ||
        family[0] ||
        nearest(first, names) ||
        (second && nearest(second, names))
      : nearest(
          first,
          names.filter((name) => !name.includes(' ')),
        );
  const what =
    typed.length > 0 ? `There is no command "${clip(typed.join(' '), 60)}".` : 'Start with the name of a command.';
  return new Refusal(
    `${what}${guess ? ` Did you mean \`/astra ${guess}\`?` : ''} \`/astra help\` shows what you can run.`,
  );
}

/** For when the words after a query's name found nothing, and may be a slip for a longer command. */
export function longerCommandHint({ query, words }: QueryCall, catalogue: readonly Command[]): string {
  const [first] = words;
  const change = first && changeIn([query.name, ...words.slice(0, 2)].map(fold), catalogue);
  if (change && change.length > 1) return `Did you mean \`/astra ${change.command.name}\`?`;
  if (first && withoutReadingVerb([first, query.name]).length === 1)
    return `"${first}" was taken as a word to look for. \`/astra ${query.name}\` needs no verb.`;
  const sameSubject = catalogue.filter(
    ({ name }) => name.includes(' ') && name.startsWith(query.name.replace(/s$/, '')),
  );
  const verb =
    first &&
    nearest(
      first,
      sameSubject.map(({ name }) => name.split(' ')[1] ?? ''),
    );
  const meant = verb && sameSubject.find(({ name }) => name.endsWith(` ${verb}`));
  return meant && meant !== query ? `Did you mean \`/astra ${meant.name}\`?` : '';
}

export function readQueryCall(query: Query, typed: readonly Token[], catalogue: readonly Command[]): QueryCall {
  const tokens = readOperators(typed, query.fields ?? []);
  const flags = tokens.flatMap((token) => (token.type === 'flag' ? token.name : []));
  const unknown = flags.find((flag) => !FLAGS.includes(flag));
  if (unknown) throw unknownFlag(unknown);
  const [format, second] = (['csv', 'json'] as const).filter((each) => flags.includes(each));
  if (second) throw new Refusal('Choose either --csv or --json.');
  const share = flags.includes('share');
  if (format && share)
    throw new Refusal(`--${format} sends a file to you alone, so it cannot go with --share. Drop one of them.`);

  const pairs = tokens.filter((token) => token.type === 'pair').map(({ type: _, ...pair }): Pair => pair);
  const isPage = ({ key, negated }: Pair): boolean => fold(key) === 'page' && !negated;
  const page = pairs.findLast(isPage)?.value ?? '1';
  if (!/^[1-9]\d{0,8}$/.test(page)) throw new Refusal('page= takes a whole number from 1 up.');
  // Names have underscores too, so a list decides by its rows whether those of `_pvc_` are markup.
  const words = tokens
    .filter((token) => token.type === 'word')
    .map(({ text, marked }) => (!query.argument && marked === `_${text}_` ? marked : text));
  const call = { query, words, pairs: pairs.filter((pair) => !isPage(pair)), page: Number(page), format, share };
  if (words.length > 0 && !query.argument && !query.fields) {
    const hint = longerCommandHint(call, catalogue) || `\`/astra help ${query.name}\` says more.`;
    throw new Refusal(`\`/astra ${query.name}\` takes no words after it. ${hint}`);
  }
  return call;
}

/** The text of a call without its page and flags, for buttons that run it again. */
export function commandText({ query, words, pairs }: QueryCall, catalogue: readonly Command[]): string {
  const [first, ...others] = words.map(quote);
  // Unquoted, the word could be read as part of another command's name.
  const opening = first && first === words[0] && isCommandWord(first, catalogue) ? `"${first}"` : first;
  const filters = pairs.map(({ key, value, negated }) => `${key}${negated ? '!=' : '='}${quote(value)}`);
  return [query.name, opening, ...others, ...filters].filter(Boolean).join(' ');
}

/** The field that a key stands for, in any case and spacing, by a start that only one field has, or by its heading. */
export function resolveKey(key: string, fields: readonly string[], command: string): string {
  const bare = (text: string): string => fold(text).replace(/[-_ ]/g, '');
  const starting = fields.filter((field) => bare(field).startsWith(bare(key)));
  const field =
    fields.find((each) => bare(each) === bare(key)) ??
    (starting.length === 1 ? starting[0] : fields.find((each) => bare(labelOf(each)) === bare(key)));
  if (field) return field;
  const guess = starting[0] ?? nearest(key, fields);
  const known = fields.length > 0 ? `Its fields are ${fields.join(', ')}.` : 'It takes no key=value.';
  throw new Refusal(
    `\`/astra ${command}\` has no field "${clip(key, 60)}".${guess ? ` Did you mean ${guess}?` : ''} ${known}`,
  );
}

function unknownFlag(flag: string): Refusal {
  const [name = '', value] = flag.split('=');
  const guess = nearest(name, FLAGS);
  const hint =
    value === undefined ? guess && `Did you mean --${guess}?` : `Write ${clip(name, 60)}=… without the dashes.`;
  return new Refusal(`There is no flag --${clip(name, 60)}. ${hint || 'Queries take --csv, --json and --share.'}`);
}

function leadingWords(tokens: readonly Token[]): string[] {
  const words: string[] = [];
  for (const token of tokens.slice(0, LONGEST_PHRASE)) {
    if (token.type !== 'word' || token.quoted) break;
    words.push(token.text);
  }
  return words;
}
