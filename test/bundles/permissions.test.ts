import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { behindGateway } from '../../sandbox/lambda/http-event.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { INPUT_SECRET_PREFIX, SECRET_IDS } from '../../sandbox/sandbox.ts';
import {
  admin,
  ask,
  astra,
  aws,
  exported,
  grants,
  HOUR,
  member,
  newcomer,
  owner,
  sandbox,
  slack,
} from '../support/app.ts';
import { change, openForm, request, states, tryRequest } from '../support/changes.ts';
import { kubeYaml } from '../support/files.ts';
import { grantsFor, MANIFEST, scopesOf, ungranted, ungrantedInSlack, unused, usesOf } from '../support/grants.ts';
import { queueArn } from '../support/intrinsics.ts';

const SCOPES = MANIFEST.oauth_config.scopes.bot;

function inputSecret(name, value) {
  aws.secrets.put(INPUT_SECRET_PREFIX + name, value);
  return `secret:${INPUT_SECRET_PREFIX}${name}`;
}

async function tour() {
  await ask(admin, 'doctor');
  await ask(admin, 'audit');
  await exported(member, 'clusters --csv');
  await slack.openHome(member.id);
  await sandbox.settle();

  astra.grow({ users: 150 });
  await openForm(admin, 'user role');
  await slack.suggest(admin.id, 'user', 'example');
  await slack.closeModal(admin.id);

  const person = { email: newcomer.email, firstName: 'Sample', lastName: 'Newcomer', role: 'viewer' };
  await change(member, 'user create', person, admin);
  await change(member, 'cluster add', { kubeconfig: { name: 'config', content: kubeYaml() } });
  const kubeconfigSecret = inputSecret(
    'kubeconfig/second',
    kubeYaml({ name: 'second', server: 'https://b.example.com' }),
  );
  await change(member, 'cluster add', { kubeconfigSecret });
  await change(admin, 'bucket add', {
    name: 'tour',
    provider: 'generic-s3',
    serverURL: 's3.example.com',
    bucketName: 'tour',
    accessKey: 'sample-access-key',
    accessSecret: inputSecret('s3/tour', 'sample-secret-key'),
  });
  await tryRequest(owner, 'ldap configure', {
    host: 'ldap.example.com',
    port: '389',
    secureMode: 'LDAP',
    bindDn: 'bind@example.com',
    bindPassword: inputSecret('ldap/bind', 'sample-bind-password'),
    userBaseDN: 'OU=users,DC=example,DC=com',
    groupBaseDN: 'OU=groups,DC=example,DC=com',
  });

  await slack.type(member.id, 'whoami');
  await ask(member, 'help --share', slack.addGroupDm('C0GROUP', [member.id, slack.botUserId]).id);

  // A job that fails is brought forward, and a request that nobody decides is expired by the watcher.
  slack.server.faults.add({ on: 'users.info', status: 429, times: 1 });
  await ask(member, 'help');
  await request(member, 'user create', { ...person, email: 'later@example.com' });
  await sandbox.watch();
  astra.notify({ severity: 'critical', summary: 'A sample alert' });
  advanceClock(25 * HOUR);
  await sandbox.watch();
}

test('everything that the template and the manifest grant is used', async () => {
  // Lambda polls with the worker's role, and the sandbox's poller stands in for it.
  const polling = vi.spyOn(sandbox.queue, 'call');
  const delivered = [];
  const app = behindGateway(sandbox.functions.slack);
  slack.connect((sent) => {
    delivered.push(sent.body);
    return app(sent);
  });
  slack.channels.get(CHANNELS.approvals).is_private = true;

  await tour();
  const polled = polling.mock.calls.map(([action, { QueueUrl }]) => ({
    caller: 'worker',
    action: `sqs:${action}`,
    resource: queueArn(QueueUrl),
  }));
  polling.mockRestore();

  expect(await states()).toEqual(expect.arrayContaining(['succeeded', 'expired']));
  const uses = [...usesOf(aws.server.calls), ...polled];
  expect(ungranted(uses, grants())).toEqual([]);
  expect(unused(uses, grants())).toEqual([]);

  const scopes = slack.server.calls.flatMap(({ name }) => scopesOf(name));
  const commands = delivered.flatMap((body) => new URLSearchParams(body).get('command') ?? []);
  expect(new Set(commands)).toEqual(new Set(MANIFEST.features.slash_commands.map(({ command }) => command)));
  const events = delivered
    .filter((body) => body.startsWith('{'))
    .map((body) => JSON.parse(body).event)
    .map(({ type, channel_type: place }) => (place ? `${type}.${place}` : type));
  const histories = events.flatMap((event) => (event === 'message.im' ? 'im:history' : []));
  expect(new Set([...scopes, ...histories, ...commands.map(() => 'commands')])).toEqual(new Set(SCOPES));
  expect(new Set(events)).toEqual(new Set(MANIFEST.settings.event_subscriptions.bot_events));
  expect(slack.homeOf(member.id)).toBeDefined();
});

test('the manifest subscribes to each event that the code listens for', () => {
  const lib = new URL('../../lib/', import.meta.url);
  const listened = readdirSync(lib, { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [...readFileSync(new URL(path, lib), 'utf8').matchAll(/\.event\(\s*'(\w+)'/g)])
    .map(([, event]) => event);
  expect(listened).toEqual(MANIFEST.settings.event_subscriptions.bot_events.map((event) => event.split('.')[0]));
});

describe('the comparison', () => {
  const call = (caller, name, input) => ({
    name,
    headers: { authorization: `AWS4-HMAC-SHA256 Credential=${caller}/date` },
    body: JSON.stringify(input),
  });
  const item = (pk) => ({ TableName: sandbox.table.name, Key: { pk: { S: pk } } });
  const read = 'secretsmanager:GetSecretValue';

  test.each([
    ['the slack function reading the Astra secret', 'slack', read, { SecretId: SECRET_IDS.astra }],
    ['the slack function reading a secret with a longer name', 'slack', read, { SecretId: `${SECRET_IDS.slack}-old` }],
    ['the slack function reading a request', 'slack', 'dynamodb:GetItem', item('request#1')],
    ['the slack function writing', 'slack', 'dynamodb:PutItem', item('choices#U1')],
    ['the watcher reading the sealing secret', 'watcher', read, { SecretId: SECRET_IDS.seal }],
    ['the worker reading outside the input folders', 'worker', read, { SecretId: `${INPUT_SECRET_PREFIX}other/x` }],
    ['the worker deleting from the audit trail', 'worker', 'dynamodb:DeleteItem', item('audit#trail')],
    ['an unsigned call', '', 'dynamodb:GetItem', item('choices#U1')],
  ])('refuses %s', (_, caller, action, input) => {
    const allowed = call('slack', 'dynamodb:GetItem', item('choices#U1'));
    expect(ungranted(usesOf([allowed, call(caller, action, input)]), grants())).toEqual([
      expect.stringContaining(`${caller}: ${action} on `),
    ]);
  });

  test('names a real call whose grant is missing, and a grant that no call used', async () => {
    await ask(member, 'clusters');
    const uses = usesOf(aws.server.calls);
    const lacking = grants().filter(({ caller, action }) => !(caller === 'slack' && action === 'sqs:SendMessage'));
    expect(ungranted(uses, lacking)).toEqual(['slack: sqs:SendMessage on jobs']);
    expect(unused(uses, grants())).toContain('worker: sqs:GetQueueAttributes on dead-letters');
    expect(unused(uses, grants())).not.toContain('slack: sqs:SendMessage on jobs');
    const fewer = SCOPES.filter((scope) => scope !== 'users:read');
    expect(ungrantedInSlack(slack.server.calls, fewer)).toEqual(['users.info needs users:read']);
    expect(ungrantedInSlack([{ name: 'admin.users.list' }])).toHaveLength(1);
  });

  test('grants no input secret without a prefix', () => {
    const environment = { ...sandbox.environment('worker'), INPUT_SECRET_PREFIX: undefined };
    const secrets = grantsFor(environment, sandbox.queue.deadLetterUrl).filter(({ action }) => action === read);
    expect(secrets.filter(({ resource }) => resource.includes('*'))).toEqual([]);
    expect(secrets).toHaveLength(7);
  });
});
