import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { beforeEach, describe, expect, test } from 'vitest';
import { ROOT } from '../../infra/build/bundle.ts';
import { replyError } from '../../lib/astra/errors.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { usageUnder } from '../../lib/commands/query.ts';
import { refusal } from '../../lib/slack/message.ts';
import { outgoing } from '../../lib/slack/outgoing.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { CHANGES } from '../commands/changes.ts';
import {
  admin,
  alerts,
  answerTo,
  ask,
  astra,
  heard,
  member,
  newcomer,
  owner,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';
import { approve, change, requestUser, states } from '../support/changes.ts';

const DEFAULT = /(?<![\w./-])\/astra(?![\w/-])/;

async function install(command, variables = {}) {
  slack.settings.command = command;
  await sandbox.configure({ SLASH_COMMAND: command, ...variables });
}

/** All that the app has sent to Slack, in any form, that names the default command. */
function escaped() {
  const sent = slack.server.calls.map(({ body, headers }) =>
    headers['content-type']?.includes('form')
      ? [...new URLSearchParams(String(body)).values()].join(' ')
      : String(body),
  );
  return [...sent, ...slack.messages.map((each) => JSON.stringify(each))]
    .filter((text) => DEFAULT.test(text.replaceAll('\\n', ' ')))
    .flatMap((text) => new RegExp(`.{0,60}${DEFAULT.source}.{0,40}`).exec(text.replaceAll('\\n', ' '))?.[0] ?? []);
}

test('the source names the command only in backticks or as code, which is how it is found', () => {
  const bare = ['lib', 'infra']
    .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((file) => `${top}/${file}`))
    .filter((file) => file.endsWith('.ts') && !/^(lib\/slash-command|infra\/docs\/)/.test(file))
    .map((file) => [file, readFileSync(join(ROOT, file), 'utf8')])
    .filter(([, source]) => DEFAULT.test(source))
    .flatMap(
      ([file, source]) =>
        transformSync(source, { loader: 'ts', minifyWhitespace: true, supported: { 'template-literal': false } })
          .code.match(/.{0,30}(?<![\w./`\\-]|code:"|\.concat\(stage,")\/astra(?![\w/-]).{0,30}/g)
          ?.map((found) => `${file}: ${found}`) ?? [],
    );
  expect(bare).toEqual([]);
});

describe('under /astra-dr', () => {
  beforeEach(() => install('/astra-dr'));

  test.each(catalogue.map(({ name, kind }) => [name, kind]))('%s never names /astra', async (name, kind) => {
    for (const text of [name, `help ${name}`, `${name} nonsense=1`, ...(kind === 'query' ? [`${name} --json`] : [])])
      await slack.command(owner.id, text);
    await sandbox.settle();
    expect(slack.messages.map(read).join()).toContain(`/astra-dr ${name}`);
    expect(escaped()).toEqual([]);
  });

  test('nor do refusals, App Home, the Messages tab, a failed change or the audit trail of them', async () => {
    for (const person of [viewer, newcomer]) {
      for (const text of ['whoami --csv', 'ldap', 'user create']) await slack.command(person.id, text);
      await slack.openHome(person.id);
      await slack.type(person.id, 'clustres');
    }
    astra.server.faults.add({
      on: ({ method, name }) => method === 'DELETE' || /POST.*roleBindings/.test(name),
      status: 400,
    });
    await approve(admin, await requestUser());
    expect(await states()).toEqual(['needs-attention']);
    expect(JSON.stringify(await rows(owner, 'audit'))).toContain('`/astra-dr ldap` needs');
    expect(escaped()).toEqual([]);
  });

  test.each(CHANGES.map((entry) => [entry.name ?? entry.command, entry]))(
    '%s is done without naming /astra',
    async (_, entry) => {
      const { prepare, by, command, values, approver } = entry;
      await prepare?.();
      await sandbox.configure({ ...sandbox.environment('worker'), SLASH_COMMAND: '/astra-dr' });
      expect(await change(by, command, typeof values === 'function' ? values() : values, approver)).toContain(
        '/astra-dr ',
      );
      expect(escaped()).toEqual([]);
    },
  );

  test('help, its export and a refusal at once all say /astra-dr', async () => {
    expect((await rows(member, 'help'))[0].usage).toMatch(/^\/astra-dr \w/);
    expect((await answerTo(member, 'help clusters')).text).toMatch(/^\/astra-dr clusters\n/);
    await install('/astra-dr', { ALLOWED_CHANNELS: CHANNELS.platform });
    expect(await ask(member, 'clusters', CHANNELS.alerts)).toContain('/astra-dr is not allowed');
  });

  test('doctor says which app to invite', async () => {
    slack.channels.get(CHANNELS.alerts).members = [];
    expect(await ask(admin, 'doctor')).toContain('/invite @Astra-dr');
  });

  test.each(['/astra-dr clusters', '`/ASTRA-DR clusters`', '`/astra-dr` clusters', '*/astra-dr clusters* prod'])(
    'typing %s after it repeats it harmlessly',
    async (text) => {
      expect(await ask(member, text)).toContain('prod-east');
    },
  );

  test("another Astra's command is not run on this one", async () => {
    expect(await ask(member, '`/astra cluster remove` staging')).toContain('This app is /astra-dr');
    expect(slack.modalOf(member.id)).toBeUndefined();
  });

  describe('data stays as it is', () => {
    const DATA = 'see `/astra users` or /astra';

    test('in a reason, a name and a comment, on the card and in the audit trail', async () => {
      const card = await requestUser(member, { reason: `Reason ${DATA}`, firstName: 'A `/astra x`' });
      await approve(admin, card, { decision: 'deny', comment: `Comment ${DATA}` });
      const trail = JSON.stringify(await rows(admin, 'audit'));
      for (const shown of [read(card), card.text, trail])
        for (const data of [`Reason ${DATA}`, `Comment ${DATA}`, 'A `/astra x`']) expect(shown).toContain(data);
    });

    test("in Astra's own words, beside the app's advice", async () => {
      await sandbox.watch();
      Object.assign(astra.cluster('prod-east'), { state: 'failed', stateUnready: [`Cluster ${DATA}`] });
      astra.notify({ severity: 'critical', summary: 'Sample', description: `Event ${DATA}` });
      await sandbox.runMinutes(1);
      for (const said of [`Cluster ${DATA}`, `Event ${DATA}`, '/astra-dr health says'])
        expect(alerts().join()).toContain(said);
      for (const shown of [await ask(admin, 'health'), JSON.stringify(await rows(admin, 'health'))])
        expect(shown).toContain(`Cluster ${DATA}`);
    });

    test("in Astra's refusal", () => {
      const { message } = replyError(
        { status: 400, headers: {}, body: Buffer.from(JSON.stringify({ detail: DATA })) },
        [],
      );
      const sent = outgoing(refusal(`${message} Try \`/astra help\`.`), '/astra-dr', 'reply');
      expect(read(sent)).toContain(`${DATA}. Try /astra-dr help.`);
    });

    test('in a table, its export and a pre-filled form', async () => {
      astra.addUser({ email: 'odd@example.com', firstName: DATA, lastName: 'Sample', role: 'viewer' });
      expect(await ask(admin, 'users odd')).toContain(DATA);
      expect(await ask(admin, 'user odd@example.com')).toContain(DATA);
      for (const text of ['users odd', 'user odd@example.com'])
        expect(JSON.stringify(await rows(admin, text))).toContain(DATA);
      await heard(member, () => slack.command(member.id, `user create reason="${DATA}"`));
      expect(read(slack.modalOf(member.id))).toContain(DATA);
    });
  });
});

test.each(['/astra', `/${'a'.repeat(31)}`])('help is whole under %s', async (command) => {
  await install(command);
  const shown = (await ask(member, 'help all')).replaceAll(' – ', ' ');
  for (const each of catalogue) expect(shown).toContain(`${usageUnder(each, command)} ${each.summary}`);
  expect(shown).not.toContain('left out');
});
