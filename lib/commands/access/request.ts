import * as z from 'zod';
import { describeConstraints } from '../../access/constraints.ts';
import { Access, FULL_SCOPE, rank } from '../../access/roles.ts';
import { Grants, isHonoured, isOpen } from '../../grants/grant.ts';
import { recordsGrant } from '../../grants/steps.ts';
import { Refusal } from '../../refusal.ts';
import { type Checking, defineChange } from '../../requests/change.ts';
import { choice, line, text } from '../../requests/forms/fields.ts';
import { userLock } from '../../requests/running/locks.ts';
import { formatDuration, HOUR, MINUTE, parseDuration } from '../../time.ts';
import { withArticle } from '../../words.ts';
import { findTarget, requireUnchanged, setsRole, Target } from '../users/target.ts';

const Duration = line(40)
  .transform((typed) => parseDuration(typed) ?? 0)
  .refine((ms) => ms >= 15 * MINUTE && ms <= 24 * HOUR, 'Enter 15 minutes to 24 hours, such as 30m, 2h or 1 hour.');

export const accessRequest = defineChange({
  name: 'access request',
  title: 'Request access',
  summary: 'Ask for a higher role for up to 24 hours',
  example: 'role=admin duration=2h',
  mayAsk: 'viewer',
  needs: 'admin',
  approvals: 1,
  openToConstrained: true,
  fields: z.object({
    role: choice('Role', ['member', 'admin']),
    duration: text('For how long', Duration, { placeholder: '30m, 2h, 1 hour' }),
  }),
  schema: z.object({
    user: Target,
    slackId: z.string(),
    before: Access,
    lent: Access,
    namespaces: z.string(),
    ms: z.number(),
  }),
  async plan({ role, duration }, context) {
    const { astra, person } = context;
    await requireNoGrant(context);
    const user = await findTarget(astra, person.astraId);
    const before = user.access;
    if (!before || rank(role) <= rank(before.role))
      throw new Refusal(`You are already ${withArticle(person.role)}. Ask for a higher role than that.`);
    // Taking the role back would delete their only binding, and with it the user.
    if (user.bindings.length === 0 && user.authProvider !== 'ldap')
      throw new Refusal('You have no role binding of your own to raise. Ask for one with `/astra user role`.');
    // A higher role does not widen a person's namespaces, except that admins have them all.
    const lent = { role, constraints: role === 'admin' ? [FULL_SCOPE] : before.constraints };
    return {
      user,
      slackId: person.slackId,
      before,
      lent,
      ms: duration,
      namespaces: await describeConstraints(astra, lent.constraints, Infinity),
    };
  },
  check: ({ user }, context) => Promise.all([requireNoGrant(context), requireUnchanged(context.astra, user)]),
  describe: ({ user, before, lent, namespaces, ms }) => ({
    title: `Make ${user.email} ${lent.role} for ${formatDuration(ms)}`,
    target: user.email,
    facts: [
      ['Role', `${before.role} → ${lent.role}, then back`],
      ['Duration', `${formatDuration(ms)} from approval`],
      ['Namespaces', namespaces],
    ],
    warnings: [
      "In this app a time-boxed role cannot approve, skip an approval or extend itself. In Astra's own interface it is a real role, and what is done with it there stays done.",
    ],
    locks: [userLock(user.email)],
    afterwards: '`/astra whoami` shows the time left, and `/astra access revoke` ends it early.',
  }),
  steps: ({ user, slackId, before, lent, ms }) => [
    recordsGrant({ userId: user.id, email: user.email, slackId, lent, before, raised: user.bindings[0] }, ms),
    setsRole(user, lent),
  ],
});

async function requireNoGrant({ services, person, requestId }: Checking): Promise<void> {
  const grant = await services.table.get(Grants, person.astraId);
  if (grant && grant.requestId === requestId) {
    if (isHonoured(grant)) return;
    throw new Refusal('The role was ended, or its time ran out, before Astra had given it. Ask again.');
  }
  if (!isOpen(grant)) return;
  throw new Refusal(
    'You already have a time-boxed role, which cannot be extended or added to. Ask again once it has ended, or end it with `/astra access revoke`.',
  );
}
