import { readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Identities } from '../../lib/access/authorize.ts';
import { Censuses, CensusParts } from '../../lib/access/census.ts';
import { LinkIndexes } from '../../lib/access/link-index.ts';
import { LinkedAccounts, Links } from '../../lib/access/links.ts';
import { Subscriptions } from '../../lib/access/subscriptions.ts';
import { Audit } from '../../lib/audit/trail.ts';
import { decode } from '../../lib/aws/items.ts';
import { createSealer } from '../../lib/aws/sealing.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { changesIn } from '../../lib/commands/query.ts';
import { Grants } from '../../lib/grants/grant.ts';
import { Job, readJob } from '../../lib/jobs.ts';
import { Ledgers } from '../../lib/requests/deciding/ledger.ts';
import { Choices } from '../../lib/requests/forms/choices.ts';
import { Drafts } from '../../lib/requests/forms/open-form.ts';
import { Envelopes } from '../../lib/requests/passwords/reveal.ts';
import { Requests } from '../../lib/requests/request.ts';
import { openPlan, Plans, partsEnded, ResultPages } from '../../lib/requests/running/batch-store.ts';
import { Locks } from '../../lib/requests/running/locks.ts';
import { Notices } from '../../lib/requests/telling/post-once.ts';
import { Alerts } from '../../lib/watch/apps/alerts.ts';
import { Dispatches } from '../../lib/watch/apps/dispatch.ts';
import { Readings } from '../../lib/watch/apps/readings.ts';
import { Expiries } from '../../lib/watch/certificates.ts';
import { Heartbeats } from '../../lib/watch/heartbeat.ts';
import { Setting } from '../../lib/watch/ldap-setting.ts';
import { Snapshots, Sync } from '../../lib/watch/ldap-sync.ts';
import { Blindness, Leavers } from '../../lib/watch/leavers.ts';
import { Newest } from '../../lib/watch/notifications.ts';
import { subject } from '../../lib/watch/observe.ts';
import { Reach } from '../../lib/watch/reachability.ts';
import { Troubles } from '../../lib/watch/troubles.ts';
import { Claims } from '../../lib/worker/once.ts';
import { contentOf } from '../../sandbox/aws/table.ts';
import { setClock } from '../../sandbox/clock.ts';
import { astra, aws, owner, sandbox, slack } from '../support/app.ts';

const KINDS = [
  Identities,
  Grants,
  Links,
  LinkedAccounts,
  Claims,
  Audit,
  Choices,
  Drafts,
  Ledgers,
  Locks,
  Notices,
  Requests,
  Plans,
  ResultPages,
  Envelopes,
  Heartbeats,
  Snapshots,
  Readings,
  Subscriptions,
  Dispatches,
  LinkIndexes,
  Censuses,
  CensusParts,
];
const SUBJECTS = [
  Expiries,
  Setting,
  Sync,
  Newest,
  Reach,
  Alerts,
  Leavers,
  Blindness,
  ...['clusters', 'buckets', 'backends'].map((id) => subject(id, Troubles)),
];
const changes = changesIn(catalogue);

const folder = new URL('../fixtures/', import.meta.url);
const fixtures = readdirSync(folder)
  .filter((name) => name.endsWith('.json'))
  .map((name) => ({ name, ...JSON.parse(readFileSync(new URL(name, folder), 'utf8')) }));
const under = (items, start) => items.filter(({ pk }) => pk.S.startsWith(start));
const requestsIn = (items) => under(items, 'request#').map((item) => JSON.parse(contentOf(item)));

test('the fixtures hold every kind of item and job', () => {
  const items = fixtures.flatMap((fixture) => fixture.items);
  const starts = [...KINDS.map(({ name }) => `${name}#`), ...SUBJECTS.map(({ id }) => `watch#${id}`), 'rate#'];
  expect(starts.filter((start) => under(items, start).length === 0)).toEqual([]);
  expect(new Set(fixtures.flatMap(({ jobs }) => jobs.map(({ kind }) => kind)))).toEqual(
    new Set(Job.options.map(({ shape }) => shape.kind.value)),
  );
});

describe.each(fixtures)('$name', ({ at, sealingSecret, items, jobs }) => {
  let before = 0;
  beforeEach(() => {
    before = Date.now();
    setClock(at);
  });
  afterEach(() => setClock(before));

  test('every item opens whole', () => {
    for (const item of items.filter(({ pk }) => !pk.S.startsWith('rate#'))) {
      const kind =
        KINDS.find(({ name }) => item.pk.S.startsWith(`${name}#`)) ??
        SUBJECTS.find(({ id }) => item.pk.S === `watch#${id}`).kind;
      expect(decode({ ...kind, expires: undefined }, item), item.pk.S).toMatchObject(JSON.parse(contentOf(item)));
    }
  });

  test('every job opens whole', () => {
    for (const { v, ...job } of jobs) expect(readJob({ v, ...job })).toMatchObject(job);
  });

  test('every plan still means the steps that its approver was shown', async () => {
    const requests = requestsIn(items);
    const table = { get: async (kind, [id]) => decode(kind, under(items, `${kind.name}#${id}`)[0]) };
    for (const request of requests) {
      const { parts } = await openPlan(table, changes, request);
      const { steps } = parts[partsEnded(request)] ?? parts.at(-1);
      expect(steps.map(({ title }) => title)).toEqual(request.journal.steps.map(({ title }) => title));
    }
    expect(new Set(requests.map(({ command }) => command)).size).toBeGreaterThanOrEqual(21);
  });

  test('every sealed value opens, for its own purpose only', async () => {
    const sealer = createSealer({ getSecretValue: async () => ({ SecretString: sealingSecret }) }, 'seal');
    const sealed = [
      ...requestsIn(items).flatMap(({ id, secrets, seed }) => [
        [secrets, id],
        [seed, id],
      ]),
      ...under(items, 'password#').map((item) => [
        JSON.parse(contentOf(item)).sealed,
        `${item.pk.S.split('#')[1]}/${item.sk.S}`,
      ]),
      ...jobs.map((job) => [job.sealed, job.requestId]),
    ].filter(([value]) => value);
    expect(sealed.length).toBeGreaterThan(5);
    for (const [value, purpose] of sealed) {
      expect(await sealer.open(value, purpose)).not.toBe('');
      await expect(sealer.open(value, 'another')).rejects.toThrow();
    }
  });

  test("this release's worker runs a request that was pending, with the secrets sealed then", async () => {
    const { id: requestId } = requestsIn(items).find(({ command }) => command === 'bucket add');
    await sandbox.configure({});
    aws.secrets.put('astra-chatops/seal', sealingSecret);
    for (const item of items) await sandbox.table.put(item);
    await sandbox.queue.send(
      JSON.stringify({ ...jobs.find(({ kind }) => kind === 'decide'), id: 'later', requestId, slackId: owner.id }),
    );
    await sandbox.settle();
    const stored = requestsIn(await sandbox.table.items()).find(({ id }) => id === requestId);
    expect(stored.state).toBe('succeeded');
    expect(Object.values(astra.state.keyStores).at(-1).accessKey).toBe(btoa('SAMPLECHAOSACCESSKEY'));
    // Its cards were posted in another simulated workspace.
    slack.refusals.length = 0;
    await sandbox.configure({});
  });
});

test('an item of a later format is refused by name, not misread', () => {
  const [item] = under(fixtures[0].items, 'request#');
  expect(() => decode(Requests, { ...item, v: { N: '2' } })).toThrow('has format 2');
});
