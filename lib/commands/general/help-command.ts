import { isEnabled } from '../../access/authorize.ts';
import type { Policy } from '../../config.ts';
import type { Fact } from '../../slack/blocks.ts';
import type { Link, Report } from '../../slack/report.ts';
import { exampleOf } from '../example.ts';
import { type Command, usageUnder } from '../query.ts';
import { cellsOf, commandMenu, entry, FORMS, LISTS, type Reader, subjectMenu, type Topic } from './help-lists.ts';

/** One command in detail. `topic` is what else its name stands for, as `clusters` does for a subject. */
export function commandPage(command: Command, topic: Topic | undefined, reader: Reader, policy: Policy): Report {
  const { slash, usable } = reader;
  const [isOn, isUsable] = [isEnabled(policy, command.name), usable.includes(command)];
  const related = (topic?.commands ?? []).filter((each) => each !== command && usable.includes(each));
  const sections = [
    { lines: command.kind === 'change' ? [FORMS] : command.fields ? LISTS : [] },
    { heading: 'Related', lines: related.map((each) => entry(each, slash)) },
  ];
  return {
    title: usageUnder(command, slash),
    facts: [
      ['What it does', command.summary],
      ['Example', [{ code: `${slash} ${exampleOf(command)}` }]],
      ...factsOf(command, policy),
      ['Turned off', isOn ? '' : 'by POLICY'],
      ['Open to you', isOn && !isUsable ? 'no' : ''],
    ],
    sections: sections.filter(({ lines }) => lines.length > 0),
    data: [cellsOf(command, slash)],
    menus: [commandMenu(related), subjectMenu(reader)],
    links: isUsable ? linksTo(command) : [],
  };
}

function linksTo(command: Command): Link[] {
  if (command.kind === 'change') return [{ label: 'Open the form', command: command.name }];
  return command.argument?.startsWith('<') ? [] : [{ label: 'Run it', command: command.name }];
}

function factsOf(command: Command, policy: Policy): Fact[] {
  if (command.kind === 'query') {
    return [
      ['Who may run it', command.role === 'anyone' ? 'anyone' : `${command.role} or higher`],
      ['Fields', command.fields?.join(', ') ?? ''],
      ...Object.entries(command.options ?? {}).map(([key, meaning]): Fact => [`${key}=`, meaning]),
    ];
  }
  const approvals = policy[command.name]?.approvals ?? command.approvals;
  const fields = command.fields.map(({ name, optional }) => (optional ? `${name} (optional)` : name));
  return [
    [
      'Who may ask',
      command.forNewcomers ? 'any member of this workspace with no Astra user' : `${command.mayAsk} or higher`,
    ],
    ['Role needed', command.needs === 'admin' ? 'admin, or owner where it affects an owner' : command.needs],
    ['Approvals', approvals > 0 ? String(approvals) : 'none, if you have the role needed'],
    ['Destructive', command.destructive ? "yes: the approver types the target's name" : ''],
    ['Fields', [...fields, 'reason', ...(approvals > 0 ? ['approver (optional)'] : [])].join(', ')],
  ];
}
