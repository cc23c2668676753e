import { exampleOf } from '../../lib/commands/example.ts';
import { type Command, changesIn, type Query, usageOf } from '../../lib/commands/query.ts';
import type { Change } from '../../lib/requests/change.ts';
import type { Field } from '../../lib/requests/forms/fields.ts';
import { bySubject, type Group } from '../../lib/subjects.ts';

const code = (text: string): string => `\`${text}\``;

const example = (command: Command): string => code(`/astra ${exampleOf(command)}`);

/** Padded as the formatter pads it. */
function table(head: string[], body: string[][]): string {
  const rows = body.map((cells) => cells.map((cell) => cell.replaceAll('|', '\\|')));
  const widths = head.map((title, column) =>
    Math.max(title.length, ...rows.map((cells) => cells[column]?.length ?? 0)),
  );
  return [head, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}

const GENERATED =
  'Generated from `lib/commands/catalogue.ts` by `npm run docs`. In Slack, `/astra help <command>` gives the same.';

const page = (parts: string[]): string => `${parts.join('\n\n')}\n`;

/** docs/commands.md and a page for each subject, by their paths under docs/. */
export function commandReference(catalogue: readonly Command[]): Record<string, string> {
  const groups = bySubject(catalogue);
  const subjectRow = ({ name, title, commands }: Group<Command>): string[] => [
    `[${title}](commands/${name}.md)`,
    commands.map((command) => code(command.name)).join(', '),
  ];
  const index = page([
    '# Commands',
    GENERATED,
    table(['Subject', 'Commands'], groups.map(subjectRow)),
    '## Queries',
    code('/astra <command> [words] [key=value] [--csv|--json] [--share]'),
    table(['Part', 'Effect'], QUERY_PARTS),
    '[What you can type](input.md) has the other word orders, verbs and spellings that are understood.',
    '## Changes',
    CHANGE_SYNTAX,
  ]);
  return {
    'commands.md': index,
    ...Object.fromEntries(groups.map((group) => [`commands/${group.name}.md`, subjectPage(group)])),
  };
}

function subjectPage({ title, commands }: Group<Command>): string {
  const queries = commands.filter((command) => command.kind === 'query');
  const changes = changesIn(commands);
  const listed = (heading: string, head: string[], rows: string[][]): string[] =>
    rows.length > 0 ? [heading, table(head, rows)] : [];
  return page([
    `# ${title} commands`,
    `${GENERATED}\n[Commands](../commands.md) has the other subjects, and what all queries and changes share.`,
    ...listed('## Queries', ['Command', 'Lowest role', 'Shows', 'Example', 'Fields'], queries.map(queryRow)),
    ...queries.flatMap(optionsOf),
    ...listed('## Changes', ['Command', 'May ask', 'Needs', 'Approvals', 'Does'], changes.map(changeRow)),
    ...changes.filter(({ fields }) => fields.length > 0).flatMap(formOf),
  ]);
}

const QUERY_PARTS = [
  [
    'words',
    'Keep the rows that contain them, whatever the case and accents. Where a command takes an argument: a name, an id or the start of an id',
  ],
  [
    '`key=value`',
    'Keep the rows whose field has exactly that value, as exported or as shown. Quote a value that has spaces',
  ],
  ['`key!=value`', 'Leave those rows out. No other operator is supported'],
  ['`sort=key`, `sort=-key`', 'Order the rows, or reverse that order. Separate several keys with commas'],
  ['`fields=a,b`', 'Choose the fields'],
  ['`--csv`, `--json`', 'Send the whole list as a file, by DM'],
  [
    '`--share`',
    'Show the answer to the channel. Admin queries, and channels shared with another organisation, refuse it',
  ],
];

const CHANGE_SYNTAX = `A change opens a form. \`key=value\` pre-fills a field, unless it is secret. Every form also has \`reason\`, which is
required where the change needs an approval. There it also has \`approver\`, a Slack member to tell by DM.

An approver has the role under **Needs** and is not the requester. A change that grants the owner role or touches an
owner needs an owner. A requester who lacks the needed role always needs one approval. To approve a destructive change,
the approver types its target's name. [\`POLICY\`](configuration.md#policy) changes the approvals, or turns a command off.`;

function queryRow(query: Query): string[] {
  return [code(usageOf(query)), query.role, query.summary, example(query), query.fields?.map(code).join(' ') ?? ''];
}

function optionsOf({ name, options = {} }: Query): string[] {
  const rows = Object.entries(options).map(([key, meaning]) => [code(`${key}=`), meaning]);
  return rows.length > 0 ? [`### ${code(name)}`, table(['Option', 'Takes'], rows)] : [];
}

function changeRow(change: Change): string[] {
  const { mayAsk, needs, approvals, summary, destructive, selfService } = change;
  return [
    code(usageOf(change)),
    change.forNewcomers ? 'anyone with no Astra user' : mayAsk,
    selfService ? `${needs}, or none for your own` : needs,
    String(approvals),
    destructive ? `${summary}. **Destructive**` : summary,
  ];
}

function formOf(change: Change): string[] {
  const rows = change.fields.map((field) => [
    code(field.name) + (field.optional ? ' (optional)' : ''),
    field.widget.label,
    takes(field),
    field.widget.hint ?? '',
  ]);
  return [`### ${code(change.name)}`, example(change), table(['Field', 'Label', 'Takes', 'Note'], rows)];
}

function takes({ widget }: Field): string {
  switch (widget.type) {
    case 'text':
      if (!widget.secret) return 'text';
      return widget.folder ? `a secret; ${code('secret:NAME')} reads from ${code(`${widget.folder}/`)}` : 'a secret';
    case 'choice':
      return widget.choices.map(code).join(', ');
    case 'picker':
      return `${widget.many ? 'several' : 'one'} from a list`;
    case 'checkbox':
      return 'a checkbox';
    case 'person':
      return 'a Slack member';
    case 'channel':
      return 'a Slack channel';
    case 'file':
      return 'a file of up to 1 MiB';
  }
}
