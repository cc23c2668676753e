import { describe, expect, test } from 'vitest';
import { restoreDirectly } from '../../chaos/world/app-meddling.ts';
import { ended } from '../../guards/samples.ts';
import { admin, astra, dms, HOUR, limited, MINUTE, member, read, sandbox, slack } from '../../support/app.ts';
import { approve, change, openReview, refusalOf, request, states, submitDecision } from '../../support/changes.ts';
import { logged, restoreOf, restoresSent, teammate } from './samples.ts';

const PUT = 'PUT k8s/v2/apps/:id';
const safetyBackup = () => astra.backupsOf('payments').find(({ name }) => name.startsWith('before-restore'));
const restore = (more = 'safetyBackup=no') => change(limited, restoreOf('payments', more), {}, teammate);

test('a teammate approves, a safety backup comes first, and the card offers the way back', async () => {
  const [yesterday] = astra.backupsOf('payments');
  let before: unknown;
  astra.server.faults.add({ on: PUT, times: 1, before: () => (before = safetyBackup().state) });
  const card = await request(limited, restoreOf());
  await approve(teammate, card);
  expect([before, astra.app('payments').backupID]).toEqual(['completed', yesterday.id]);
  const { id, name } = safetyBackup();

  await slack.click(limited.id, card, 'Go back to before this restore');
  await sandbox.drain();
  expect(read(slack.modalOf(limited.id))).toContain(name);
  await slack.submit(limited.id, { reason: 'It was the wrong day' });
  await sandbox.settle();
  await approve(
    teammate,
    slack.messages.findLast(({ channel }) => channel === card.channel),
  );
  expect([await states(), astra.app('payments').backupID]).toEqual([['succeeded', 'succeeded'], id]);
});

test("its approver sees the namespaces, the copy's age and the neighbours that they may see", async () => {
  astra.addBackup('payments', { name: 'aged', ageMs: 3 * 24 * HOUR + MINUTE, hookState: 'failed' });
  const card = await request(limited, 'app restore payments from=aged');
  const [theirs, admins] = [read(await openReview(teammate, card)), read(await openReview(admin, card))];
  for (const text of [read(card), theirs]) {
    expect(text).toContain('Namespaces overwritten: payments-api, payments-db');
    expect(text).toMatch(/3 days old.*doubtful/);
    expect(text).toContain('ledger, 1 app with other namespaces too');
    expect(text).not.toContain('payroll');
  }
  expect(admins).toContain('payroll');
  expect(theirs).toContain('To approve, type payments');
});

const QUIRKS = {
  'as documented': {},
  'with no task': { restoreMakesTask: false },
  'that never shows restoring': { showsRestoring: false },
  'with a task of another name': { showsRestoring: false, restoreTaskName: 'astra.work' },
  'that stays ready for minutes': { restoreStaleMs: 3 * MINUTE },
};
const FAULTS = {
  answered: undefined,
  'left without a reply': { drop: 'after' },
  'landing late': { status: 504, lateMs: MINUTE },
  'followed by a crash': { after: () => sandbox.functions.worker.kill() },
};

test.each([
  ...Object.keys(QUIRKS).flatMap((quirk) => [
    [quirk, 'answered'],
    [quirk, 'left without a reply'],
  ]),
  ['as documented', 'landing late'],
  ['as documented', 'followed by a crash'],
])(
  'on an Astra %s, a second restore from one backup, %s, is sent once and succeeds only when it is over',
  async (quirk, fault) => {
    await restore();
    Object.assign(astra.quirks, QUIRKS[quirk], { restoreMs: 8 * MINUTE });
    if (FAULTS[fault]) astra.server.faults.add({ on: PUT, times: 1, ...FAULTS[fault] });
    await submitDecision(teammate, await request(limited, restoreOf('payments', 'safetyBackup=no')));
    await sandbox.settle(7 * MINUTE);
    expect((await states()).at(-1)).toBe('running');
    await sandbox.settle();
    expect([(await states()).at(-1), restoresSent().length]).toEqual(['succeeded', 2]);
  },
);

test.each([{ drop: 'before' }, { status: 503 }, { status: 500 }, { html: true }])(
  'a restore that shows no effect after %o needs attention after ten minutes, and is not sent again',
  async (fault) => {
    astra.server.faults.add({ on: PUT, times: 1, ...fault });
    const card = await request(limited, restoreOf('payments', 'safetyBackup=no'));
    await submitDecision(teammate, card);
    await sandbox.settle(9 * MINUTE);
    expect(await states()).toEqual(['running']);
    expect(await ended()).toBe('needs-attention');
    expect(read(card)).toMatch(/Look in Astra whether this happened: Overwrite payments.*not sent again/);
    expect(restoresSent()).toHaveLength(1);
  },
);

test("one that lands late is not taken to be over because someone else's restore is", async () => {
  Object.assign(astra.quirks, { restoreStaleMs: MINUTE, restoreMs: 2 * MINUTE });
  astra.server.faults.add({ on: PUT, times: 1, status: 504, lateMs: 4.5 * MINUTE });
  await submitDecision(teammate, await request(limited, restoreOf('payments', 'safetyBackup=no')));
  await sandbox.drain();
  restoreDirectly({ random: { below: () => 1 }, astra }, astra.app('payments'));
  await sandbox.settle(7 * MINUTE);
  expect(await states()).toEqual(['running']);
  expect(await ended()).toBe('succeeded');
});

test('one that Astra takes and never shows is not called a success', async () => {
  Object.assign(astra.quirks, { showsRestoring: false, restoreMakesTask: false });
  expect(await restore()).toContain('showed no sign of it');
  expect([await states(), restoresSent().length]).toEqual([['needs-attention'], 1]);
});

test('one that Astra refuses keeps its safety backup', async () => {
  astra.server.faults.add({ on: PUT, status: 400 });
  expect(await restore('')).toContain('had finished, and was kept');
  expect([await states(), safetyBackup().state]).toEqual([['rolled-back'], 'completed']);
});

test("where the cloud has no default bucket, the safety backup goes beside the app's others", async () => {
  astra.addBackup('warehouse', { bucket: 'backups-west' });
  expect(await change(member, restoreOf('warehouse'), {}, admin)).toMatch(/taken first, to backups-west[\s\S]*Done/);
});

test('one that fails says so, and offers its safety backup', async () => {
  astra.failNext({ what: 'restore', reason: 'A volume is too small' });
  expect(await restore('')).toMatch(
    /may be left part restored: A volume is too small[\s\S]*Restore from the safety backup/,
  );
  expect(await states()).toEqual(['needs-attention']);
});

describe('nothing is overwritten', () => {
  const duringBackup = (after) => astra.server.faults.add({ on: /^POST.*appBackups/, after });

  test.each([
    ['the safety backup fails', () => astra.failNext({ what: 'backup' })],
    [
      'the approver loses their namespaces meanwhile',
      () => duringBackup(() => astra.setRole(teammate.email, 'member', [])),
    ],
    [
      'another app moves in meanwhile',
      () => duringBackup(() => astra.addApp({ name: 'later', namespaces: ['payments-db'] })),
    ],
    [
      'the app gains a namespace meanwhile',
      () => duringBackup(() => astra.app('payments').namespaces.push('hr-portal')),
    ],
  ])('if %s', async (_, arrange) => {
    arrange();
    await restore('');
    expect([await states(), restoresSent()]).toEqual([['rolled-back'], []]);
  });

  test('if the requester cancels during the safety backup', async () => {
    astra.quirks.backupMs = HOUR;
    await submitDecision(teammate, await request(limited, restoreOf()));
    await sandbox.settle(2 * MINUTE);
    await slack.click(limited.id, dms(limited).at(-1), 'request.cancel');
    expect([await ended(), restoresSent(), safetyBackup()]).toEqual(['rolled-back', [], undefined]);
  });
});

test('it waits for a backup that Astra is taking by itself', async () => {
  astra.quirks.backupMs = 3 * MINUTE;
  const card = await request(limited, restoreOf('payments', 'safetyBackup=no'));
  astra.startBackup('payments');
  await approve(teammate, card);
  expect([await ended(), restoresSent().length, logged('restore').length]).toEqual(['succeeded', 1, 1]);
});

test.each([
  ['an expired licence', () => astra.setLicenseEnd(Date.now() - 1000), 'license ended'],
  ['an app that cannot be backed up first', () => astra.failCluster('prod-east'), 'untick the safety backup'],
  ['an app that is being restored', () => Object.assign(astra.app('payments'), { state: 'restoring' }), 'is restoring'],
])('%s is refused beforehand', async (_, arrange, why) => {
  arrange();
  expect(await refusalOf(member, restoreOf())).toContain(why);
});
