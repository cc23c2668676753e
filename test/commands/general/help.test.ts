import { describe, expect, test } from 'vitest';
import { catalogue } from '../../../lib/commands/catalogue.ts';
import { exampleOf } from '../../../lib/commands/example.ts';
import { readCommand } from '../../../lib/front/read-command.ts';
import { findCommand } from '../../../lib/parsing/invocation.ts';
import { bySubject, subjectOf } from '../../../lib/subjects.ts';
import {
  answerTo,
  ask,
  astra,
  buttons,
  limited,
  member,
  newcomer,
  owner,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../../support/app.ts';

const choices = (message, placeholder) =>
  buttons(message)
    .find((control) => control.placeholder?.text === placeholder)
    .options.map(({ text }) => text.text);

async function choose(person, message, menu, option?) {
  await slack.click(person.id, message, menu, option);
  await sandbox.settle();
  return slack.visibleTo(person.id).at(-1);
}

describe('the overview', () => {
  test('fits one screen, even for an owner', async () => {
    const lines = (await ask(owner, 'help')).split('\n');
    expect(lines.length).toBeLessThanOrEqual(15);
    for (const { title } of bySubject(catalogue)) expect(lines).toContainEqual(expect.stringMatching(`^${title}: `));
  });

  test('names only what the person can use', async () => {
    const forViewer = await answerTo(viewer, 'help');
    expect(read(forViewer)).toMatch(
      /As a viewer.*Backups: coverage, backups <app>, snapshots <app>, schedules <app>\n/s,
    );
    expect(read(forViewer)).not.toMatch(/ldap|audit|create|restore/i);
    expect(choices(forViewer, 'Choose a subject…')).not.toContain('LDAP');
    const forTeam = await ask(limited, 'help');
    expect(forTeam).toMatch(/As a member in your namespaces.*app restore/s);
    expect(forTeam).not.toMatch(/cluster add|user create|volumes/);
    expect(read(forViewer)).toContain('volumes');
  });

  test('tells someone with no role where to start', async () => {
    const text = await ask(newcomer, 'help');
    expect(text).toMatch(/no Astra user yet.*\nAccess: join, whoami, help\n.*\[Ask to join/s);
    expect(text).not.toContain('clusters');
    await sandbox.configure({ POLICY: '{"join":{"enabled":false}}' });
    expect(await ask(newcomer, 'help')).toMatch(/no role in Astra yet.*\nAccess: whoami, help\n/s);
  });

  test('still answers when Astra is down', async () => {
    astra.server.faults.add({ on: /./, html: true });
    expect(await ask(viewer, 'help')).toMatch(/could not be checked.*LDAP: /s);
  });

  test('leads by its menus to a subject, to a command and to its form', async () => {
    const subject = await choose(member, await answerTo(member, 'help'), 'Choose a subject…', 'Backups');
    expect(read(subject)).toMatch(/^Backups commands\nLook things up\n.*Make a change\n.*\/astra app restore /s);
    const command = await choose(member, subject, 'Show an example…', 'backup create');
    expect(read(command)).toContain('Example: /astra backup create shop name=before-upgrade');
    expect(slack.visibleTo(member.id)).toHaveLength(1);
    await choose(member, command, 'Open the form');
    expect(read(slack.modalOf(member.id))).toMatch(/^Back up an app/);
  });
});

describe('a subject', () => {
  test('lists all its commands for an owner', async () => {
    for (const { name, commands } of bySubject(catalogue)) {
      const text = await ask(owner, `help ${name}`);
      for (const each of commands.filter(({ name }) => name !== 'join')) expect(text).toContain(each.summary);
    }
  });

  test('leaves out what the person cannot use, and says so', async () => {
    const text = await ask(viewer, 'help replication');
    expect(text).toMatch(/\/astra replications .*Not open to you: 5 other commands/s);
    expect(text).not.toContain('failover');
    expect(await ask(viewer, 'help bucket')).toContain('Not open to you: bucket add, bucket default, bucket remove.');
  });

  test.each(['apps', 'backups', 'clusters', 'users', 'ldap'])(
    '%s, which is also a command, gives both',
    async (word) => {
      expect(await ask(owner, `help ${word}`)).toMatch(new RegExp(`^/astra ${word}.*What it does.*\nRelated\n`, 's'));
      expect(await ask(owner, `help ${word} commands`)).toMatch(new RegExp(`^${word} commands\n`, 'i'));
    },
  );

  test.each([
    ['snapshot', '/astra snapshot remove'],
    ['restore', '/astra app restore'],
    ['alerts', '/astra subscribe'],
  ])('the word %s finds %s', async (word, usage) => expect(await ask(member, `help ${word}`)).toContain(usage));

  test('follows from the name of a new command, unless that declares one', () => {
    expect(bySubject(catalogue).map(({ name }) => name)).not.toContain('other');
    const added = [
      { name: 'full-volumes' },
      { name: 'certificate remove' },
      { name: 'x' },
      { name: 'app x', subject: 'ldap' },
    ];
    expect(added.map(subjectOf)).toEqual(['storage', 'admin', 'other', 'ldap']);
  });
});

describe('a command', () => {
  test('has an example that runs that command, with values that its form takes', () => {
    for (const command of catalogue) {
      const example = exampleOf(command);
      expect(findCommand(example, catalogue).command.name, example).toBe(command.name);
      const { values = {} } = readCommand({ config: { POLICY: {} }, catalogue }, example);
      for (const [key, value] of Object.entries(values)) {
        const { widget } = command.fields.find(({ name }) => name === key);
        if (widget.type === 'choice') expect(widget.choices, example).toContain(value);
        if (widget.type === 'text') expect(command.schema.shape[key].safeParse(value).error, example).toBeUndefined();
      }
      if (command.argument?.startsWith('<')) expect(example).not.toBe(command.name);
    }
  });

  test('shows its example, also to someone who cannot use it', async () => {
    const text = await ask(viewer, 'help ldap reset');
    expect(text).toMatch(/Example: \/astra ldap reset\n.*Open to you: no/s);
    expect(text).not.toContain('[Open the form]');
  });
});

test('help all, and the export of help, have every command whatever the role', async () => {
  const text = await ask(viewer, 'help all');
  for (const { summary } of catalogue) expect(text).toContain(summary);
  expect((await rows(viewer, 'help')).map(({ command }) => command)).toEqual(catalogue.map(({ name }) => name));
});
