import type { Policy } from '../config.ts';
import { withArticle } from '../words.ts';
import type { Requirement } from './authorize.ts';
import type { Person } from './identify.ts';
import { covers, type Ground, type Reach } from './reach.ts';
import { atLeast, isConstrained, type Role } from './roles.ts';

/** Who may ask for a change and who must agree, as its declaration says. */
export type Rules = {
  name: string;
  mayAsk: Role;
  needs: Role;
  approvals: number;
  /** No `POLICY` lets it run without an approval. */
  alwaysApproved?: boolean | undefined;
  /** Only a full member with no Astra user may ask for it, one request at a time. `mayAsk` plays no part. */
  forNewcomers?: boolean | undefined;
  /** A constrained user may ask for it. */
  openToConstrained?: boolean | undefined;
  /**
   * A constrained user whose namespaces cover its `reach` may ask for it. With `decide` they also have the role that it
   * needs, to run it or to approve it.
   */
  byNamespace?: 'ask' | 'decide' | undefined;
};

export type Party = { slackId: string; astraId?: string | undefined };

/** What one request puts at stake. */
export type Stakes = {
  needs: Role;
  /** The requester only gives up something of their own, which takes no role. */
  own?: boolean | undefined;
  /** Someone who gains by it, and so cannot approve it or have it run unapproved. */
  beneficiary?: Party | undefined;
  /** It makes an admin or owner, and someone else could agree to that. */
  makesApprover?: boolean | undefined;
  reach?: Reach | undefined;
  /** The role counts also where it is limited to namespaces that cover the reach. */
  team?: boolean | undefined;
};

export function requirementOf({ name, mayAsk, openToConstrained, byNamespace }: Rules): Requirement {
  return { name, role: mayAsk, unconstrained: !openToConstrained && !byNamespace };
}

/** Whether a person has a role in their own right, over the whole account. */
export function holds({ standing }: Person, role: Role): boolean {
  return standing !== undefined && atLeast(standing.role, role) && !isConstrained(standing);
}

/** Whether a person has, in their own right, the role that a request needs. `ground` is its reach as it is now. */
export function isEntitled(person: Person, { needs, team }: Stakes, ground?: Ground): boolean {
  const { standing } = person;
  return (
    holds(person, needs) ||
    (team === true && atLeast(standing?.role, needs) && covers(standing?.constraints ?? [], ground))
  );
}

/** Whether a person may ask for a change that goes by namespace. One that declares no reach is closed to the constrained. */
export function isWithinReach(person: Person, { byNamespace }: Rules, ground: Ground): boolean {
  return !byNamespace || !isConstrained(person) || covers(person.constraints, ground);
}

/** A request's reach as it is now, for judging one person. It is read only where their constraints make it matter. */
export async function groundFor(
  person: Person,
  { reach }: Stakes,
  read: (reach: Reach | undefined) => Promise<Ground>,
): Promise<Ground> {
  return isConstrained(person) || (person.standing && isConstrained(person.standing)) ? read(reach) : undefined;
}

/** Two Slack accounts of one Astra user are one person, and so is one account under two Astra users. */
export function samePerson(a: Party, b: Party | undefined): boolean {
  return b !== undefined && (a.slackId === b.slackId || (a.astraId !== undefined && a.astraId === b.astraId));
}

export function approvalsNeeded(
  policy: Policy,
  rules: Rules,
  stakes: Stakes,
  requester: Person,
  ground?: Ground,
): number {
  const entitled = (stakes.own || isEntitled(requester, stakes, ground)) && !samePerson(requester, stakes.beneficiary);
  const mayActAlone = entitled && !rules.alwaysApproved && !stakes.makesApprover;
  return Math.max(policy[rules.name]?.approvals ?? rules.approvals, mayActAlone ? 0 : 1);
}

export function whyNotApprover(person: Person, requester: Party, stakes: Stakes, ground?: Ground): string | undefined {
  const { needs, beneficiary, team } = stakes;
  if (samePerson(person, requester))
    return 'You cannot decide your own request. You can cancel it from your DM with the app.';
  if (samePerson(person, beneficiary))
    return 'You cannot decide a request about your own account. Someone else has to.';
  if (isEntitled(person, stakes, ground)) return undefined;
  const needed = `Deciding this request needs the ${needs} role${needs === 'owner' ? '' : ' or higher'}`;
  if (!atLeast(person.withheld ?? person.role, needs)) return `${needed}, and you are ${withArticle(person.role)}.`;
  return person.borrowedUntil || person.withheld
    ? `${needed}, and a time-boxed role does not count.`
    : `${needed}, and yours is limited to ${team ? 'namespaces that do not cover it' : 'certain namespaces'}.`;
}
