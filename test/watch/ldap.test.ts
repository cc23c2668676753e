import { beforeEach, describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { alerts, astra, aws, callsTo, engineer, MINUTE, sandbox, slack } from '../support/app.ts';
import { overlapping } from './overlapping.ts';

const snapshotWrites = () =>
  callsTo(aws.server, 'dynamodb:PutItem').filter(({ body }) => /"(snapshot|watch)#/.test(body));

beforeEach(() => sandbox.watch());

test('the first run takes a baseline, and with no change there is no Slack call and no snapshot written', async () => {
  expect(slack.server.calls.splice(0).map(({ name }) => name)).toEqual(['users.list']);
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
    expect(alerts()).toEqual([
      '🔄 LDAP sync finished\n1 user arrived: intern@example.com\n1 user left: auditor@example.com\n1 group arrived: Support\n1 role changed: analyst@example.com (viewer → admin)',
    ]);
  });

  test('a failed read is not taken for departures', async () => {
    astra.quirks.maxPage = 4;
    astra.server.faults.add({ on: ({ url }) => url.searchParams.has('continue'), status: 500 });
    await sandbox.runMinutes(2);
    astra.server.faults.clear();
    await sandbox.runMinutes(1);
    expect(alerts()).toEqual([]);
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
      expect(alerts()).toEqual([]);
      expect(sandbox.logs.join()).toContain('was partial');
    },
  );

  test('a post that Slack refuses is tried again, and arrives once', async () => {
    slack.server.faults.add({ on: 'chat.postMessage', status: 500 });
    astra.signIn('intern@example.com');
    await sandbox.runMinutes(5);
    slack.server.faults.clear();
    await sandbox.runMinutes(6);
    expect(alerts()).toEqual([expect.stringContaining('intern@example.com')]);
  });

  test('a watcher killed between recording and posting loses nothing', async () => {
    astra.signIn('intern@example.com');
    aws.server.faults.add({
      on: ({ name, body }) => name === 'dynamodb:PutItem' && body.includes('watch#ldap-sync'),
      times: 1,
      after: () => sandbox.functions.watcher.kill(),
    });
    await sandbox.functions.watcher.invoke({}).catch(() => {});
    expect(alerts()).toEqual([]);
    await sandbox.runMinutes(2);
    expect(alerts()).toHaveLength(1);
  });

  test('works at 10,000 users and 5,000 groups', async () => {
    astra.grow({ users: 10_000, groups: 5000 });
    await sandbox.watch();
    astra.removeUser(engineer.email);
    await sandbox.watch();
    expect(alerts()).toEqual([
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
    expect(alerts()).toEqual([]);
    advanceClock(MINUTE);
    await overlapping();
    await sandbox.runMinutes(2);
    expect(alerts()).toEqual([expect.stringContaining(expected)]);
  });

  test('an error left over from the last one is not announced again', async () => {
    const { credentialId } = astra.ldapSetting().currentConfig;
    astra.putLdap({ credentialId: crypto.randomUUID() });
    await sandbox.runMinutes(1);
    Object.assign(astra.quirks, { staleStateMs: 30_000, ldapApplyMs: 30_000 });
    astra.putLdap({ credentialId, port: 3269 });
    await sandbox.watch();
    await sandbox.runMinutes(2);
    expect(alerts()).toEqual([expect.stringContaining('failed'), expect.stringContaining('is connected')]);
  });
});
