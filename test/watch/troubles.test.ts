import { beforeEach, describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { alerts, astra, HOUR, MINUTE, sandbox } from '../support/app.ts';
import { overlapping } from './overlapping.ts';

beforeEach(() => sandbox.watch());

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
    expect(alerts()).toEqual([
      expect.stringContaining(`The ${noun} ${resource.name ?? resource.backendName} is in trouble`),
    ]);
    await sandbox.runMinutes(3);
    expect(alerts().slice(1)).toEqual([expect.stringContaining('has recovered')]);
  });
});

test('500 clusters failing at once make one message, though the buckets cannot be read', async () => {
  astra.grow({ clusters: 500 });
  for (const cluster of astra.state.clusters)
    Object.assign(cluster, { state: 'failed', stateUnready: ['<!channel> '.repeat(11)] });
  astra.server.faults.add({ on: /buckets/, status: 500 });
  await sandbox.runMinutes(2);
  expect(alerts()).toEqual([expect.stringContaining('And 489 more')]);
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
    if (alerts().length > days.length) days.push(left);
  }
  expect(days).toEqual([29.5, 6.5, 0.5]);
  // Slack words a date element for each reader.
  expect(alerts()[1]).toMatch(/Sample Directory CA expires within 7 days, on \w+ \d+, \d{4} at /);
});

test('only new critical notifications that every role may see are passed on', async () => {
  astra.notify({ severity: 'critical', summary: 'For all' });
  astra.notify({ severity: 'critical', summary: 'For each', visibility: ['viewer', 'member', 'admin', 'owner'] });
  astra.notify({ severity: 'critical', summary: 'For admins', visibility: ['admin', 'owner'] });
  astra.notify({ severity: 'warning', summary: 'A warning' });
  await sandbox.runMinutes(2);
  expect(alerts().map((text) => text.match(/(?<=reports: )For \w+|warning/g))).toEqual([['For all', 'For each']]);
});

test.each([
  ['unreachable', { drop: 'before' }, 'could not be reached'],
  ['refusing the token', { status: 401 }, "refused the app's token"],
])('Astra %s is announced after five minutes, once, and so is its return', async (_, fault, expected) => {
  astra.server.faults.add({ on: /./, ...fault });
  await sandbox.runMinutes(4);
  expect(alerts()).toEqual([]);
  await sandbox.runMinutes(4);
  expect(alerts()).toEqual([expect.stringContaining(expected)]);
  astra.server.faults.clear();
  await sandbox.runMinutes(7);
  expect(alerts().slice(1)).toEqual([expect.stringContaining('reachable again')]);
});
