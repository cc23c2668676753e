import {
  backendCondition,
  backendReasons,
  bucketCondition,
  certificateCondition,
  clusterCondition,
  clusterReasons,
  daysLeft,
  EXPIRY_WARNING_DAYS,
  ldapStatus,
} from '../../astra/condition.ts';
import type { Ldap } from '../../astra/ldap.ts';
import type { Bucket, Certificate, Cluster, StorageBackend } from '../../astra/resources.ts';
import type { Condition } from '../../condition.ts';
import { quote } from '../../slack/tokens.ts';
import { formatDay } from '../../time.ts';
import { count } from '../../words.ts';

/** Something that is not as it should be, and what to do about it. */
export type Finding = { condition: Condition; kind: string; name: string; problem: string; advice: string };

const because = (problem: string, reasons: string[]): string => [`${problem}.`, ...reasons].join(' ');

export function clusterFinding(cluster: Cluster): Finding | undefined {
  const { name, state, managedState, protectionState } = cluster;
  const condition = clusterCondition(cluster);
  const finding = (problem: string, advice: string): Finding => ({
    condition,
    kind: 'Cluster',
    name,
    problem: because(problem, clusterReasons(cluster)),
    advice,
  });
  if (condition === 'good') return undefined;
  if (condition === 'busy')
    return finding(`is ${state === 'running' ? managedState : state}`, 'Wait for Astra to finish.');
  if (state !== 'running')
    return finding(
      state === 'failed' ? 'has failed' : `is ${state || 'unknown'}`,
      cluster.credentialID
        ? `Check that Astra can reach its API server. If its kubeconfig has expired, use \`/astra cluster rotate ${quote(name)}\`.`
        : 'Check that Astra can reach its API server, and that its credentials are still valid.',
    );
  if (managedState === 'unmanaged')
    return finding('is not managed', `Protect it with \`/astra cluster manage ${quote(name)}\`.`);
  if (managedState !== 'managed')
    return finding(
      'cannot be managed',
      `Fix that in the cluster, or drop it with \`/astra cluster remove ${quote(name)}\`.`,
    );
  return finding(
    protectionState === 'partial' ? 'is only partly protected' : 'is at risk',
    'Give it a default storage class and a snapshot class that Astra supports.',
  );
}

export function bucketFinding(bucket: Bucket): Finding | undefined {
  const condition = bucketCondition(bucket);
  if (condition === 'good') return undefined;
  const advice =
    condition === 'busy'
      ? 'Wait for Astra to finish.'
      : "Backups to it will fail. Check that it exists, and its keys, in Astra's bucket settings.";
  return {
    condition,
    kind: 'Bucket',
    name: bucket.name,
    problem: because(
      bucket.state === 'failed' ? 'has failed' : `is ${bucket.state || 'in an unknown state'}`,
      bucket.stateDetails,
    ),
    advice,
  };
}

export function backendFinding(backend: StorageBackend): Finding | undefined {
  const condition = backendCondition(backend);
  if (condition === 'good') return undefined;
  const problem = ['normal', ''].includes(backend.healthState)
    ? `is ${backend.state || 'in an unknown state'}`
    : `reports ${backend.healthState} health`;
  const advice = 'Check the storage system, and its credentials in Astra.';
  return {
    condition,
    kind: 'Backend',
    name: backend.backendName,
    problem: because(problem, backendReasons(backend)),
    advice,
  };
}

export function certificateFinding(certificate: Certificate): Finding | undefined {
  const condition = certificateCondition(certificate);
  if (condition !== 'bad' && condition !== 'warn') return undefined;
  const about = { condition, kind: 'Certificate', name: certificate.cn };
  if (condition === 'warn' && !(daysLeft(certificate) <= EXPIRY_WARNING_DAYS)) {
    const problem = `is ${certificate.trustState || 'in an unknown state'}.`;
    return { ...about, problem, advice: 'Have an admin check in Astra whether it is trusted.' };
  }
  const days = Math.floor(daysLeft(certificate));
  const when = condition === 'bad' ? 'expired' : `expires ${days > 0 ? `in ${count(days, 'day')}` : 'within a day'},`;
  const problem = `${when} on ${formatDay(certificate.expiryTimestamp)}.`;
  return { ...about, problem, advice: 'Have an admin add its successor to Astra.' };
}

/** Without the host or Astra's reasons, which are for admins. */
export function ldapFinding(ldap: Ldap): Finding | undefined {
  const { condition, word } = ldapStatus(ldap);
  if (condition === 'good' || condition === 'idle') return undefined;
  const advice =
    word === 'disabled'
      ? 'An admin can turn it on with `/astra ldap enable`.'
      : 'An admin can look into it with `/astra ldap`.';
  return { condition, kind: 'LDAP', name: 'sign-in', problem: `is ${word}.`, advice };
}
