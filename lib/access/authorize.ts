import * as z from 'zod';
import type { Kind } from '../aws/items.ts';
import type { Policy } from '../config.ts';
import { MINUTE } from '../time.ts';
import { withArticle } from '../words.ts';
import { Denied, identify, type Lookups, Person } from './identify.ts';
import { atLeast, isConstrained, type Role } from './roles.ts';

const REUSE_MS = MINUTE;

const Recent = z.object({ person: Person, until: z.number() });
export const Identities: Kind<z.infer<typeof Recent>> = {
  name: 'identity',
  schema: Recent,
  expires: ({ until }) => until,
};

/** What a command asks of the person who runs it. */
export type Requirement = { name: string; role: Role; unconstrained?: boolean | undefined };

export function whyNotAllowed(person: Person, { name, role, unconstrained }: Requirement): string | undefined {
  if (!atLeast(person.role, role)) {
    const way =
      role === 'owner' ? 'Ask an owner to run it.' : 'Ask for a higher role for a while with `/astra access request`.';
    return `\`/astra ${name}\` needs the ${role} role or higher, and you are ${withArticle(person.role)}. ${way}`;
  }
  if (unconstrained && isConstrained(person)) {
    return `\`/astra ${name}\` is not open to you, because your role is limited to certain namespaces. Ask a colleague whose role is not.`;
  }
  return undefined;
}

export function isEnabled(policy: Policy, name: string): boolean {
  return policy[name]?.enabled !== false;
}

export function requireEnabled(policy: Policy, name: string): void {
  if (!isEnabled(policy, name))
    throw new Denied(`\`/astra ${name}\` is turned off by this app's POLICY. Ask whoever runs the app.`);
}

export async function authorizeAfresh(lookups: Lookups, slackId: string, requirement: Requirement): Promise<Person> {
  return allowed(await identify(lookups, slackId), requirement);
}

/** For queries. A remembered identity can allow but never refuse, so a new role works at once. */
export async function authorize(lookups: Lookups, slackId: string, requirement: Requirement): Promise<Person> {
  const recent = await lookups.table.get(Identities, slackId);
  if (recent && !whyNotAllowed(recent.person, requirement)) return recent.person;
  const started = Date.now();
  await (recent && forgetIdentity(lookups, slackId));
  const person = await identify(lookups, slackId);
  const borrowedUntil = person.borrowedUntil && person.borrowedUntil > started ? person.borrowedUntil : Infinity;
  await lookups.table.put(Identities, slackId, { person, until: Math.min(started + REUSE_MS, borrowedUntil) });
  return allowed(person, requirement);
}

export async function forgetIdentity({ table }: Pick<Lookups, 'table'>, slackId: string): Promise<void> {
  await table.update(Identities, slackId, (recent) => recent && { ...recent, until: Date.now() });
}

function allowed(person: Person, requirement: Requirement): Person {
  const why = whyNotAllowed(person, requirement);
  if (why) throw new Denied(why);
  return person;
}
