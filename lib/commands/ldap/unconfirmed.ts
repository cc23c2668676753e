import type { AstraReader } from '../../astra/client.ts';
import { Refusal } from '../../refusal.ts';

/** An LDAP user gets the roles of their DN's groups. Where no directory confirms the DN, those could be any group's. */

export const UNCONFIRMED = "They will also get the roles of their DN's groups.";

export async function hasOwnerGroup(astra: AstraReader): Promise<boolean> {
  return (await astra.list('roleBindings', { where: ['role', 'eq', 'owner'] })).some(({ groupID }) => groupID);
}

export async function requireNoOwnerGroup(astra: AstraReader): Promise<void> {
  if (await hasOwnerGroup(astra))
    throw new Refusal(
      'A group has been given the owner role since this was asked for, so it now needs an owner. Ask again.',
    );
}
