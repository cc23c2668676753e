import { credentialTypeLabel } from './labels.ts';
import type { Label, UserContact } from './resources.ts';

type Flag = 'true' | 'false';
type Labelled = { metadata?: { labels: Label[] } };
/** `role` tells the two ends apart within one cluster. */
type MirrorEnd = { clusterID: string; role?: 'source' | 'destination' };

/** What may be written to each collection. Astra refuses any other field. */
export type Bodies = {
  users: Labelled & {
    email: string;
    firstName?: string;
    lastName?: string;
    authProvider?: string;
    authID?: string;
    state?: string;
    isEnabled?: Flag;
  } & UserContact;
  groups: Labelled & { name: string; authProvider: 'ldap'; authID: string };
  roleBindings: Labelled & { userID?: string; groupID?: string; role: string; roleConstraints: string[] };
  credentials: Labelled & {
    name: string;
    keyType?: 'passwordHash' | 'kubeconfig' | 's3';
    /** In clear here. The client encodes each value. */
    keyStore: Record<string, string>;
    valid?: Flag;
  };
  certificates: Labelled & { cert: string; certUse: 'rootCA' | 'intermediateCA'; isSelfSigned: Flag };
  settings: Labelled & { desiredConfig: Record<string, string | number> };
  clusters: Labelled & { name: string; credentialID: string };
  managedClusters: Labelled & { id: string; defaultStorageClass?: string };
  buckets: Labelled & {
    name: string;
    credentialID: string;
    provider: string;
    bucketParameters: { s3: { serverURL: string; bucketName: string } };
  };
  apps: Labelled & {
    name?: string;
    clusterID?: string;
    namespaceScopedResources?: { namespace: string; labelSelectors?: string[] }[];
    sourceClusterID?: string;
    sourceAppID?: string;
    namespaceMapping?: { source: string; destination: string }[];
    backupID?: string;
    snapshotID?: string;
  };
  appSnaps: Labelled & { name: string };
  appBackups: Labelled & { name: string; bucketID?: string };
  /** Its numbers are strings. */
  schedules: Labelled & {
    name: string;
    granularity: string;
    enabled: Flag;
    snapshotRetention: string;
    backupRetention: string;
    bucketID?: string;
    replicate?: Flag;
  } & Partial<Record<'minute' | 'hour' | 'dayOfWeek' | 'dayOfMonth' | 'recurrenceRule', string>>;
  appMirrors: Labelled & {
    stateDesired: 'established' | 'failedOver';
    namespaceMapping?: (MirrorEnd & { namespaces: string[] })[];
    storageClasses?: (MirrorEnd & { storageClassName: string })[];
  } & Partial<Record<'sourceAppID' | 'sourceClusterID' | 'destinationAppID' | 'destinationClusterID', string>>;
  clouds: Labelled & { name: string; credentialID?: string; defaultBucketID: string };
};
export type Writable = keyof Bodies;

const VERSIONS: Record<Writable, string> = {
  users: '1.1',
  groups: '1.0',
  roleBindings: '1.1',
  credentials: '1.1',
  certificates: '1.0',
  settings: '1.0',
  clusters: '1.1',
  managedClusters: '1.0',
  buckets: '1.1',
  apps: '2.2',
  appSnaps: '1.3',
  appBackups: '1.2',
  schedules: '1.3',
  appMirrors: '1.1',
  clouds: '1.1',
};

export type Payload = {
  contentType: string;
  body(accountId: string): string;
  /** What to blank out if Astra quotes the body in an error. */
  secrets: string[];
};

/** A body with what belongs only in a create. */
export function asNew(fields: Bodies[Writable]): Bodies[Writable] {
  if (!('keyStore' in fields)) return fields;
  return { ...fields, metadata: { labels: [...(fields.metadata?.labels ?? []), credentialTypeLabel(fields.keyType)] } };
}

export function payloadOf(collection: Writable, fields: Bodies[Writable]): Payload {
  const type = `application/astra-${collection.slice(0, -1)}`;
  const clear = 'keyStore' in fields ? Object.entries(fields.keyStore) : [];
  const encoded = clear.map(([key, value]): [string, string] => [key, Buffer.from(value).toString('base64')]);
  return {
    contentType: `${type}+json`,
    body: (accountID) =>
      JSON.stringify({
        type,
        version: VERSIONS[collection],
        ...fields,
        // A copy's metadata would need timestamps and a creator too.
        ...((collection === 'appSnaps' || collection === 'appBackups') && { metadata: undefined }),
        ...(collection === 'roleBindings' && { accountID }),
        ...(encoded.length > 0 && { keyStore: Object.fromEntries(encoded) }),
      }),
    secrets: [...encoded, ...clear].flatMap(([key, value]) => (key === 'change' || !value ? [] : value)),
  };
}
