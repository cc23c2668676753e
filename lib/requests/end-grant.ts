import { randomUUID } from 'node:crypto';
import { ownBindings, readAccount } from '../access/account.ts';
import { forgetIdentity } from '../access/authorize.ts';
import { type Grant, Grants, isOpen } from '../access/grants.ts';
import { boundOf, ChangedMeanwhile, rebind, sameSetting } from '../access/rebind.ts';
import { type Access, isConstrained, rank } from '../access/roles.ts';
import type { AstraClient } from '../astra/client.ts';
import { makerOf } from '../astra/labels.ts';
import type { RoleBinding } from '../astra/resources.ts';
import type { JobOf } from '../jobs.ts';
import { Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { say } from '../slack/message.ts';
import { appendAudit } from './audit.ts';
import { EARLY_MS } from './lease.ts';
import { acquire, release, userLock } from './locks.ts';
import { announce } from './notices.ts';
import { removeIfPresent } from './step.ts';

const lentSetting = ({ lent }: Grant): { role: string; roleConstraints: string[] } => ({
  role: lent.role,
  roleConstraints: lent.constraints,
});

function bindingOf(grant: Grant, bindings: RoleBinding[]): RoleBinding | undefined {
  return bindings.find((binding) =>
    grant.raised ? binding.id === grant.raised.id : makerOf(binding) === grant.requestId,
  );
}

/** The grant's binding, while it is still exactly as the grant set it. */
export async function lentBinding(astra: AstraClient, grant: Grant): Promise<RoleBinding | undefined> {
  const binding = bindingOf(grant, await astra.list('roleBindings', { where: ['userID', 'eq', grant.userId] }));
  return binding && sameSetting(boundOf(binding), lentSetting(grant)) ? binding : undefined;
}

/** Puts back exactly what was there, and says whether it did. A binding that someone else has changed is theirs, and is left. */
export async function takeBack(astra: AstraClient, grant: Grant): Promise<boolean> {
  const binding = await lentBinding(astra, grant);
  try {
    if (binding && grant.raised) await rebind(astra, binding.id, lentSetting(grant), grant.raised);
    else if (binding) await removeIfPresent({ astra }, 'roleBindings', binding.id);
    return binding !== undefined;
  } catch (error) {
    if (error instanceof ChangedMeanwhile) return false;
    throw error;
  }
}

/** Records and tells how a grant ended, once it has been taken back. Gives that in a sentence. */
export async function closeGrant(services: Services, grant: Grant): Promise<string> {
  const { astra, table, config } = services;
  const { requestId, userId, email, slackId, lent, before, raised } = grant;
  const user = await astra.get('users', userId);
  const account = user && (await readAccount(astra, user));
  const binding = account && bindingOf(grant, ownBindings(account));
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
    isStranded && 'The app goes on treating that as borrowed until an approved `/astra user role` settles it.',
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
      detail,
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
  await table.update(Grants, userId, (grant) =>
    isOpen(grant) && grant.requestId === requestId
      ? { ...grant, state, ...(state === 'ended' && { endedAt: Date.now() }) }
      : grant,
  );
  return undefined;
}

/** Ends a grant whose time is up. If it cannot now, the grant stays due and the watcher asks again in a minute. */
export async function expireGrant(services: Services, { userId, requestId }: JobOf<'revoke'>): Promise<void> {
  const { table, astra, log } = services;
  const due = async (): Promise<Grant | undefined> => {
    const grant = await table.get(Grants, userId);
    return grant?.state === 'active' && grant.requestId === requestId && grant.endsAt <= Date.now() + EARLY_MS
      ? grant
      : undefined;
  };
  const email = (await due())?.email;
  const holder = randomUUID();
  if (!email || !(await acquire(table, [userLock(email)], holder, services.deadline))) return;
  try {
    const grant = await due();
    if (grant) await takeBack(astra, grant).then(() => closeGrant(services, grant));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    log.warn('A time-boxed role could not be taken back yet', { error: error.message });
  } finally {
    await release(table, userLock(email), holder);
  }
}

export function isAbove(now: Access | undefined, before: Access): boolean {
  if (now?.role !== before.role) return rank(now?.role) > rank(before.role);
  return isConstrained(before) && now.constraints.some((constraint) => !before.constraints.includes(constraint));
}
