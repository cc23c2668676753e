import { findApprovers } from '../../access/approvers.ts';
import { identify, unlessDenied } from '../../access/identify.ts';
import { groundReader } from '../../access/reach.ts';
import { idFrom } from '../../jobs.ts';
import { ignoring } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { isLasting, isUndeliverable } from '../../slack/errors.ts';
import { say } from '../../slack/message.ts';
import type { Change } from '../change.ts';
import { mayStillDecide } from '../deciding/may-decide.ts';
import { requireRequester } from '../deciding/recheck.ts';
import { approvalsOf, type Copy, expiresAt, REMINDER_MS, type Request } from '../request.ts';
import type { Lease } from '../running/lease.ts';
import { approverCard } from './draw-cards.ts';
import { announce } from './post-once.ts';

const MOST_REMINDED = 5;
const MOST_LOOKUPS = 15;

/** Reminds the channel once, and chooses who gets the card by DM. The approver who was named comes first. */
export async function tellReminder(services: Services, change: Change, lease: Lease): Promise<void> {
  const { request } = lease;
  const { id, state, createdAt, told, summary, requester, stakes } = request;
  if (state !== 'pending' || told.reminder || Date.now() < createdAt + REMINDER_MS) return;
  const line = [
    '⏰ Reminder: ',
    { bold: summary.title },
    ', from ',
    { user: requester.slackId },
    ', is still waiting for a decision. It expires ',
    { time: expiresAt(request) },
    '.',
  ];
  const channel = told.card?.channel ?? services.config.APPROVALS_CHANNEL;
  await announce(services, `reminder/${id}`, channel, say(line), told.card?.ts);

  // Nobody is called to a request that could only be denied.
  if (!(await requireRequester(services, change, request).catch(unlessDenied))) return lease.note({ reminder: true });

  const { copies = [] } = told;
  const [named] = copies;
  const first = named && (await mayDecide(services, request, named.slackId)) ? [named.slackId] : [];
  const except = [requester, stakes.beneficiary, ...approvalsOf(request)].map((party) => party?.astraId);
  const search = { enough: MOST_REMINDED, mostLookups: MOST_LOOKUPS, except, stakes };
  const { people } = await findApprovers(services, stakes.needs, search);
  const reminded = [...new Set([...first, ...people.map(({ slackId }) => slackId)])]
    .slice(0, MOST_REMINDED)
    .map((slackId): Copy => ({ slackId, why: 'reminder' }));
  await lease.note({ reminder: true, copies: [...copies, ...reminded] });
}

/** Sends the copies that are due, and brings the others up to date. One that fails holds up none of the rest. */
export async function showCopies(services: Services, lease: Lease): Promise<void> {
  const failures: unknown[] = [];
  for (const [index, copy] of (lease.request.told.copies ?? []).entries()) {
    try {
      let known = copy;
      for (const bring of [postCopy, updateCopy]) {
        const next = await bring(services, lease.request, known);
        if (next !== known) await lease.note({ copies: lease.request.told.copies?.with(index, next) });
        known = next;
      }
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** It gets its buttons by an update. If the reply to the post is lost, the app could never take them away again. */
async function postCopy(services: Services, request: Request, copy: Copy): Promise<Copy> {
  const { slackId, why, posted, dropped } = copy;
  if (posted || dropped || request.state !== 'pending') return copy;
  const { text, blocks } = approverCard(request, why, services.config.APPROVALS_CHANNEL);
  const content = { text, blocks: blocks.filter(({ type }) => type !== 'actions') };
  const place =
    (await mayDecide(services, request, slackId)) &&
    (await services.slack.post(slackId, content).catch(ignoring((error) => isUndeliverable(error, slackId))));
  if (place) return { ...copy, posted: { ...place, digest: '' } };
  if (why === 'named') await tellNotSent(services, request, slackId);
  return { ...copy, dropped: true };
}

async function updateCopy({ slack, config }: Services, request: Request, copy: Copy): Promise<Copy> {
  if (!copy.posted) return copy;
  const content = approverCard(request, copy.why, config.APPROVALS_CHANNEL);
  const digest = idFrom(JSON.stringify(content));
  if (copy.posted.digest === digest) return copy;
  await slack.update(copy.posted, content).catch(ignoring(isLasting));
  return { ...copy, posted: { ...copy.posted, digest } };
}

async function mayDecide(services: Services, request: Request, slackId: string): Promise<boolean> {
  const person = await identify(services, slackId).catch(unlessDenied);
  return person !== undefined && mayStillDecide(person, request, groundReader(services.astra));
}

/** Someone who may know nothing of Astra does not learn who has which role. */
async function tellNotSent(services: Services, { id, requester, summary }: Request, slackId: string): Promise<void> {
  if (summary.requesterFacts) return;
  const line = [
    '⚠️ ',
    { user: slackId },
    ' cannot decide ',
    { bold: summary.title },
    ', so they got no DM. The request stands, in ',
    { channel: services.config.APPROVALS_CHANNEL },
    '.',
  ];
  await announce(services, `no-approver/${id}`, requester.slackId, say(line));
}
