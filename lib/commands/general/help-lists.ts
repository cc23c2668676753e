import type { Person } from '../../access/identify.ts';
import { isConstrained } from '../../access/roles.ts';
import { PAGE_ACTION, reportBody } from '../../slack/answer.ts';
import type { Line } from '../../slack/blocks.ts';
import type { Cells, Link, Menu, Report, Section } from '../../slack/report.ts';
import { bySubject, type Group } from '../../subjects.ts';
import { count, withArticle } from '../../words.ts';
import { type Command, usageUnder } from '../query.ts';

/** Who is asking, and which of the commands that `POLICY` leaves on they can use. */
export type Reader = {
  slash: string;
  person: Person | 'no role' | 'unchecked';
  enabled: Command[];
  usable: Command[];
  /** The ways in, for someone with no role. */
  offers?: Link[];
};

export type Topic = { title: string; commands: Command[] };

export const LISTS = [
  'Words filter a list. key=value matches a field exactly, key!=value excludes, and sort=key or sort=-key orders. Put quotes around a value with spaces.',
  '--csv and --json send the whole list by DM, and fields=a,b chooses its fields. --share shows the answer to the channel.',
];
export const FORMS = 'A change opens a form. key=value pre-fills it, except for secrets.';

/** How many characters of names keep a subject on one line. */
const NAMES_WIDTH = 58;
/** Setting each command as code doubles its share of a message, so a list that nears Slack's limit goes without. */
const MOST_STYLED_SIZE = 11_000;

/** One line for each subject. */
export function overview(reader: Reader): Report {
  const { slash, enabled, usable } = reader;
  return {
    title: 'Astra commands',
    lead: introduction(reader),
    sections: [
      { lines: bySubject(usable).map(subjectLine) },
      {
        lines: [
          '`/astra help <subject>` lists its commands, `/astra help <command>` gives an example, and `/astra help all` lists everything.',
        ],
      },
    ],
    data: enabled.map((each) => cellsOf(each, slash)),
    menus: [subjectMenu(reader)],
    links: [
      ...(reader.offers ?? []),
      { label: 'Who am I?', command: 'whoami' },
      { label: 'All commands', command: 'help all' },
    ],
  };
}

function introduction({ person, offers }: Reader): Line {
  if (offers?.length) return 'You have no Astra user yet. Ask for one with `/astra join`.';
  if (person === 'no role') return 'You have no role in Astra yet. `/astra whoami` says how to get one.';
  if (person === 'unchecked')
    return 'Your role could not be checked just now, so some of these may not be open to you.';
  return `As ${withArticle(person.role)}${isConstrained(person) ? ' in your namespaces' : ''}, you can type \`/astra\` and any of these.`;
}

function subjectLine({ title, first, commands }: Group<Command>): Line {
  const leading = first.flatMap((name) => commands.filter((each) => each.name === name));
  const all = [...new Set([...leading, ...commands])].map((each) =>
    each.kind === 'query' && each.argument?.startsWith('<') ? `${each.name} ${each.argument}` : each.name,
  );
  const names = all.filter((_, index) => index === 0 || all.slice(0, index + 1).join(', ').length <= NAMES_WIDTH);
  return [
    { bold: `${title}:` },
    ...names.flatMap((name, index) => [index > 0 ? ', ' : ' ', { code: name }]),
    all.length > names.length ? ` and ${all.length - names.length} more` : '',
  ];
}

/** Every command, whoever may use it. */
export function everything(enabled: Command[], slash: string): Report {
  const title = 'All Astra commands';
  const sectionsOf = (line: (command: Command) => Line): Section[] => [
    ...bySubject(enabled).map((group) => ({ heading: group.title, lines: group.commands.map(line) })),
    { heading: 'Good to know', lines: [...LISTS, FORMS] },
  ];
  const styled = sectionsOf((each) => entry(each, slash));
  const isTooLarge = JSON.stringify(reportBody({ title, sections: styled })).length > MOST_STYLED_SIZE;
  return {
    title,
    sections: isTooLarge ? sectionsOf((each) => `${usageUnder(each, slash)} – ${each.summary}`) : styled,
    data: enabled.map((each) => cellsOf(each, slash)),
  };
}

export function listPage({ title, commands }: Topic, reader: Reader): Report {
  const usable = commands.filter((each) => reader.usable.includes(each));
  const ofKind = (kind: Command['kind']): Line[] =>
    usable.filter((each) => each.kind === kind).map((each) => entry(each, reader.slash));
  const sections = [
    { heading: 'Look things up', lines: ofKind('query') },
    { heading: 'Make a change', lines: ofKind('change') },
    { lines: closedLines(commands, reader) },
  ];
  return {
    title,
    sections: sections.filter(({ lines }) => lines.length > 0),
    data: commands.map((each) => cellsOf(each, reader.slash)),
    menus: [commandMenu(usable), subjectMenu(reader)],
  };
}

/** Says how many of the commands were left out. Where that is all of them, it names them, so that the page is of use. */
export function closedLines(commands: Command[], { usable }: Reader): Line[] {
  const closed = commands.filter((each) => !usable.includes(each));
  if (closed.length === 0) return [];
  const which =
    closed.length === commands.length
      ? closed.map(({ name }) => name).join(', ')
      : count(closed.length, 'other command');
  return [`Not open to you: ${which}. \`/astra help all\` lists everything.`];
}

export function subjectMenu({ usable }: Reader): Menu {
  const links = bySubject(usable).map(({ name, title }) => ({
    label: title,
    command: `help ${name} commands`,
    action: PAGE_ACTION,
  }));
  return { name: 'subject', placeholder: 'Choose a subject…', links };
}

export function commandMenu(commands: Command[]): Menu {
  const links = commands.map(({ name }) => ({ label: name, command: `help ${name}`, action: PAGE_ACTION }));
  return { name: 'command', placeholder: 'Show an example…', links };
}

export function entry(command: Command, slash: string): Line {
  return [{ code: usageUnder(command, slash) }, ` ${command.summary}`];
}

export function cellsOf(command: Command, slash: string): Cells {
  return { command: command.name, usage: usageUnder(command, slash), summary: command.summary };
}
