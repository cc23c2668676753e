import type { AstraReader } from '../astra/client.ts';
import type { RoleBinding, User } from '../astra/resources.ts';
import { count } from '../words.ts';
import { rank } from './roles.ts';

export function bindingsBy(
  bindings: readonly RoleBinding[],
  principal: 'userID' | 'groupID',
): Map<string, RoleBinding[]> {
  const grouped = new Map<string, RoleBinding[]>();
  for (const binding of bindings) {
    const id = binding[principal];
    if (id) grouped.set(id, [...(grouped.get(id) ?? []), binding]);
  }
  return grouped;
}

export type Holder = { user: User; bindings: RoleBinding[] };

/**
 * Each user with those of `bindings` that apply to them. Astra gives members one group at a time, so only the
 * `mostGroups` groups with the highest roles are asked, and `skippedGroups` says how many were not.
 */
export async function holdersOf(
  astra: AstraReader,
  users: readonly User[],
  bindings: readonly RoleBinding[],
  mostGroups = Infinity,
): Promise<{ holders: Holder[]; skippedGroups: number }> {
  const byUser = bindingsBy(bindings, 'userID');
  const groups = [
    ...bindingsBy(
      bindings.toSorted((a, b) => rank(b.role) - rank(a.role)),
      'groupID',
    ),
  ];
  await Promise.all(
    groups.slice(0, mostGroups).map(async ([groupId, inherited]) => {
      for (const { id } of await astra.list('users', { within: ['groups', groupId] })) {
        byUser.set(id, [...(byUser.get(id) ?? []), ...inherited]);
      }
    }),
  );
  const holders = users.map((user) => ({ user, bindings: byUser.get(user.id) ?? [] }));
  return { holders, skippedGroups: Math.max(0, groups.length - mostGroups) };
}

const MOST_GROUPS_IN_A_LIST = 100;

/** `holdersOf` for a list on screen, which has to be quick, and so says what it left out. */
export async function listedHolders(
  { astra, note }: { astra: AstraReader; note(text: string): void },
  users: readonly User[],
  bindings: readonly RoleBinding[],
): Promise<Holder[]> {
  const { holders, skippedGroups } = await holdersOf(astra, users, bindings, MOST_GROUPS_IN_A_LIST);
  if (skippedGroups > 0) {
    note(
      `Roles that come from ${count(skippedGroups, 'more group')} are left out. \`/astra user <email>\` is always exact.`,
    );
  }
  return holders;
}

/** Everyone who has the owner role, in their own right or through a group, whether or not they can sign in. */
export async function readOwners(astra: AstraReader): Promise<Holder[]> {
  const [users, bindings] = await Promise.all([
    astra.list('users'),
    astra.list('roleBindings', { where: ['role', 'eq', 'owner'] }),
  ]);
  return (await holdersOf(astra, users, bindings)).holders.filter((holder) => holder.bindings.length > 0);
}
