import { randomUUID } from 'node:crypto';
import { messageOf } from '../refusal.ts';
import type { Invocation, ServicesFor } from '../services.ts';
import { resendNotices, resumeRequests } from './resume.ts';

export function createWatcher(servicesFor: ServicesFor): (event: unknown, context: Invocation) => Promise<void> {
  return async (_, context) => {
    const services = servicesFor(randomUUID(), Date.now() + context.getRemainingTimeInMillis());
    // Each duty stands alone: Astra being down must not stop a request from expiring.
    const outcomes = await Promise.allSettled([resumeRequests(services), resendNotices(services)]);
    const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? messageOf(outcome.reason) : []));
    if (failures.length > 0) throw new Error(failures.join('; '));
  };
}
