import * as z from 'zod';
import { details, flag, id, labels, metadata, number, reasons, reference, text, texts, word } from './fields.ts';

/** A list that guards access. Absent stays absent, and anything unreadable becomes the list that grants nothing. */
const guardList = z.array(z.string()).nullish().catch(['unreadable']);

export const User = z.object({
  id,
  email: text,
  firstName: text,
  lastName: text,
  authProvider: word,
  authID: text,
  state: word,
  isEnabled: flag,
  lastActTimestamp: text,
  metadata,
});

const filled = z.string().min(1).optional().catch(undefined);

/** What else a person may have entered about a user. Astra gives blanks for these, which it would not take back. */
export const UserContact = z.object({
  companyName: filled,
  phone: filled,
  postalAddress: z
    .record(z.string(), z.string())
    .transform((lines) => Object.entries(lines).filter(([, value]) => value))
    .transform((lines) => (lines.length > 0 ? Object.fromEntries(lines) : undefined))
    .optional()
    .catch(undefined),
});
export type UserContact = z.infer<typeof UserContact>;

export const Group = z.object({ id, name: text, authProvider: word, authID: text, metadata });

export const RoleBinding = z.object({
  id,
  userID: reference,
  groupID: reference,
  role: word,
  roleConstraints: guardList,
  metadata,
});

export const Credential = z.object({
  id,
  name: text,
  keyType: text,
  valid: word,
  validUntilTimestamp: text,
  metadata,
});

export const Certificate = z.object({
  id,
  cn: text,
  cert: text,
  certUse: text,
  expiryTimestamp: text,
  isSelfSigned: flag,
  trustState: word,
  metadata,
});

export const Notification = z.object({
  id,
  sequenceCount: number,
  eventTime: text,
  severity: word,
  summary: text,
  description: text,
  correctiveAction: text,
  source: text,
  resourceID: reference,
  resourceType: word,
  additionalResourceIDs: texts,
  visibility: guardList,
});

const settingConfig = z.record(z.string(), z.unknown()).optional().catch(undefined);
export const Setting = z.object({
  id,
  name: text,
  state: word,
  stateUnready: reasons,
  currentConfig: settingConfig,
  desiredConfig: settingConfig,
  configSchema: z
    .object({ properties: z.record(z.string(), z.unknown()) })
    .optional()
    .catch(undefined),
});

export const LdapUser = z.object({ id, email: text, firstName: text, lastName: text, cn: text, dn: text });
export const LdapGroup = z.object({ id, cn: text, dn: text });

export const Cloud = z.object({
  id,
  name: text,
  cloudType: word,
  state: word,
  stateUnready: reasons,
  credentialID: reference.optional(),
  defaultBucketID: reference.optional(),
});

export const Cluster = z.object({
  id,
  name: text,
  cloudID: reference,
  credentialID: reference,
  clusterType: word,
  clusterVersion: text,
  location: text,
  state: word,
  stateUnready: reasons,
  managedState: word,
  managedStateUnready: reasons,
  managedTimestamp: text,
  protectionState: word.transform((state) => (state === 'atrisk' ? 'atRisk' : state)),
  protectionStateDetails: details,
  tridentVersion: text,
  defaultStorageClass: reference,
  inUse: flag,
  restoreTargetSupported: word.optional(),
  defaultBucketID: reference.optional(),
  metadata,
});

export const Namespace = z.object({
  id,
  name: text,
  clusterID: reference,
  namespaceState: word,
  systemType: word,
  kubernetesLabels: labels,
});

export const StorageClass = z.object({
  id,
  name: text,
  provisioner: text,
  available: word,
  isDefault: flag,
  allowVolumeExpansion: word,
  reclaimPolicy: text,
  volumeBindingMode: text,
});

export const StorageBackend = z.object({
  id,
  backendName: text,
  backendType: word,
  backendVersion: text,
  state: word,
  stateUnready: reasons,
  managedState: word,
  healthState: word,
  healthStateUnready: reasons,
});

export const Volume = z.object({
  id,
  name: text,
  pvcName: text,
  state: word,
  size: text,
  usedPercentage: number,
  storageClass: text,
  storageBackendID: reference,
  appsUsing: texts.optional(),
  healthState: word,
});

const place = z.object({ serverURL: text, bucketName: text }).optional().catch(undefined);
export const Bucket = z.object({
  id,
  name: text,
  provider: word,
  state: word,
  stateDetails: details,
  credentialID: reference,
  /** Seconds for which a backup in it cannot be deleted. */
  retentionTime: number,
  bucketParameters: z.object({ s3: place, gcp: place, azure: place }).catch({}),
  metadata,
});

export type User = z.infer<typeof User>;
export type Group = z.infer<typeof Group>;
export type RoleBinding = z.infer<typeof RoleBinding>;
export type Credential = z.infer<typeof Credential>;
export type Certificate = z.infer<typeof Certificate>;
export type Notification = z.infer<typeof Notification>;
export type Setting = z.infer<typeof Setting>;
export type LdapUser = z.infer<typeof LdapUser>;
export type LdapGroup = z.infer<typeof LdapGroup>;
export type Cloud = z.infer<typeof Cloud>;
export type Cluster = z.infer<typeof Cluster>;
export type Namespace = z.infer<typeof Namespace>;
export type StorageClass = z.infer<typeof StorageClass>;
export type StorageBackend = z.infer<typeof StorageBackend>;
export type Volume = z.infer<typeof Volume>;
export type Bucket = z.infer<typeof Bucket>;
export type Label = { name: string; value: string };
