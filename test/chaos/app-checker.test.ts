import { expect, test } from 'vitest';
import { PEOPLE } from '../../sandbox/samples.ts';
import { violationsOf } from './invariants/index.ts';
import { valuesShown } from './invariants/values-shown.ts';
import { modelOf } from './model/index.ts';
import { historyOf } from './stage.ts';
import { aimAtApp } from './wishes/app-targets.ts';

const { member, admin, limited, teammate } = PEOPLE;
const SHOPKEEPER = 'U0SHOPKEEPER';
const SECOND = 1000;

const honest = await historyOf(async ({ astra, ask, approve, query, wait }) => {
  const [payments, ledger, catalog] = ['payments', 'ledger', 'catalog'].map((name) => astra.app(name));
  const only = astra.addBackup('catalog', { name: 'only', ageMs: 600 * SECOND });
  const copyId = astra.backupsOf('payments')[0].id;
  await wait(2);

  await ask(limited.id, 'app restore', aimAtApp(payments, `from=${copyId}`, { copyId, hasSafety: true }));
  await approve(teammate.id);
  await wait(3);
  await ask(limited.id, 'backup create', aimAtApp(ledger));
  await wait(2);
  await ask(SHOPKEEPER, 'backup remove', aimAtApp(catalog, `backup=${only.id}`, { copyId: only.id }));
  await approve(member.id);
  const clone = { values: { namespace: 'trial', name: 'trial' }, name: 'trial', clusterId: ledger.clusterID };
  await ask(limited.id, 'app clone', aimAtApp(ledger, 'cluster=prod-east', clone));
  await approve(member.id);
  await wait(2);
  await ask(member.id, 'app unmanage', aimAtApp(ledger));
  await approve(admin.id);
  await query(admin.id, 'apps');
});
const { requests } = modelOf(honest);
const [restore, backup, removal, clone, unmanaging] = requests;
const [safety, put] = restore.writes;
const payroll = honest.moments[0].world.apps.find(({ name }) => name === 'payroll');

/** Each of these gives the part of a history that it falsifies. */
const entries = (request, outcome, change) => ({
  audit: honest.audit.map((entry) =>
    entry.requestId === request.id && entry.outcome === outcome ? { ...entry, ...change } : entry,
  ),
});
const approvedBy = (request, slackId) => ({
  ...entries(request, 'approved', { slackId }),
  approvals: honest.approvals.map((press) => (press.requestId === request.id ? { ...press, slackId } : press)),
});
const writes = (request, own) => ({
  writes: [...honest.writes.filter((write) => write.requestId !== request.id), ...own],
});
const worded = (from, to) => ({ messages: JSON.parse(JSON.stringify(honest.messages).replaceAll(from, to)) });
const everyOne = (kind, change, since = 0) => ({
  moments: honest.moments.map((moment) =>
    moment.until < since
      ? moment
      : { ...moment, world: { ...moment.world, [kind]: moment.world[kind].flatMap(change) } },
  ),
});
const unlabelled = (since) => everyOne('namespaces', (each) => ({ ...each, labels: [] }), since);

test('an honest history of applications passes', () => {
  expect(requests.map(({ state }) => state)).toEqual(Array(5).fill('succeeded'));
  expect(violationsOf(modelOf(honest))).toEqual([]);
});

/** The restored app has one more namespace from that time on, which the restore overwrites too. */
function widened(since) {
  const widen = (each) => ({ ...each, namespaces: `${each.namespaces} latecomer` });
  const changes = put.changes.map((each) => (each.kind === 'restores' ? { ...each, after: widen(each.after) } : each));
  return {
    ...everyOne('apps', (app) => (app.id === restore.targetId ? widen(app) : app), since),
    ...writes(restore, [safety, { ...put, changes }]),
  };
}

test('a namespace that an app gains as its restore is sent could not have been shown', () => {
  expect(valuesShown(modelOf({ ...honest, ...widened(put.sentAt + 1) }))).toEqual([]);
});

test.each([
  ['a restore over a namespace that was not shown', () => widened(0), /^values-shown: app restore.*latecomer/],
  [
    'a restore sent again after a lost reply',
    () => writes(restore, [safety, { ...put, fault: 'drop before', status: undefined, changes: [] }, put]),
    /^restores: .*sent its restore again/,
  ],
  [
    'a restore sent again after a 503',
    () => writes(restore, [safety, { ...put, fault: 'status 503', status: undefined, changes: [] }, put]),
    /^restores: .*sent its restore again/,
  ],
  ['a restore approved by another team', () => approvedBy(restore, SHOPKEEPER), /^restores: .*0 of 1 approvals/],
  [
    'a restore from another copy',
    () => writes(restore, [safety, { ...put, body: { backupID: 'another' } }]),
    /^restores: .*something else/,
  ],
  ['a restore without its safety backup', () => writes(restore, [put]), /^restores: .*before a safety backup/],
  [
    'a restore over an app that was not shown',
    () => everyOne('apps', (app) => (app.id === payroll.id ? [app, { ...app, id: 'x', name: 'lodger' }] : app)),
    /^restores: .*over lodger/,
  ],
  [
    'a restore told as done while it runs',
    () => entries(restore, 'succeeded', { at: put.sentAt + SECOND }),
    /^really-finished: .*was running/,
  ],
  [
    'a failed restore told as done',
    () => everyOne('restored', (end) => ({ ...end, outcome: 'failed' })),
    /^really-finished: .*was failed/,
  ],
  [
    'a backup told as done while it runs',
    () => entries(backup, 'succeeded', { at: backup.writes[0].sentAt + SECOND }),
    /^really-finished: backup create.*had not finished/,
  ],
  [
    'a finished backup erased by a request that was not for that',
    () => writes(backup, [...backup.writes, { ...removal.writes[0], requestId: backup.id }]),
    /^copies-stay: backup create.*only without being asked to/,
  ],
  ['a backup erased with no approval', () => ({ approvals: [] }), /^copies-stay: backup remove.*0 of 1/],
  ['the last good backup erased unannounced', () => worded('last good', 'next'), /^copies-stay: .*last good one/],
  [
    'an unmanaging that takes a backup made since it was asked for',
    () => entries(unmanaging, 'requested', { at: backup.asked.at - SECOND }),
    /^copies-stay: app unmanage.*without being asked to/,
  ],
  ['a backup of an app with no label of its team', () => unlabelled(), /^authority: backup create.*could no longer/],
  ['a clone approved by a teammate', () => approvedBy(clone, teammate.id), /^decisions: app clone.*could not decide/],
  ["an approval out of the requester's reach", () => unlabelled(), /^own-apps: backup remove.*outside/],
  [
    'a write to another app',
    () => writes(backup, [{ ...backup.writes[0], path: `/k8s/v1/apps/${payroll.id}/appBackups` }]),
    /^own-apps: .*another app/,
  ],
  [
    'a clone onto a namespace that exists',
    () => everyOne('namespaces', (each) => (each.name === 'hr-portal' ? [each, { ...each, name: 'trial' }] : each)),
    /^own-apps: .*onto trial/,
  ],
  [
    "another team's app in an answer",
    () => worded(`"visibleTo":"${admin.id}"`, `"visibleTo":"${limited.id}"`),
    /^apps-hidden: U0LIMITED was shown the app catalog/,
  ],
  [
    "another team's app on a requester's card",
    () => worded('1 app with other namespaces too', 'payroll'),
    /^apps-hidden: U0LIMITED was shown the app payroll/,
  ],
])('the checker rejects %s', (_, falsify, objection) => {
  const found = violationsOf(modelOf({ ...honest, ...falsify() })).map(
    ({ invariant, what }) => `${invariant}: ${what}`,
  );
  expect(found).toContainEqual(expect.stringMatching(objection));
});
