import { messageOf } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { SlackError } from '../../slack/errors.ts';
import { backOff, DAY, SECOND } from '../../time.ts';
import { type Changes, changeNamed } from '../change.ts';
import { HANDOVER_PAUSE_SECONDS, handOver } from '../passwords/hand-over.ts';
import { expiredIfLate, expiresAt, isFinal, REMINDER_MS, type Request } from '../request.ts';
import { showCopies, tellReminder } from '../telling/tell-approvers.ts';
import { showCard, tellAudit, tellOutcome, tellResultFile } from '../telling/tell-progress.ts';
import { openPlan } from './batch-store.ts';
import { Lease } from './lease.ts';
import { runRequest } from './runner.ts';

const LONGEST_PAUSE_SECONDS = 300;
/** After this many failures to tell, only the watcher comes back to it. */
const QUEUED_FAILURES = 6;
const TELLING_ENDS_MS = 3 * DAY;
/** `chat.update` allows 50 calls a minute. */
const BATCH_CARD_INTERVAL_MS = 5 * SECOND;

/**
 * Does whatever a request is due for: expiring, running, and telling people. Everything that it does is recorded with
 * the request, so it may be called at any time, any number of times, by any worker.
 */
export async function advance(services: Services, changes: Changes, id: string): Promise<void> {
  const lease = await Lease.take(services, id);
  if (!lease) return;
  try {
    for (;;) {
      const pause = await work(services, changes, lease);
      const { request } = lease;
      const soon = nextWork(request, pause.seconds);
      const dueAt = Math.min(soon, nextDeadline(request));
      if (!(await lease.release(pause.seenEvents, dueAt < Infinity ? dueAt : undefined))) continue;
      if (soon < Infinity && (request.state === 'running' || request.told.failures <= QUEUED_FAILURES)) {
        await services.enqueue({ kind: 'advance', requestId: id }, (dueAt - Date.now()) / SECOND);
      }
      return;
    }
  } catch (error) {
    if (lease.request.lease) await lease.release(Infinity, Date.now()).catch(() => {});
    throw error;
  }
}

/** For a job whose own work is recorded. If this fails the request is still due, and the watcher resumes it. */
export async function proceed(services: Services, changes: Changes, id: string): Promise<void> {
  await advance(services, changes, id).catch((error) => {
    services.log.error('A request could not be advanced', { error: messageOf(error) });
    return services.enqueue({ kind: 'advance', requestId: id }, 2).catch(() => {});
  });
}

async function work(
  services: Services,
  changes: Changes,
  lease: Lease,
): Promise<{ seconds?: number; seenEvents: number }> {
  await lease.save(expiredIfLate);
  const planned = await openPlan(services.table, changes, lease.request);
  const { description } = planned;
  const change = changeNamed(changes, lease.request.command);
  if (['approved', 'running'].includes(lease.request.state)) {
    // Nothing is written to Astra before the trail says who asked and who agreed.
    await tellAudit(services, lease, description);
    await runRequest(services, change, planned, lease, liveCard(services, lease));
  }
  const seenEvents = lease.request.events.length;

  const duties = [
    () => tellAudit(services, lease, description),
    () => showCard(services, lease, 'card'),
    () => showCard(services, lease, 'dm'),
    () => tellReminder(services, change, lease),
    () => showCopies(services, lease),
    async () => isFinal(lease.request) && handOver(services, lease),
    () => tellOutcome(services, lease, description),
    () => tellResultFile(services, lease, planned),
  ];
  let asked: number | undefined;
  for (const duty of duties) {
    await duty().catch((error) => {
      services.log.warn('Something about a request could not be told yet', { error: messageOf(error) });
      asked = Math.max(asked ?? 0, (error instanceof SlackError && error.retryAfter) || 0);
    });
  }
  const failures = asked === undefined ? 0 : lease.request.told.failures + 1;
  if (failures !== lease.request.told.failures) await lease.note({ failures });
  return {
    seenEvents,
    ...(asked !== undefined && { seconds: Math.max(asked, backOff(failures, LONGEST_PAUSE_SECONDS)) }),
  };
}

/** Ticks the card as steps begin. It is a courtesy: after one failure it stops, and the steps go on. */
function liveCard(services: Services, lease: Lease): () => Promise<void> {
  let next = 0;
  return async () => {
    if (Date.now() < next) return;
    if (lease.request.summary.parts !== undefined) next = Date.now() + BATCH_CARD_INTERVAL_MS;
    await showCard(services, lease, 'card').catch(() => {
      next = Infinity;
    });
  };
}

function nextWork(request: Request, retrySeconds: number | undefined): number {
  if (Date.now() > (request.endedAt ?? Infinity) + TELLING_ENDS_MS) return Infinity;
  const retry = Date.now() + (retrySeconds ?? Infinity) * SECOND;
  if (request.state === 'running') return request.notBefore;
  return isFinal(request) && request.seed && retrySeconds === undefined
    ? Date.now() + HANDOVER_PAUSE_SECONDS * SECOND
    : retry;
}

function nextDeadline(request: Request): number {
  if (request.state !== 'pending') return Infinity;
  const reminder = request.createdAt + REMINDER_MS;
  return request.told.reminder || reminder <= Date.now() ? expiresAt(request) : reminder;
}
