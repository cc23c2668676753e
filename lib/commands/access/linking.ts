import * as z from 'zod';
import { readAccount } from '../../access/account.ts';
import { lookUpMember } from '../../access/identify.ts';
import { type Link, Links } from '../../access/links.ts';
import { storeLink } from '../../access/store-link.ts';
import { trustedEmail, whyNotMember } from '../../access/workspace.ts';
import type { User } from '../../astra/resources.ts';
import { findUserByEmail } from '../../astra/users.ts';
import { Refusal } from '../../refusal.ts';
import type { Step } from '../../requests/step.ts';
import type { Services } from '../../services.ts';

const Resolved = z.object({ id: z.string(), email: z.string(), role: z.string() });
type Resolved = z.infer<typeof Resolved>;

/** A Slack account, with the Astra user that its link selects and the one that its email would. */
export const SlackAccount = z.object({
  slackId: z.string(),
  name: z.string(),
  /** What it is, unless it is a full member. */
  outside: z.string().optional(),
  byLink: Resolved.optional(),
  byEmail: Resolved.optional(),
});
export type SlackAccount = z.infer<typeof SlackAccount>;

export async function readSlackAccount(services: Services, slackId: string): Promise<SlackAccount> {
  const { astra, table, config } = services;
  const [member, link] = await Promise.all([lookUpMember(services, slackId), table.get(Links, slackId)]);
  const outside = whyNotMember(member, config);
  const email = member && !outside ? trustedEmail(member) : undefined;
  const resolved = async (user: User | undefined): Promise<Resolved | undefined> =>
    user && { id: user.id, email: user.email, role: (await readAccount(astra, user)).access?.role ?? 'no role' };
  const [byLink, byEmail] = await Promise.all([
    link?.user && astra.get('users', link.user.id).then(resolved),
    email ? findUserByEmail(astra, email).then(resolved) : undefined,
  ]);
  const name = member?.profile?.email ?? member?.real_name ?? slackId;
  return {
    slackId,
    name,
    outside,
    byEmail,
    byLink: byLink ?? (link?.user && { ...link.user, role: 'no longer in Astra' }),
  };
}

export async function requireSameAccount(services: Services, was: SlackAccount): Promise<void> {
  const now = await readSlackAccount(services, was.slackId);
  const facts = ({ outside, byLink, byEmail }: SlackAccount): string =>
    [outside, byLink?.id, byLink?.role, byEmail?.id, byEmail?.role].join();
  if (facts(now) !== facts(was))
    throw new Refusal(
      'That Slack account, or who it stands for in Astra, has changed since this was asked for. Ask again.',
    );
}

export function describeUser(user: Resolved | undefined): string {
  return user ? `${user.email} (${user.role})` : 'nobody';
}

export function writesLink(title: string, slackId: string, user: Link['user']): Step {
  return {
    title,
    irreversible: true,
    look: async ({ services, requestId }) =>
      (await services.table.get(Links, slackId))?.by === requestId ? {} : undefined,
    act: ({ services, requestId }) => storeLink(services.table, slackId, { user, by: requestId }).then(() => ({})),
  };
}
