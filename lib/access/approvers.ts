import { AstraError } from '../astra/errors.ts';
import { Outage, Refusal } from '../refusal.ts';
import type { Member } from '../slack/client.ts';
import { Denied, identifyMember, type Lookups, type Person } from './identify.ts';
import { LinkedAccounts, Links } from './links.ts';
import { groundFor, isEntitled, type Stakes } from './policy.ts';
import { groundReader } from './reach.ts';
import { atLeast, ROLES, type Role, rank } from './roles.ts';
import { type Holder, holdersOf } from './roster.ts';
import { trustedEmail, whyNotMember } from './workspace.ts';

const MOST_GROUPS = 20;

/** The full member of the workspace who is this Astra user, by a link or else by email. */
export async function slackAccountOf(
  { table, slack, config }: Lookups,
  user: { id: string; email: string },
): Promise<Member | undefined> {
  const linkOf = async (slackId: string): Promise<string | undefined> => (await table.get(Links, slackId))?.user?.id;
  for (const slackId of (await table.get(LinkedAccounts, user.id)) ?? []) {
    const linked = (await linkOf(slackId)) === user.id ? await slack.member(slackId) : undefined;
    if (!whyNotMember(linked, config)) return linked;
  }
  const member = await slack.memberByEmail(user.email);
  if (!member || whyNotMember(member, config) || !trustedEmail(member)) return undefined;
  return ((await linkOf(member.id)) ?? user.id) === user.id ? member : undefined;
}

export type Search = {
  /** Stops once this many are found. */
  enough: number;
  /** Slack allows 50 look-ups by email a minute. */
  mostLookups: number;
  /** Astra user ids. */
  except?: (string | undefined)[];
  /** For a request that a team may decide. */
  stakes?: Stakes;
};

/** People in Slack who could approve what needs a role, highest role first. `exhaustive` says that there are no more. */
export async function findApprovers(
  lookups: Lookups,
  needs: Role,
  search: Search,
): Promise<{ people: Person[]; exhaustive: boolean }> {
  const { astra } = lookups;
  const [users, ...lists] = await Promise.all([
    astra.list('users'),
    ...ROLES.filter((role) => atLeast(role, needs)).map((role) =>
      astra.list('roleBindings', { where: ['role', 'eq', role] }),
    ),
  ]);
  const { holders, skippedGroups } = await holdersOf(astra, users, lists.flat(), MOST_GROUPS);
  const top = ({ bindings }: Holder): number => Math.max(...bindings.map(({ role }) => rank(role)));
  const candidates = holders
    .filter(({ user, bindings }) => bindings.length > 0 && user.isEnabled && !search.except?.includes(user.id))
    .sort((a, b) => top(b) - top(a));

  const [stakes, readGround] = [search.stakes ?? { needs }, groundReader(astra)];
  const people: Person[] = [];
  let isSure = skippedGroups === 0 && candidates.length <= search.mostLookups;
  // What is wrong with one person, such as an email that two users have, says nothing of the others.
  const passOver = (error: unknown): undefined => {
    if (!(error instanceof Refusal) || error instanceof Outage || error instanceof AstraError) throw error;
    isSure &&= error instanceof Denied;
    return undefined;
  };
  for (const { user } of candidates.slice(0, search.mostLookups)) {
    if (people.length >= search.enough) return { people, exhaustive: false };
    const member = await slackAccountOf(lookups, user);
    const person = member && (await identifyMember(lookups, member).catch(passOver));
    if (person && isEntitled(person, stakes, await groundFor(person, stakes, readGround))) people.push(person);
  }
  return { people, exhaustive: isSure };
}
