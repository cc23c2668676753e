import * as z from 'zod';
import { requireSafe } from '../../access/safeguards.ts';
import type { AstraClient, AstraReader } from '../../astra/client.ts';
import { Refusal } from '../../refusal.ts';
import { type Loss, Marks, marksOf } from '../../requests/deciding/losses.ts';
import { count } from '../../words.ts';

/** What Astra has from LDAP. */
export const Population = z.object({
  users: z.number(),
  groups: z.number(),
  bindings: z.number(),
  marks: z.object({ users: Marks, groups: Marks, bindings: Marks }).optional(),
});
export type Population = z.infer<typeof Population>;

const NOUNS = { users: 'LDAP user', groups: 'group', bindings: 'role binding' };
type Sort = keyof typeof NOUNS;

async function listPopulation(astra: AstraReader): Promise<Record<Sort, { id: string }[]>> {
  const [everyone, groups, bindings] = await Promise.all([
    astra.list('users'),
    astra.list('groups'),
    astra.list('roleBindings'),
  ]);
  const users = everyone.filter(({ authProvider }) => authProvider === 'ldap');
  const ids = new Set(users.map(({ id }) => id));
  return { users, groups, bindings: bindings.filter(({ userID, groupID }) => groupID || ids.has(userID)) };
}

export async function readPopulation(astra: AstraReader): Promise<Population> {
  const { users, groups, bindings } = await listPopulation(astra);
  return {
    users: users.length,
    groups: groups.length,
    bindings: bindings.length,
    marks: { users: marksOf(users), groups: marksOf(groups), bindings: marksOf(bindings) },
  };
}

export function lossesOf(population: Population, sorts: Sort[]): Loss[] {
  let listed: ReturnType<typeof listPopulation> | undefined;
  return sorts.map((sort) => ({
    noun: NOUNS[sort],
    shown: population[sort],
    marks: population.marks?.[sort],
    async now(astra) {
      listed ??= listPopulation(astra);
      return (await listed)[sort];
    },
  }));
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
      'No local owner would remain, so nobody could sign in to fix it. First make a local owner with `/astra user create`.',
    );
  }
  await requireSafe(astra, { cutsOff: ({ authProvider }) => authProvider === 'ldap' });
}
