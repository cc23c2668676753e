import type { Condition } from '../condition.ts';
import { DAY } from '../time.ts';
import type { Ldap } from './ldap.ts';
import type { Bucket, Certificate, Cluster, StorageBackend } from './resources.ts';

export const EXPIRY_WARNING_DAYS = 30;

export function stateCondition(state: string): Condition {
  if (['running', 'available', 'discovered'].includes(state)) return 'good';
  if (['pending', 'discovering', 'provisioning', 'managing', 'deleting'].includes(state)) return 'busy';
  return ['failed', 'removed', 'error'].includes(state) ? 'bad' : 'warn';
}

export function clusterCondition({ state, managedState, protectionState }: Cluster): Condition {
  if (stateCondition(state) !== 'good') return stateCondition(state);
  if (managedState === 'managed') return protectionState === 'full' ? 'good' : 'warn';
  return managedState === 'unmanaged' ? 'idle' : stateCondition(managedState);
}

export function clusterReasons(cluster: Cluster): string[] {
  const protection = cluster.managedState === 'managed' ? cluster.protectionStateDetails : [];
  return [...new Set([...cluster.stateUnready, ...cluster.managedStateUnready, ...protection])];
}

export function bucketCondition({ state }: Bucket): Condition {
  return stateCondition(state);
}

export function backendCondition({ state, healthState }: StorageBackend): Condition {
  if (healthState === 'critical' || stateCondition(state) === 'bad') return 'bad';
  return healthState === 'warning' ? 'warn' : stateCondition(state);
}

export function backendReasons({ stateUnready, healthStateUnready }: StorageBackend): string[] {
  return [...new Set([...stateUnready, ...healthStateUnready])];
}

/** With a fraction, and 0 or less once it has expired. NaN where Astra gives no date. */
export function daysLeft({ expiryTimestamp }: Certificate): number {
  return (Date.parse(expiryTimestamp) - Date.now()) / DAY;
}

export function certificateCondition(certificate: Certificate): Condition {
  if (certificate.trustState === 'expired' || daysLeft(certificate) <= 0) return 'bad';
  if (daysLeft(certificate) <= EXPIRY_WARNING_DAYS) return 'warn';
  return certificate.trustState === 'trusted' ? 'good' : 'idle';
}

export function ldapStatus({ state, host, enabled }: Ldap): { condition: Condition; word: string } {
  if (state === 'error') return { condition: 'bad', word: 'failing' };
  if (state === 'pending') return { condition: 'busy', word: 'being applied' };
  if (!host) return { condition: 'idle', word: 'not configured' };
  return enabled ? { condition: 'good', word: 'connected' } : { condition: 'warn', word: 'disabled' };
}
