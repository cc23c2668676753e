import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { admin, alerts, astra, buttons, HOUR, MINUTE, member, press, read, sandbox, slack } from '../support/app.ts';
import { overlapping } from './overlapping.ts';

const DAY = 24 * HOUR;
const lastAlert = () => slack.messages.findLast(({ channel }) => channel === CHANNELS.alerts);
const fail = (app, what = 'backup') => {
  astra.failNext({ what, app });
  astra.startBackup(app, 'backups-east');
};
/** A run after each pause, in minutes. */
async function runs(...pauses) {
  for (const minutes of pauses) {
    advanceClock(minutes * MINUTE);
    await sandbox.watch();
  }
}

describe.each([
  {
    what: 'a failed backup',
    start: () => fail('payments'),
    fix: () => astra.startBackup('payments'),
    told: 'prod-east/payments had a backup fail, on the bucket backups-east. The backup timed out.',
    cleared: 'prod-east/payments has been backed up again',
    next: 'backup create',
  },
  {
    what: 'a failed hook',
    start: () => fail('payments', 'hook'),
    fix: () => astra.startBackup('payments'),
    told: 'prod-east/payments has a doubtful backup',
    cleared: 'has a good backup again',
    next: 'hooks',
  },
  {
    what: 'an unavailable app',
    start: () => Object.assign(astra.app('ledger'), { state: 'unavailable' }),
    fix: () => Object.assign(astra.app('ledger'), { state: 'ready' }),
    told: 'prod-east/ledger is unavailable',
    cleared: 'is ready again',
    next: 'app',
  },
  {
    what: 'unhealthy replication',
    start: () => Object.assign(astra.mirrorOf('prod-east/hr-portal'), { healthState: 'critical' }),
    fix: () => Object.assign(astra.mirrorOf('prod-east/hr-portal'), { healthState: 'normal' }),
    told: 'prod-east/hr-portal has replication that is unhealthy or behind. Its health is critical.',
    cleared: 'no more trouble with replication',
    next: 'replications',
  },
  {
    what: 'replication that is behind',
    start() {
      astra.stopSchedules('prod-east/hr-portal');
      advanceClock(80 * MINUTE);
    },
    fix() {
      astra.resumeSchedules('prod-east/hr-portal');
      advanceClock(32 * MINUTE);
    },
    told: 'unhealthy or behind. The last transfer ended 8',
    cleared: 'no more trouble with replication',
    next: 'replications',
  },
  {
    what: 'a licence that ends within 30 days',
    start: () => astra.setLicenseEnd(Date.now() + 29 * DAY),
    fix: () => astra.setLicenseEnd(Date.now() + 400 * DAY),
    told: "Astra's license needs renewing",
    cleared: 'has been renewed',
    next: 'licenses',
  },
])('$what', ({ start, fix, told, cleared, next }) => {
  test('is told once with its next step, and once when it has cleared', async () => {
    await runs(0);
    start();
    await runs(1);
    advanceClock(MINUTE);
    await overlapping();
    await runs(1);
    expect(alerts()).toEqual([expect.stringContaining(told)]);
    expect(buttons(lastAlert())[0].value).toMatch(new RegExp(`^${next}\\b`));
    fix();
    await runs(1, 3);
    expect(alerts()).toHaveLength(1);
    await runs(3, 1);
    expect(alerts().slice(1)).toEqual([expect.stringContaining(cleared)]);
  });
});

test('a schedule is overdue after a whole missed period, and a manual backup does not fix it', async () => {
  await runs(0);
  astra.stopSchedules('payments');
  const due = Date.parse(astra.backupsOf('payments')[0].metadata.creationTimestamp) + 2 * DAY;
  await runs((due - Date.now()) / MINUTE - 3, 1);
  expect(alerts()).toEqual([]);
  await runs(3, 1);
  expect(alerts()).toEqual([expect.stringMatching(/prod-east\/payments is overdue for a backup.* ago\.\n/)]);
  expect(read(await press(member, lastAlert(), 'Schedules'))).toContain('daily at 02:00');
  astra.startBackup('payments');
  await runs(1, 6);
  expect(alerts().filter((text) => /overdue/.test(text) && !/Schedules of/.test(text))).toHaveLength(1);
});

test('fifty apps that fail on one bucket over three minutes make one message', async () => {
  astra.grow({ apps: astra.state.apps.length + 50, backupsPerApp: 1 });
  await runs(0);
  const names = astra.state.apps.map(({ name }) => name).filter((name) => name.startsWith('service-'));
  for (const name of names) astra.stopSchedules(name);
  while (names.length > 0) {
    for (const name of names.splice(0, 17)) fail(name);
    await runs(1);
  }
  await runs(1, 1);
  expect(alerts()).toEqual([
    expect.stringMatching(/50 apps had a backup fail, on the bucket backups-east.*And 40 more/s),
  ]);
});

test('what was wrong at the first run is not told, nor its end, but a further failure is', async () => {
  astra.addBackup('payments', { state: 'failed', ageMs: MINUTE });
  astra.addSchedule('warehouse', { ageMs: 9 * DAY });
  astra.app('ledger').state = 'unavailable';
  astra.setLicenseEnd(Date.now() + 20 * DAY);
  astra.server.faults.add({ on: /schedules/, status: 500 });
  await runs(0);
  astra.server.faults.clear();
  await runs(2, 1);
  astra.app('ledger').state = 'ready';
  await runs(1, 6);
  expect(alerts()).toEqual([]);
  fail('payments');
  await runs(1, 1);
  expect(alerts()).toEqual([expect.stringContaining('payments had a backup fail')]);
});

test('a list that fails or is cut short is no news, and deleting a failed backup clears nothing', async () => {
  await runs(0);
  const { id } = astra.app('payments');
  astra.state.appBackups.elsewhere = astra.state.appBackups[id].splice(0);
  await runs(16, 1, 1);
  astra.state.appBackups[id] = astra.state.appBackups.elsewhere.splice(0);
  astra.server.faults.add({ on: /appBackups|appMirrors|licenses/, status: 500 });
  await runs(16, 2);
  astra.server.faults.clear();
  expect(alerts()).toEqual([]);
  fail('payments');
  await runs(2, 1);
  astra.state.appBackups[id].pop();
  await runs(16, 6);
  expect(alerts()).toEqual([expect.stringContaining('payments had a backup fail')]);
});

test("a failure that no task explains is found too, and Astra's own notice of it is not repeated", async () => {
  await runs(0);
  fail('ledger');
  advanceClock(MINUTE);
  astra.settle();
  astra.state.tasks.length = 0;
  astra.state.notifications.find(({ name }) => name === 'astra.backup.failed').severity = 'critical';
  await runs(0, 1);
  expect(alerts()).toEqual([expect.stringContaining('ledger had a backup fail')]);
});

test('a quiet minute reads no single app until its turn, and then stays within 60 calls', async () => {
  astra.grow({ apps: 40, backupsPerApp: 1 });
  await runs(0);
  const callsAfter = async (minutes) => {
    astra.server.calls.length = 0;
    await runs(minutes);
    return astra.server.calls.map(({ name }) => name);
  };
  expect((await callsAfter(0)).filter((name) => name.includes('apps/:id'))).toEqual([]);
  const calls = await callsAfter(16);
  expect(calls.filter((name) => name.includes('apps/:id')).length).toBeGreaterThan(20);
  expect(calls.length).toBeLessThanOrEqual(60);
});

test('the alerts about replication and the licence lead to their commands', async () => {
  await runs(0);
  astra.failCluster('prod-east');
  astra.setLicenseEnd(Date.now() + 20 * DAY);
  await runs(1, 1);
  const about = (words) => slack.messages.find(({ text }) => text.includes(words));
  expect(read(await press(admin, about('needs renewing'), 'Licenses'))).toContain('Astra Control Center');
  expect(read(await press(admin, about('unhealthy or behind'), 'Replications'))).toContain('hr-portal');
  await press(admin, about('unhealthy or behind'), 'Fail over');
  expect(read(slack.modalOf(admin.id))).toMatch(/App: \[hr-portal/);
});
