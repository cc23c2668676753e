import { describe, expect, test } from 'vitest';
import { admin, admin2, astra, limited, member, read, writes } from '../../support/app.ts';
import { approve, change, refusalOf, request, states } from '../../support/changes.ts';

describe('backup remove', () => {
  const only = () => astra.addBackup('catalog', { name: 'only' });

  test("says when it takes an app's last good backup", async () => {
    only();
    astra.addBackup('catalog', { name: 'shaky', hookState: 'failed' });
    expect(read(await request(member, 'backup remove catalog backup=only'))).toContain('last good backup of catalog');
    expect(read(await request(member, 'backup remove catalog backup=shaky'))).not.toContain('last good');
  });

  test('does not run once its backup has become the last', async () => {
    only();
    astra.addBackup('catalog', { name: 'other' });
    const cards = [
      await request(member, 'backup remove catalog backup=only'),
      await request(member, 'backup remove catalog backup=other'),
    ];
    for (const card of cards) await approve(admin, card);
    expect(read(cards[1])).toContain('has become the last good backup');
    expect(astra.backupsOf('catalog')).toMatchObject([{ name: 'other' }]);
  });

  test('is refused beforehand while its bucket keeps it', async () => {
    only();
    for (const bucket of astra.state.buckets) bucket.retentionTime = 86_400;
    expect(await refusalOf(member, 'backup remove catalog backup=only')).toContain('from being deleted for');
  });
});

test('schedule remove says how many copies may go with it', async () => {
  const [{ id }] = astra.schedulesOf('payments');
  expect(read(await request(member, `schedule remove payments schedule=${id}`))).toContain(
    'It now has 14 backups and 2 snapshots. Astra does not say whether they outlive it.',
  );
});

describe('app unmanage', () => {
  test('shows what goes with it, and does not run if that has grown', async () => {
    const card = await request(admin, 'app unmanage payments');
    const [backups, snapshots] = [astra.backupsOf('payments').length, astra.snapshotsOf('payments').length];
    expect(read(card)).toContain(`What is erased: ${backups} backups, ${snapshots} snapshots and 1 schedule`);
    astra.addBackup('payments');
    await approve(admin2, card);
    expect([await states(), writes()]).toEqual([['rolled-back'], []]);
  });

  test('is refused for a replicated app', async () => {
    expect(await refusalOf(admin, 'app unmanage prod-east/hr-portal')).toContain('is replicated');
  });

  test('works on an Astra without replication', async () => {
    astra.quirks.service = true;
    expect(await change(admin, 'app unmanage warehouse', {}, admin2)).toContain('Done.');
  });
});

describe('app clone', () => {
  test.each([
    ['app clone ledger cluster=prod-east namespace=hr-portal', member],
    ['app clone ledger cluster=prod-east namespace=payments-api', limited],
    ['app clone ledger cluster=prod-east namespace=payments-db', member],
  ])('never goes onto an existing namespace: %s', async (command, person) => {
    astra.quirks.occupiedNamespace = 'overwritten';
    expect(await refusalOf(person, command)).toContain('never goes onto an existing namespace');
  });

  test('nor onto a hidden one, which a constrained member cannot find out by asking', async () => {
    astra.quirks.occupiedNamespace = 'overwritten';
    const card = await request(limited, 'app clone ledger cluster=prod-east namespace=hr-portal name=test');
    expect(read(card)).toContain('Waiting for 1 approval');
    await approve(member, card);
    expect([await states(), writes()]).toEqual([['rolled-back'], []]);
  });

  test('nor onto one that appears while it waits for approval', async () => {
    const card = await request(limited, 'app clone payments cluster=prod-east namespace=test');
    expect(read(card)).toContain('payments-api → test-payments-api, payments-db → test-payments-db');
    astra.addApp({ name: 'other', namespaces: ['test-payments-db'] });
    await approve(member, card);
    expect([await states(), writes()]).toEqual([['rolled-back'], []]);
  });

  test('from a backup of an app with one namespace takes the name as it is', async () => {
    const [{ id }] = astra.backupsOf('ledger');
    await change(member, `app clone ledger from=${id} cluster=prod-west namespace=ledger-test`);
    expect(astra.app('prod-west/ledger-test')).toMatchObject({ backupID: id, namespaces: ['ledger-test'] });
  });

  test('that fails names what is left on the cluster', async () => {
    astra.failNext({ what: 'clone' });
    expect(await change(member, 'app clone ledger cluster=prod-east namespace=test')).toContain(
      'delete test on prod-east',
    );
    expect(await states()).toEqual(['needs-attention']);
  });

  test('warns of a cloud with no default bucket', async () => {
    expect(read(await request(limited, 'app clone ledger cluster=eks-analytics namespace=test'))).toContain(
      'needs a default bucket',
    );
  });
});

describe('app manage', () => {
  test('is undone where Astra cannot discover the app', async () => {
    astra.failNext({ what: 'discovery' });
    await change(limited, 'app manage prod-east namespaces=payments-api name=gateway');
    expect([await states(), astra.app('gateway')?.state ?? 'deleting']).toEqual([['rolled-back'], 'deleting']);
  });

  test('refuses a name that the cluster has', async () => {
    expect(await refusalOf(limited, 'app manage prod-east namespaces=payments-api name=ledger')).toContain(
      'already has an app named',
    );
  });
});

describe('what to know first', () => {
  const volume = () => astra.state.volumes.find(({ appsUsing }) => appsUsing?.includes(astra.app('payments').id));

  test.each([
    ['ontap-nas-economy', () => Object.assign(volume(), { storageClass: 'ontap-nas-economy' })],
    [
      'resources of the whole cluster',
      () => Object.assign(astra.app('payments'), { clusterScopedResources: [{ GVK: { kind: 'ClusterRole' } }] }),
    ],
  ])('a restore warns of %s', async (warning, arrange) => {
    arrange();
    expect(read(await request(member, 'app restore payments from=before-upgrade'))).toContain(warning);
  });

  test.each([
    'backup create payments',
    'snapshot create payments',
    'app clone ledger cluster=prod-east namespace=test',
    'app manage prod-east namespaces=default',
  ])('an expired licence refuses %s', async (command) => {
    astra.setLicenseEnd(Date.now() - 1000);
    expect(await refusalOf(member, command)).toContain('license ended');
  });

  test('a backup needs an available bucket', async () => {
    for (const bucket of astra.state.buckets) bucket.state = 'failed';
    expect(await refusalOf(member, 'backup create payments')).toContain('no available bucket');
  });
});
