import { createHash } from 'node:crypto';
import type { Account } from './account.ts';
import type { Label, Resource, StateDetail } from './resources.ts';

export const NIL_ID = '00000000-0000-0000-0000-000000000000';
export const READ_ONLY = 'astra.netapp.io/labels/read-only/';
export const ACCOUNT_ID = stableId('account');

/** A UUID in the shape of version 4 that is always the same for one key. */
export function stableId(key: string): string {
  const hex = createHash('sha256').update(key).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

export function timestamp(at = Date.now()): string {
  return `${new Date(at).toISOString().slice(0, 19)}Z`;
}

function actorOf({ actorId, quirks }: Account): string {
  return (quirks.reportsCreator && actorId) || NIL_ID;
}

/** The fields that every new resource has. */
export function envelope(
  account: Account,
  kind: string,
  version: string,
  labels: Label[] = [],
  at = Date.now(),
): Resource {
  const now = timestamp(at);
  const createdBy = actorOf(account);
  // Node 20 gives each object that starts by spreading a plain one a shape of its own, which makes every search slow.
  return Object.assign(Object.create(null), {
    type: `application/astra-${kind}`,
    version,
    id: account.newId(),
    metadata: { labels, creationTimestamp: now, modificationTimestamp: now, createdBy },
  });
}

/** Records a change. Without `labels` all are preserved, and the read-only ones always are. */
export function touch(account: Account, { metadata }: Resource, labels?: Label[]): void {
  metadata.modificationTimestamp = timestamp();
  metadata.modifiedBy = actorOf(account);
  if (!labels) return;
  const isReadOnly = ({ name }: Label): boolean => name.startsWith(READ_ONLY);
  metadata.labels = [...(metadata.labels ?? []).filter(isReadOnly), ...labels.filter((label) => !isReadOnly(label))];
}

export function stateDetail(title: string, detail: string): StateDetail {
  return { type: `https://astra.example.com/stateDetails/${title.toLowerCase().replaceAll(' ', '-')}`, title, detail };
}
