import type { Member } from '../slack/client.ts';
import { fold, sameText } from '../words.ts';
import { astraUserOf, Denied, identifyMember, type Lookups, unlessDenied } from './identify.ts';
import { holds } from './policy.ts';
import type { Role } from './roles.ts';
import { readOwners } from './roster.ts';

/** Who received passwords for others, and the role that let them. */
export type StandIn = { astraId: string; needs: Role };

/** Refuses unless the passwords are the member's own, or the member could still be handed them to pass on. */
export async function requireRecipient(
  lookups: Lookups,
  member: Member,
  emails: readonly string[],
  standIn: StandIn | undefined,
): Promise<void> {
  const own = (await astraUserOf(lookups, member).catch(unlessDenied))?.user.email ?? '';
  if (emails.every((email) => sameText(email, own))) return;

  const person = standIn && (await identifyMember(lookups, member).catch(unlessDenied));
  if (standIn && person?.astraId === standIn.astraId && holds(person, standIn.needs)) {
    if (holds(person, 'owner')) return;
    const owners = new Set((await readOwners(lookups.astra)).map(({ user }) => fold(user.email)));
    if (!emails.some((email) => owners.has(fold(email)))) return;
  }
  throw new Denied(
    'You may no longer be given this password: your role or link has changed since, or that of its user has. ' +
      '`/astra user reset-password` makes a new one.',
  );
}
