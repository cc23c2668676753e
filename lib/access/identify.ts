import * as z from 'zod';
import type { User } from '../astra/resources.ts';
import { findUserByEmail } from '../astra/users.ts';
import { Grants, isHonoured, standingAccess } from '../grants/grant.ts';
import { Outage, Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import type { Member } from '../slack/client.ts';
import { SlackError } from '../slack/errors.ts';
import { readAccount, sourcesOf } from './account.ts';
import { Links } from './links.ts';
import { Access, Role, rank } from './roles.ts';
import { trustedEmail, whyNotMember } from './workspace.ts';

export const Person = Access.extend({
  slackId: z.string(),
  astraId: z.string(),
  email: z.string(),
  linked: z.boolean(),
  sources: z.array(z.string()),
  /** Their access without any time-boxed role. Only this counts for approving, or for needing no approval. */
  standing: Access.optional(),
  borrowedUntil: z.number().optional(),
  /** A role that Astra still gives them after its time, and that the app does not honour. */
  withheld: Role.optional(),
  /** Their time zone in Slack, and how many minutes it is ahead of UTC. */
  zone: z.object({ name: z.string(), minutes: z.number() }).optional(),
});
export type Person = z.infer<typeof Person>;

/** The person was looked up, and may not do this. */
export class Denied extends Refusal {}

/** A `catch` handler that turns a denial into no result. A look-up that failed still throws. */
export function unlessDenied(error: unknown): undefined {
  if (!(error instanceof Denied)) throw error;
  return undefined;
}

/** A full member with a confirmed email, whom Astra does not know. */
export class NoAstraUser extends Denied {}

export type Lookups = Pick<Services, 'config' | 'slack' | 'astra' | 'table'>;

export async function lookUpMember({ slack }: Lookups, slackId: string): Promise<Member | undefined> {
  try {
    return await slack.member(slackId);
  } catch (error) {
    if (!(error instanceof SlackError) || error.retryAfter) throw error;
    if (error.transient)
      throw new Outage(`The Slack account could not be checked: ${error.message}. Try again in a minute.`);
    throw new Refusal(
      `The Slack account could not be checked: ${error.message}. Check the app's bot token and its users:read scope.`,
    );
  }
}

export async function requireMember(lookups: Lookups, slackId: string): Promise<Member> {
  const member = await lookUpMember(lookups, slackId);
  const why = whyNotMember(member, lookups.config);
  if (member && !why) return member;
  throw new Denied(
    `This app serves only full members of its workspace, and your Slack account is ${why}. Ask a member to help you.`,
  );
}

/** Who a Slack user is in Astra right now. Throws unless they have a role. */
export async function identify(lookups: Lookups, slackId: string): Promise<Person> {
  return identifyMember(lookups, await requireMember(lookups, slackId));
}

export async function identifyMember(lookups: Lookups, member: Member): Promise<Person> {
  const started = Date.now();
  const { user, linked } = await astraUserOf(lookups, member);
  const account = await readAccount(lookups.astra, user);
  if (account.barred)
    throw new Denied(`Your Astra user, ${user.email}, ${account.barred}. Ask an Astra admin to restore your access.`);

  // Read after the bindings, and counted if it ended meanwhile, so that a lent role is never seen without its grant.
  const stored = await lookups.table.get(Grants, user.id);
  const grant = stored && (stored.endedAt ?? Infinity) >= started ? stored : undefined;
  const standing = grant ? standingAccess(account.bindings, grant) : account.access;
  const overdue = grant && !isHonoured(grant);
  const access = overdue ? standing : account.access;
  if (!access) throw new Denied(`Your Astra user, ${user.email}, has no role. Ask an Astra admin to give you one.`);

  const borrowed = grant && !overdue && access.role !== standing?.role;
  const identity = { slackId: member.id, astraId: user.id, email: user.email, linked, sources: sourcesOf(account) };
  const withheld = rank(account.access?.role) > rank(access.role) ? account.access?.role : undefined;
  const zone =
    member.tz && member.tz_offset !== undefined ? { name: member.tz, minutes: member.tz_offset / 60 } : undefined;
  return { ...identity, ...access, standing, withheld, zone, ...(borrowed && { borrowedUntil: grant.endsAt }) };
}

/** The Astra user that a stored link selects, or else the account's email. */
export async function astraUserOf(
  { astra, table, config }: Lookups,
  member: Member,
): Promise<{ user: User; linked: boolean }> {
  const askForLink = 'ask a colleague to link your accounts with `/astra user link`';
  const link = (await table.get(Links, member.id))?.user;
  if (link) {
    const user = await astra.get('users', link.id);
    if (user) return { user, linked: true };
    throw new Denied(
      `Your Slack account is linked to ${link.email}, whom Astra no longer has. Ask an admin to run \`/astra user unlink\`.`,
    );
  }
  const email = trustedEmail(member);
  if (!email && member.profile?.email)
    throw new Denied(`Slack has not confirmed your email. Confirm it, or ${askForLink}.`);
  if (!email)
    throw new Denied(
      `Slack gives no email for you. Check that the app has the users:read.email scope, or ${askForLink}.`,
    );
  const user = await findUserByEmail(astra, email);
  if (user) return { user, linked: false };
  const way =
    config.POLICY.join?.enabled === false
      ? 'Ask a colleague to run `/astra user create` for you.'
      : 'Ask for one with `/astra join`.';
  throw new NoAstraUser(
    `Astra has no user with your email, ${email}. ${way} ` +
      `If your role comes from an LDAP group, sign in to Astra once first. If Astra knows you by another email, ${askForLink}.`,
  );
}
