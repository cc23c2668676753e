import * as z from 'zod';
import { describeConstraints } from '../../access/constraints.ts';
import { sameSetting } from '../../access/rebind.ts';
import { atLeast, isConstrained, Role, rank } from '../../access/roles.ts';
import { requireSafe } from '../../access/safeguards.ts';
import { Grants, isOpen } from '../../grants/grant.ts';
import { settlesGrant } from '../../grants/steps.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { grantLock, userLock } from '../../requests/running/locks.ts';
import { deletes } from '../../requests/step.ts';
import { MINUTE } from '../../time.ts';
import { findTarget, isOwner, requireUnchanged, setsRole, Target } from './target.ts';
import { onlyLowRolesAreLimited, roleField, Scope, scopeFields, scopeOf, userField } from './user-fields.ts';

export const userRole = defineChange({
  name: 'user role',
  title: "Change a user's role",
  summary: "Change a user's role, or the namespaces it is limited to",
  example: 'user=ana@example.com role=member namespaces=shop',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  fields: z.object({ user: userField(), role: roleField, ...scopeFields }).superRefine(onlyLowRolesAreLimited),
  /** `settles` is the request that lent the user a role, if they have one on loan. */
  schema: z.object({
    user: Target,
    role: Role,
    scope: Scope,
    scopeBefore: z.string(),
    settles: z.string().optional(),
    roleBefore: z.string(),
  }),
  async plan(input, { astra, services }) {
    const [user, scope] = await Promise.all([findTarget(astra, input.user), scopeOf(astra, input)]);
    if (user.authProvider === 'ldap' && isConstrained(scope))
      throw new Refusal("Astra's API does not limit an LDAP user to namespaces. Clear the namespaces and labels.");
    const grant = await services.table.get(Grants, user.id);
    const settles = isOpen(grant) ? grant.requestId : undefined;
    if (!settles && user.bindings.length === 1 && isSet(user, input.role, scope))
      throw new Refusal(`${user.email} already has exactly that role.`);
    return {
      user,
      role: input.role,
      scope,
      settles,
      roleBefore: isOpen(grant)
        ? `${grant.before.role} (${user.access?.role} temporarily)`
        : (user.access?.role ?? 'none'),
      scopeBefore: await describeConstraints(astra, (isOpen(grant) ? grant.before : user.access)?.constraints ?? []),
    };
  },
  async check({ user, role, scope, settles }, { astra, services }) {
    const [grant] = await Promise.all([
      services.table.get(Grants, user.id),
      requireUnchanged(astra, user),
      requireSafe(astra, {
        rebinds: (binding) =>
          binding.userID === user.id ? { ...binding, role, roleConstraints: scope.constraints } : binding,
      }),
    ]);
    if (isOpen(grant) && grant.requestId !== settles)
      throw new Refusal(`${user.email} has been given a time-boxed role since this was asked for. Ask again.`);
    // Taking a role back waits for no lock, so the two writes must not meet.
    if (grant?.state === 'active' && grant.endsAt < Date.now() + MINUTE)
      throw new Refusal(`The time-boxed role of ${user.email} is being taken back. Ask again once it has ended.`);
  },
  describe: ({ user, role, scope, roleBefore, scopeBefore, settles }) => ({
    title: `Make ${user.email} ${role}`,
    target: user.email,
    facts: [
      ['Role', `${roleBefore} → ${role}`],
      ['Namespaces', scopeBefore === scope.words ? scope.words : `${scopeBefore} → ${scope.words}`],
    ],
    warnings: [
      rank(user.inherited?.role) > rank(role) && `They stay ${user.inherited?.role} through a group.`,
      settles && 'They have a time-boxed role now. This replaces it with a lasting one.',
    ],
    locks: [userLock(user.email), ...(settles ? [grantLock(user.id)] : [])],
    touchesOwner: role === 'owner' || isOwner(user),
    makesApprover: atLeast(role, 'admin') && (settles !== undefined || rank(role) > rank(user.access?.role)),
  }),
  steps: ({ user, role, scope, settles }) => [
    !isSet(user, role, scope) && setsRole(user, { role, constraints: scope.constraints }),
    ...user.bindings
      .slice(1)
      .map((other) => deletes('roleBindings', other.id, { title: `Delete their other role binding (${other.role})` })),
    settles !== undefined && settlesGrant(user.id, settles, { role, roleConstraints: scope.constraints }),
  ],
});

function isSet({ bindings: [highest] }: Target, role: Role, { constraints }: Scope): boolean {
  return highest !== undefined && sameSetting(highest, { role, roleConstraints: constraints });
}
