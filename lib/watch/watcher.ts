import { randomUUID } from 'node:crypto';
import { readLdap } from '../astra/ldap.ts';
import { watchGrants } from '../grants/watch.ts';
import { messageOf, Refusal } from '../refusal.ts';
import type { Invocation, Services, ServicesFor } from '../services.ts';
import { watchApps } from './apps/alerts.ts';
import { reviewSubscriptions } from './apps/review.ts';
import { watchCertificates } from './certificates.ts';
import { watchLdapSetting } from './ldap-setting.ts';
import { watchLdapSync } from './ldap-sync.ts';
import { watchLeavers } from './leavers.ts';
import { watchNotifications } from './notifications.ts';
import { createPulse } from './pulse.ts';
import { watchReachability } from './reachability.ts';
import { resendNotices, resumeRequests } from './resume.ts';
import { watchBackends, watchBuckets, watchClusters } from './troubles.ts';

type Duty = (services: Services) => Promise<void>;

const ASTRA_DUTIES: Duty[] = [
  watchLdap,
  watchClusters,
  watchBuckets,
  watchBackends,
  watchCertificates,
  watchNotifications,
  watchApps,
];
const DUTIES: Duty[] = [resumeRequests, resendNotices, watchGrants, reviewSubscriptions, watchLeavers];

export function createWatcher(servicesFor: ServicesFor): (event: unknown, context: Invocation) => Promise<void> {
  const pulse = createPulse();
  return async (_, context) => {
    const services = servicesFor(randomUUID(), Date.now() + context.getRemainingTimeInMillis());
    const readAt = Date.now();
    const reading = failuresOf(ASTRA_DUTIES, services);
    const outage = reading.then((failed) => (failed.length === ASTRA_DUTIES.length ? failed[0] : undefined));
    const failures = await failuresOf(
      [...DUTIES, async () => judgeAstra(services, readAt, await reading), () => pulse(services, outage)],
      services,
    );
    if (failures.length > 0) throw new Error(failures.map(messageOf).join('; '));
  };
}

/** Each duty stands alone: one collection failing must not hide another's news, or stop a request from expiring. */
async function failuresOf(duties: Duty[], services: Services): Promise<unknown[]> {
  const outcomes = await Promise.allSettled(duties.map((duty) => duty(services)));
  return outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
}

/** Astra failing is news for the channel. Anything else is the app failing, and is thrown for the alarm. */
async function judgeAstra(services: Services, readAt: number, failures: unknown[]): Promise<void> {
  const refusals = failures.filter((failure) => failure instanceof Refusal);
  for (const { message } of refusals) services.log.warn('Part of Astra could not be read', { error: message });
  const own = failures.find((failure) => !(failure instanceof Refusal));
  if (own) throw own;
  await watchReachability(services, readAt, refusals.length === ASTRA_DUTIES.length ? refusals[0]?.message : undefined);
}

async function watchLdap(services: Services): Promise<void> {
  const readAt = Date.now();
  const ldap = await readLdap(services.astra);
  if (!ldap) return;
  await watchLdapSetting(services, ldap, readAt);
  await watchLdapSync(services);
}
