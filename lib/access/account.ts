import type { AstraReader } from '../astra/client.ts';
import { readLdap } from '../astra/ldap.ts';
import type { Group, RoleBinding, User } from '../astra/resources.ts';
import { type Access, accessFrom } from './roles.ts';

/** An Astra user with everything that decides their role. */
export type Account = {
  user: User;
  groups: Group[];
  /** Their own bindings and those of their groups. */
  bindings: RoleBinding[];
  /** What the bindings give, whether or not the user can sign in. */
  access: Access | undefined;
  /** Why the user cannot sign in, if they cannot. */
  barred: string | undefined;
};

export async function readAccount(astra: AstraReader, user: User): Promise<Account> {
  const [own, groups, ldap] = await Promise.all([
    astra.list('roleBindings', { where: ['userID', 'eq', user.id] }),
    astra.list('groups', { within: ['users', user.id] }),
    user.authProvider === 'ldap' ? readLdap(astra) : undefined,
  ]);
  const inherited = await Promise.all(
    groups.map(({ id }) => astra.list('roleBindings', { where: ['groupID', 'eq', id] })),
  );
  const bindings = [...own, ...inherited.flat()];
  return { user, groups, bindings, access: accessFrom(bindings), barred: whyBarred(user, ldap?.enabled ?? false) };
}

export function whyBarred(user: User, ldapEnabled: boolean): string | undefined {
  if (!user.isEnabled) return 'is disabled';
  if (user.state !== 'active') return `is ${user.state || 'in an unknown state'}, not active`;
  return user.authProvider === 'ldap' && !ldapEnabled ? 'signs in through LDAP, which is disabled' : undefined;
}

export function ownBindings({ user, bindings }: Account): RoleBinding[] {
  return bindings.filter(({ userID }) => userID === user.id);
}

/** Where the account's role comes from, in words. */
export function sourcesOf({ user, groups, bindings, access }: Account): string[] {
  const sources = bindings
    .filter(({ role }) => role === access?.role)
    .map(({ userID, groupID }) =>
      userID === user.id ? 'a direct role binding' : `the group ${groups.find(({ id }) => id === groupID)?.name}`,
    );
  return [...new Set(sources)];
}
