import { expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { ask, astra, HOUR, limited, member, read, rows, sandbox, slack, viewer } from '../../support/app.ts';

const statuses = async (person) =>
  (await rows(person, 'coverage')).map(
    ({ app, status, also }) => `${app}: ${[status, also].filter(Boolean).join(', ')}`,
  );

test('it exports every app with its gaps, worst first', async () => {
  for (const name of ['doubted', 'manual', 'stopped']) astra.addApp({ name });
  astra.addBackup('doubted', { hookState: 'failed' });
  astra.addBackup('manual');
  const schedule = astra.addSchedule('stopped', { ageMs: 200 * HOUR });
  astra.addBackup('stopped', { ageMs: 49 * HOUR, schedule });
  astra.addMirror('ledger', { cluster: 'prod-west', namespaces: ['ledger-dr'], lagMs: 2 * HOUR });
  expect(await statuses(viewer)).toEqual([
    'warehouse: no backup, no schedule',
    'doubted: only doubtful copies, no schedule',
    'catalog: only snapshots, schedule keeps no backups',
    'stopped: overdue',
    'manual: no schedule',
    'checkout: last backup doubtful',
    'ledger: replication lagging',
    'hr-portal: covered',
    'payments: covered',
    'payroll: covered',
  ]);
});

test("it counts the namespaces in no app, without Kubernetes' own", async () => {
  const bare = async () => Number(/(\d+) namespaces in no app/.exec(await ask(viewer, 'coverage'))[1]);
  const before = await bare();
  for (const isSystem of [true, false]) {
    const { name, clusterID } = astra.state.namespaces.find(
      (each) =>
        Boolean(each.systemType) === isSystem &&
        each.namespaceState !== 'removed' &&
        !astra.state.apps.some(({ namespaces }) => namespaces.includes(each.name)),
    );
    astra.addApp({ name: `in-${name}`, cluster: clusterID, namespaces: [name] });
    expect(await bare()).toBe(isSystem ? before : before - 1);
  }
});

test('the export has the count of namespaces in no app, and none where they cannot be read', async () => {
  const counts = async () => [...new Set((await rows(viewer, 'coverage')).map((row) => row.namespacesInNoApp))];
  const shown = Number(/(\d+) namespaces in no app/.exec(await ask(viewer, 'coverage'))[1]);
  expect(await counts()).toEqual([shown]);
  astra.server.faults.add({ on: /namespaces/, status: 403 });
  expect(await counts()).toEqual(['']);
});

test('a constrained member gets only their own apps, also in health and App Home', async () => {
  await sandbox.watch();
  expect(await statuses(limited)).toEqual(['ledger: covered', 'payments: covered']);
  astra.server.calls.length = 0;
  expect(await ask(limited, 'health')).toContain('2 of 2 apps covered');
  await slack.openHome(member.id);
  await sandbox.drain();
  expect(read(slack.homeOf(member.id))).toMatch(/4 of 7 apps covered.*no backup \(1\), only snapshots \(1\)/s);
  expect(astra.server.calls.filter(({ name }) => name.includes('apps/:id'))).toEqual([]);
});

test('an app that cannot be read goes by a recent reading, says how old, and is otherwise never covered', async () => {
  await sandbox.watch();
  astra.server.faults.add({ on: /schedules/, status: 403 });
  advanceClock(HOUR);
  expect(await ask(viewer, 'coverage')).toMatch(
    /4 of 7 apps covered, checked within the last 60 minutes.*7 apps could not/s,
  );
  advanceClock(3 * HOUR);
  expect(await statuses(limited)).toEqual(['ledger: not checked', 'payments: not checked']);
  expect(await ask(viewer, 'health')).toMatch(/0 of 7 apps covered.*not checked \(7\)/s);
});

test('a replicated app is not called covered while the replications cannot be read', async () => {
  astra.server.faults.add({ on: /appMirrors/, status: 500 });
  expect(await statuses(viewer)).toEqual(expect.arrayContaining(['hr-portal: not checked', 'payments: covered']));
});
