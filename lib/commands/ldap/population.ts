import * as z from 'zod';
import { requireSafe } from '../../access/safeguards.ts';
import type { AstraClient, AstraReader } from '../../astra/client.ts';
import { Refusal } from '../../refusal.ts';
import { count } from '../../words.ts';

/** What Astra has from LDAP. */
export const Population = z.object({ users: z.number(), groups: z.number(), bindings: z.number() });
export type Population = z.infer<typeof Population>;

export async function readPopulation(astra: AstraReader): Promise<Population> {
  const [everyone, groups, bindings] = await Promise.all([
    astra.list('users'),
    astra.list('groups'),
    astra.list('roleBindings'),
  ]);
  const users = new Set(everyone.filter(({ authProvider }) => authProvider === 'ldap').map(({ id }) => id));
  return {
    users: users.size,
    groups: groups.length,
    bindings: bindings.filter(({ userID, groupID }) => groupID || users.has(userID)).length,
  };
}

export function whatResetDeletes({ users, groups, bindings }: Population): string {
  return `${count(users, 'LDAP user')}, ${count(groups, 'group')} and ${count(bindings, 'role binding')}`;
}

export function whoLosesAccess({ users, groups }: Population): string {
  return `${count(users, 'LDAP user')}, and any member of ${count(groups, 'group')} who has not signed in yet`;
}

export async function requireSafeWithoutLdap(astra: AstraClient): Promise<void> {
  const [users, owners] = await Promise.all([
    astra.list('users'),
    astra.list('roleBindings', { where: ['role', 'eq', 'owner'] }),
  ]);
  const ownerIds = new Set(owners.map(({ userID }) => userID));
  if (
    !users.some(
      ({ id, authProvider, isEnabled, state }) =>
        ownerIds.has(id) && authProvider !== 'ldap' && isEnabled && state === 'active',
    )
  ) {
    throw new Refusal(
      'No local owner would remain, so nobody could sign in to mend it. First make a local owner with `/astra user create`.',
    );
  }
  await requireSafe(astra, { cutsOff: ({ authProvider }) => authProvider === 'ldap' });
}
