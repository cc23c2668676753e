import * as z from 'zod';
import { forgetIdentity } from '../../access/authorize.ts';
import { describeConstraints } from '../../access/constraints.ts';
import { Denied } from '../../access/identify.ts';
import { atLeast, isConstrained } from '../../access/roles.ts';
import { selectUser } from '../../astra/users.ts';
import { endGrant, isAbove } from '../../grants/end.ts';
import { type Grant, Grants, isOpen } from '../../grants/grant.ts';
import { lentBindings, reviseGrant, takeBack } from '../../grants/take-back.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { grantLock } from '../../requests/running/locks.ts';
import type { Services } from '../../services.ts';
import { findTarget } from '../users/target.ts';
import { userField } from '../users/user-fields.ts';

const Plan = z.object({
  userId: z.string(),
  email: z.string(),
  lentBy: z.string(),
  role: z.string(),
  before: z.string(),
  /** What their own binding goes back to, where a group gives them more. */
  bound: z.string().optional(),
  namespaces: z.string().optional(),
  own: z.boolean(),
});
type Plan = z.infer<typeof Plan>;

export const accessRevoke = defineChange({
  name: 'access revoke',
  title: 'Revoke access',
  summary: "End a time-boxed role early: your own or, as an admin, anyone's",
  mayAsk: 'viewer',
  needs: 'admin',
  approvals: 0,
  openToConstrained: true,
  selfService: true,
  fields: z.object({ user: userField() }),
  prefill: async ({ person }) => ({ ...((person.borrowedUntil || person.withheld) && { user: person.astraId }) }),
  schema: Plan,
  async plan(input, { astra, services, person }) {
    const { id, email } = await selectUser(astra, input.user);
    const own = id === person.astraId;
    if (!own && (!atLeast(person.role, 'admin') || isConstrained(person)))
      throw new Denied("Only an admin can end someone else's time-boxed role.");
    const grant = await services.table.get(Grants, id);
    if (!isOpen(grant)) throw new Refusal(`${email} has no time-boxed role.`);
    return {
      userId: id,
      email: grant.email,
      lentBy: grant.requestId,
      role: grant.lent.role,
      before: grant.before.role,
      bound: grant.raised?.role === grant.before.role ? undefined : grant.raised?.role,
      namespaces: await describeConstraints(astra, grant.before.constraints, Infinity),
      own,
    };
  },
  async check(plan, { astra, services }) {
    const grant = await grantOf(services, plan);
    if (!isOpen(grant)) throw new Refusal('That time-boxed role has already ended.');
    if ((await lentBindings(services, grant)).length > 0) return;
    const { access } = await findTarget(astra, plan.userId);
    if (isAbove(access, grant.before)) {
      throw new Refusal(
        `Someone changed the role binding of ${plan.email}, who is now ${access?.role}, so it is not the grant's to take back. Settle it with \`/astra user role\`.`,
      );
    }
  },
  describe: ({ userId, email, role, before, bound, namespaces = '', own }) => ({
    title: `End the time-boxed ${role} role of ${email}`,
    target: email,
    facts: [
      ['Role', `${role} → ${before}${bound ? ` through a group, and ${bound} by their own binding` : ''}`],
      ['Namespaces', namespaces],
    ],
    locks: [grantLock(userId)],
    own,
  }),
  steps: (plan) => [
    {
      title: 'Restore the earlier role',
      irreversible: true,
      async look({ services, sent }) {
        return sent && (await lentBindings(services, await grantOf(services, plan))).length === 0 ? {} : undefined;
      },
      async act({ services }) {
        const grant = await grantOf(services, plan);
        await reviseGrant(services.table, grant, () => ({ recalled: true }));
        await forgetIdentity(services, grant.slackId);
        return (await takeBack(services, grant))
          ? {}
          : { note: 'Someone had already changed the binding, and it was left.' };
      },
    },
    {
      title: 'Record its end',
      async act({ services }) {
        const grant = await grantOf(services, plan);
        await reviseGrant(services.table, grant, ({ endsAt }) => ({ endsAt: Math.min(endsAt, Date.now()) }));
        return { note: await endGrant(services, grant) };
      },
    },
  ],
});

async function grantOf({ table }: Services, { userId, lentBy }: Plan): Promise<Grant> {
  const grant = await table.get(Grants, userId);
  if (grant?.requestId !== lentBy) throw new Refusal('That time-boxed role has already ended.');
  return grant;
}
