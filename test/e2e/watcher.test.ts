import { beforeEach, describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { astra, aws, callsTo, engineer, HOUR, MINUTE, read, sandbox, slack } from '../support/app.ts';

const news = () => slack.messages.filter(({ channel }) => channel === CHANNELS.alerts).map(read);
const overlapping = () => Promise.all([sandbox.watch(), sandbox.watch(), sandbox.watch()]);
const snapshotWrites = () =>
  callsTo(aws.server, 'dynamodb:PutItem').filter(({ body }) => /"(snapshot|watch)#/.test(body));

beforeEach(() => sandbox.watch());

test('the first run takes a baseline, and with no change there is no Slack call and no snapshot written', async () => {
  aws.server.calls.length = 0;
  await sandbox.runMinutes(3);
  expect(slack.server.calls).toEqual([]);
  expect(snapshotWrites()).toEqual([]);
});

describe('LDAP sync', () => {
  test('arrivals, departures and changed roles make one message, from overlapping runs', async () => {
    astra.signIn('intern@example.com');
    astra.leaveDirectory('auditor@example.com');
    astra.addGroup({ name: 'Support', role: 'viewer' });
    astra.setRole('analyst@example.com', 'admin');
    astra.addUser({ email: 'local@example.com', role: 'viewer' });
    advanceClock(MINUTE);
    await overlapping();
    await sandbox.runMinutes(2);
    expect(news()).toEqual([
      '🔄 LDAP sync finished\n1 user arrived: intern@example.com\n1 user left: auditor@example.com\n1 group arrived: Support\n1 role changed: analyst@example.com (viewer → admin)',
    ]);
  });

  test('a failed read is not taken for departures', async () => {
    astra.quirks.maxPage = 4;
    astra.server.faults.add({ on: ({ url }) => url.searchParams.has('continue'), status: 500 });
    await sandbox.runMinutes(2);
    astra.server.faults.clear();
    await sandbox.runMinutes(1);
    expect(news()).toEqual([]);
  });

  test.each(['users', 'groups', 'roleBindings'])(
    'a list of %s that keeps coming short is not taken for a change',
    async (collection) => {
      const whole = astra.state[collection];
      const isList = ({ name, url }) => name === `GET core/v1/${collection}` && !url.searchParams.has('filter');
      const short = whole.filter((item) => item.authProvider !== 'ldap' && item.role !== 'viewer');
      const serve = (items) => () => void Object.assign(astra.state, { [collection]: items });
      astra.server.faults.add({ on: isList, before: serve(short), after: serve(whole) });
      await sandbox.runMinutes(2);
      expect(news()).toEqual([]);
      expect(sandbox.logs.join()).toContain('was partial');
    },
  );

  test('a post that Slack refuses is tried again, and arrives once', async () => {
    slack.server.faults.add({ on: 'chat.postMessage', status: 500 });
    astra.signIn('intern@example.com');
    await sandbox.runMinutes(5);
    slack.server.faults.clear();
    await sandbox.runMinutes(6);
    expect(news()).toEqual([expect.stringContaining('intern@example.com')]);
  });

  test('a watcher killed between recording and posting loses nothing', async () => {
    astra.signIn('intern@example.com');
    aws.server.faults.add({
      on: ({ name, body }) => name === 'dynamodb:PutItem' && body.includes('watch#ldap-sync'),
      times: 1,
      after: () => sandbox.functions.watcher.kill(),
    });
    await sandbox.functions.watcher.invoke({}).catch(() => {});
    expect(news()).toEqual([]);
    await sandbox.runMinutes(2);
    expect(news()).toHaveLength(1);
  });

  test('works at 10,000 users and 5,000 groups', async () => {
    astra.grow({ users: 10_000, groups: 5000 });
    await sandbox.watch();
    astra.removeUser(engineer.email);
    await sandbox.watch();
    expect(news()).toEqual([
      expect.stringMatching(/9,98\d users arrived: .* and 9,97\d more\n4,998 groups arrived/),
      expect.stringContaining(`1 user left: ${engineer.email}`),
    ]);
    expect(Math.max(...snapshotWrites().map(({ body }) => body.length))).toBeLessThan(400_000);
  });
});

describe('an LDAP configuration made outside the app', () => {
  test.each([
    [{ port: 3269 }, 'LDAP is connected to ldap.example.com'],
    [{ isEnabled: 'false' }, 'LDAP is disabled'],
    [{ isEnabled: 'false', connectionHost: '' }, 'LDAP was reset'],
    [{ credentialId: crypto.randomUUID() }, 'failed for ldap.example.com: The bind credential was not found'],
  ])('%j is announced once, when it has finished', async (config, expected) => {
    Object.assign(astra.quirks, { staleStateMs: 90_000, ldapApplyMs: 150_000 });
    astra.putLdap(config);
    await sandbox.runMinutes(2);
    expect(news()).toEqual([]);
    advanceClock(MINUTE);
    await overlapping();
    await sandbox.runMinutes(2);
    expect(news()).toEqual([expect.stringContaining(expected)]);
  });

  test('an error left over from the last one is not announced again', async () => {
    const { credentialId } = astra.ldapSetting().currentConfig;
    astra.putLdap({ credentialId: crypto.randomUUID() });
    await sandbox.runMinutes(1);
    Object.assign(astra.quirks, { staleStateMs: 30_000, ldapApplyMs: 30_000 });
    astra.putLdap({ credentialId, port: 3269 });
    await sandbox.watch();
    await sandbox.runMinutes(2);
    expect(news()).toEqual([expect.stringContaining('failed'), expect.stringContaining('is connected')]);
  });
});

describe.each([
  ['cluster', () => astra.cluster('prod-east'), 'state', 'failed'],
  ['bucket', () => astra.state.buckets.find(({ name }) => name !== 'archive'), 'state', 'failed'],
  [
    'backend',
    () => astra.state.storageBackends.find(({ backendName }) => backendName !== 'ontap-dr'),
    'healthState',
    'critical',
  ],
])('a %s', (noun, find, field, bad) => {
  test('that flaps is announced once, and its recovery once it has held for five minutes', async () => {
    const resource = find();
    const good = resource[field];
    for (const value of [bad, good, bad, good, good, bad]) {
      resource[field] = value;
      advanceClock(MINUTE);
      await overlapping();
    }
    resource[field] = good;
    await sandbox.runMinutes(5);
    expect(news()).toEqual([
      expect.stringContaining(`The ${noun} ${resource.name ?? resource.backendName} is in trouble`),
    ]);
    await sandbox.runMinutes(3);
    expect(news().slice(1)).toEqual([expect.stringContaining('has recovered')]);
  });
});

test('500 clusters failing at once make one message, though the buckets cannot be read', async () => {
  astra.grow({ clusters: 500 });
  for (const cluster of astra.state.clusters)
    Object.assign(cluster, { state: 'failed', stateUnready: ['<!channel> '.repeat(11)] });
  astra.server.faults.add({ on: /buckets/, status: 500 });
  await sandbox.runMinutes(2);
  expect(news()).toEqual([expect.stringContaining('And 489 more')]);
});

test('a certificate is announced 30, 7 and 1 days from expiry', async () => {
  astra.state.certificates.splice(0, Infinity, {
    ...astra.state.certificates.find(({ cn }) => cn.includes('Directory')),
    expiryTimestamp: new Date(Date.now() + 32.5 * 24 * HOUR).toISOString(),
  });
  const days = [];
  for (let left = 31.5; left > -2; left--) {
    advanceClock(24 * HOUR);
    await sandbox.watch();
    if (news().length > days.length) days.push(left);
  }
  expect(days).toEqual([29.5, 6.5, 0.5]);
  expect(news()[1]).toContain('Sample Directory CA expires within 7 days');
});

test('only new critical notifications that every role may see are passed on', async () => {
  astra.notify({ severity: 'critical', summary: 'For all' });
  astra.notify({ severity: 'critical', summary: 'For each', visibility: ['viewer', 'member', 'admin', 'owner'] });
  astra.notify({ severity: 'critical', summary: 'For admins', visibility: ['admin', 'owner'] });
  astra.notify({ severity: 'warning', summary: 'A warning' });
  await sandbox.runMinutes(2);
  expect(news().map((text) => text.match(/(?<=reports: )For \w+|warning/g))).toEqual([['For all', 'For each']]);
});

test.each([
  ['unreachable', { drop: 'before' }, 'could not be reached'],
  ['refusing the token', { status: 401 }, "refused the app's token"],
])('Astra %s is announced after five minutes, once, and so is its return', async (_, fault, expected) => {
  astra.server.faults.add({ on: /./, ...fault });
  await sandbox.runMinutes(4);
  expect(news()).toEqual([]);
  await sandbox.runMinutes(4);
  expect(news()).toEqual([expect.stringContaining(expected)]);
  astra.server.faults.clear();
  await sandbox.runMinutes(7);
  expect(news().slice(1)).toEqual([expect.stringContaining('reachable again')]);
});
