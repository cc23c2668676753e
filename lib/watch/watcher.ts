import { randomUUID } from 'node:crypto';
import { deliverNotice, Notices } from '../requests/notices.ts';
import type { Invocation, ServicesFor } from '../services.ts';

export function createWatcher(servicesFor: ServicesFor): (event: unknown, context: Invocation) => Promise<void> {
  return async (_, context) => {
    const services = servicesFor(randomUUID(), Date.now() + context.getRemainingTimeInMillis());
    for (const { key } of await services.table.due(Notices, Date.now())) await deliverNotice(services, key);
  };
}
