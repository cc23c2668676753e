import type { Account } from '../account.ts';
import { envelope, stateDetail } from '../envelope.ts';
import { addCredential } from '../key-stores.ts';
import type { Bucket, StorageBackend } from '../resources.ts';

const GIB = 2 ** 30;

function addBackend(
  account: Account,
  backendName: string,
  ip: string,
  fields: Partial<StorageBackend>,
): StorageBackend {
  const backend = {
    ...envelope(account, 'storageBackend', '1.3'),
    backendName,
    backendType: 'ontap',
    backendVersion: '9.14.1',
    backendCredentialsName: `${backendName}-admin`,
    state: 'running',
    stateUnready: [],
    ontap: { backendManagementIP: ip, managementIPs: [ip] },
    ...fields,
  };
  account.state.storageBackends.push(backend);
  return backend;
}

function addVolume(account: Account, backend: StorageBackend, pvcName: string, gib: number, percent: number): void {
  const resource = envelope(account, 'volume', '1.2');
  account.state.volumes.push({
    ...resource,
    name: `pvc-${resource.id}`,
    pvcName,
    state: 'ready',
    size: `${gib} GiB`,
    total: gib * GIB,
    used: Math.round((gib * GIB * percent) / 100),
    usedPercentage: percent,
    storageClass: 'ontap-gold',
    appsUsing: [],
    storageBackendID: backend.id,
    ...(backend.healthState && { healthState: 'normal', healthStateDetails: [] }),
  });
}

function addBucket(account: Account, name: string, provider: string, fields: Partial<Bucket> = {}): void {
  const secrets = { accessKey: 'sample-access-key', accessSecret: 'sample-access-secret' };
  const credential = addCredential(account, { name: `${name}-keys`, keyType: 's3', valid: 'true' }, secrets);
  account.state.buckets.push({
    ...envelope(account, 'bucket', '1.2'),
    name,
    credentialID: credential.id,
    provider,
    state: 'available',
    stateDetails: [],
    bucketParameters: { s3: { serverURL: 's3.example.com', bucketName: `sample-${name}` } },
    ...fields,
  });
}

export function seedStorage(account: Account): void {
  const managed = { managedState: 'managed', protectionState: 'protected' };
  const east = addBackend(account, 'ontap-east', '192.0.2.10', { ...managed, healthState: 'normal' });
  // An older backend answers in another case, without the health and management fields or labels.
  const west = addBackend(account, 'ontap-west', '192.0.2.20', {
    version: '1.0',
    backendType: 'ONTAP',
    backendVersion: '9.9.1',
    state: 'Running',
    health: 'Not applicable',
    location: 'west',
  });
  delete west.metadata.labels;
  addBackend(account, 'ontap-dr', '192.0.2.30', {
    ...managed,
    state: 'failed',
    stateUnready: ['The management interface does not answer'],
    healthState: 'critical',
    healthStateUnready: ['One node is down'],
  });

  addVolume(account, east, 'data-payments-db-0', 200, 64);
  addVolume(account, east, 'uploads-hr-portal', 50, 31);
  addVolume(account, west, 'data-checkout-0', 100, 78);
  addVolume(account, west, 'index-catalog-0', 20, 12);

  addBucket(account, 'backups-east', 'ontap-s3');
  addBucket(account, 'backups-west', 'storagegrid-s3');
  addBucket(account, 'archive', 'generic-s3', {
    state: 'failed',
    stateDetails: [stateDetail('Access denied', 'The object store refused the access key.')],
  });
}
