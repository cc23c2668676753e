import { randomUUID } from 'node:crypto';
import { ownBindings, readAccount } from '../access/account.ts';
import { forgetIdentity } from '../access/authorize.ts';
import { boundOf, sameSetting } from '../access/rebind.ts';
import { type Access, isConstrained, rank } from '../access/roles.ts';
import { appendAudit } from '../audit/trail.ts';
import type { JobOf } from '../jobs.ts';
import { Refusal } from '../refusal.ts';
import { EARLY_MS } from '../requests/running/lease.ts';
import { acquire, release, userLock } from '../requests/running/locks.ts';
import { announce } from '../requests/telling/post-once.ts';
import type { Services } from '../services.ts';
import { say } from '../slack/message.ts';
import { worded } from '../slash-command.ts';
import { type Grant, Grants, isOpen } from './grant.ts';
import { bindingIdOf, reviseGrant, takeBack } from './take-back.ts';

/** Records and tells how a grant ended, once it has been taken back. Gives that in a sentence. */
async function closeGrant(services: Services, grant: Grant): Promise<string> {
  const { astra, table, config } = services;
  const { requestId, userId, email, slackId, lent, before, raised } = grant;
  const user = await astra.get('users', userId);
  const account = user && (await readAccount(astra, user));
  const bindingId = await bindingIdOf(table, grant);
  const binding = account && ownBindings(account).find(({ id }) => id === bindingId);
  const isRestored = raised ? binding !== undefined && sameSetting(boundOf(binding), raised) : binding === undefined;
  const isStranded = isAbove(account?.access, before);
  const role = account?.access?.role ?? 'none';

  const sentences = [
    `The time-boxed ${lent.role} role of ${email} has ended.`,
    !account
      ? 'The user is no longer in Astra.'
      : isRestored
        ? 'The earlier role binding is restored.'
        : 'Someone changed the role binding meanwhile, so it was left as they set it.',
    account &&
      (isStranded
        ? `They have more than before (${role}, where they were ${before.role}).`
        : `Their role is now ${role}.`),
    isStranded &&
      'The app goes on treating that as temporary, and does not honour it, until an approved `/astra user role` sets their role.',
  ];
  const detail = sentences.filter(Boolean).join(' ');
  const state = isStranded ? 'stranded' : 'ended';
  if (grant.state !== state) {
    await announce(services, `grant-${state}/${requestId}`, slackId, say(`⏱️ ${detail}`));
    if (isStranded) await announce(services, `grant-alert/${requestId}`, config.NOTIFY_CHANNEL, say(`🚨 ${detail}`));
    const entry = {
      id: `${requestId}/${state}`,
      at: Date.now(),
      slackId,
      email,
      command: 'access request',
      requestId,
      detail: worded(detail, config.SLASH_COMMAND),
    };
    await appendAudit(table, {
      ...entry,
      outcome: isStranded ? 'needs-attention' : 'revoked',
      title: `End of the time-boxed ${lent.role} role`,
    });
    await setGrantState(services, userId, requestId, state);
  }
  await forgetIdentity(services, slackId);
  return detail;
}

export async function setGrantState(
  { table }: Services,
  userId: string,
  requestId: string,
  state: 'stranded' | 'ended',
): Promise<undefined> {
  await reviseGrant(table, { userId, requestId }, () => ({ state, ...(state === 'ended' && { endedAt: Date.now() }) }));
  return undefined;
}

/**
 * Takes the role back without waiting for anything. The grant is closed only once nothing could bring the role back: no
 * other change to the user is running, and no write is on its way. Until then it stays due, and this gives nothing.
 */
export async function endGrant(services: Services, { userId, requestId, email }: Grant): Promise<string | undefined> {
  const { table } = services;
  const holder = randomUUID();
  const isAlone = await acquire(table, [userLock(email)], holder, services.deadline);
  try {
    const grant = await table.get(Grants, userId);
    if (!isOpen(grant) || grant.requestId !== requestId) return undefined;
    await takeBack(services, grant);
    const after = await reviseGrant(table, grant, () => ({ takenBack: true }));
    return isAlone && (after?.quietAt ?? 0) <= Date.now() ? await closeGrant(services, grant) : undefined;
  } finally {
    if (isAlone) await release(table, userLock(email), holder);
  }
}

/** Ends a grant whose time is up. If it cannot now, the grant stays due and the watcher asks again in a minute. */
export async function expireGrant(services: Services, { userId, requestId }: JobOf<'revoke'>): Promise<void> {
  const { table, log } = services;
  const grant = await table.get(Grants, userId);
  if (grant?.state !== 'active' || grant.requestId !== requestId || grant.endsAt > Date.now() + EARLY_MS) return;
  const [lock, holder] = [`expiry:${userId}`, randomUUID()];
  if (!(await acquire(table, [lock], holder, services.deadline))) return;
  try {
    await endGrant(services, grant);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    log.warn('A time-boxed role could not be taken back yet', { error: error.message });
  } finally {
    await release(table, lock, holder);
  }
}

export function isAbove(now: Access | undefined, before: Access): boolean {
  if (now?.role !== before.role) return rank(now?.role) > rank(before.role);
  return isConstrained(before) && now.constraints.some((constraint) => !before.constraints.includes(constraint));
}
