import { isEnabled } from '../../access/authorize.ts';
import type { Line } from '../../slack/blocks.ts';
import type { Report } from '../../slack/report.ts';
import { fold } from '../../words.ts';
import { named, unknownCommand } from '../invocation.ts';
import { type Command, defineQuery, usageOf } from '../query.ts';

const SYNTAX = [
  'Words filter a list, and key=value matches a field exactly. Put quotes around a value with spaces.',
  '--csv and --json send the whole list by DM, and fields=a,b chooses its fields. --share shows the answer to the channel.',
];

export const help = defineQuery({
  name: 'help',
  argument: '[command]',
  summary: 'These commands, or one of them in detail',
  role: 'anyone',
  async answer({ words, catalogue, services }) {
    const commands = catalogue.filter(({ name }) => isEnabled(services.config.POLICY, name));
    if (words.length === 0) return overview('Astra commands', commands);
    const topic = words.join(' ');
    const command = named(topic, catalogue);
    const family = commands.filter(({ name }) => name.startsWith(`${fold(topic)} `));
    if (command) return detail(command, family);
    if (family.length > 0) return overview(`Commands for ${fold(topic)}`, family);
    throw unknownCommand(words, catalogue);
  },
});

function overview(title: string, commands: Command[]): Report {
  const headings = [...new Set(commands.map(headingOf))];
  return {
    title,
    sections: [
      ...headings.map((heading) => ({
        heading,
        lines: commands.filter((each) => headingOf(each) === heading).map(entry),
      })),
      { heading: 'Good to know', lines: SYNTAX },
    ],
    data: commands.map((command) => ({ command: command.name, usage: usageOf(command), summary: command.summary })),
    links: [{ label: 'Who am I?', command: 'whoami' }],
  };
}

function headingOf({ role }: Command): string {
  return role === 'anyone' ? 'For anyone' : `For ${role}s and up`;
}

function entry(command: Command): Line {
  return [{ code: usageOf(command) }, ` ${command.summary}`];
}

function detail(command: Command, family: Command[]): Report {
  return {
    title: usageOf(command),
    facts: [
      ['What it does', command.summary],
      ['Who may run it', command.role === 'anyone' ? 'anyone' : `${command.role} or higher`],
      ['Fields', command.fields?.join(', ') ?? ''],
      ...Object.entries(command.options ?? {}).map(([key, meaning]) => [`${key}=`, meaning] as const),
    ],
    sections: [
      ...(command.fields ? [{ lines: SYNTAX }] : []),
      ...(family.length > 0 ? [{ heading: 'Related', lines: family.map(entry) }] : []),
    ],
    data: [{ command: command.name, usage: usageOf(command), summary: command.summary }],
  };
}
