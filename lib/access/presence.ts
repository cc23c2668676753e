import type { Table } from '../aws/table.ts';
import { fold } from '../words.ts';
import { accountsIn, type Pass, type Standing } from './census.ts';
import { LINK_INDEX, LinkIndexes, linksOf } from './link-index.ts';

export type Presence = { slackId: string; standing: Standing };
export type PresenceOf = (user: { id: string; email: string }) => Presence | undefined;

const BEST_FIRST: Standing[] = ['active', 'unconfirmed', 'guest', 'deactivated'];

export const NO_EMAILS = "Slack's accounts could not be matched. Check that the app has the users:read.email scope.";

/**
 * Each Astra user's Slack account, by a link or by email. Of several, the one in the best standing counts: someone with
 * an old account and a new one has not left. Nothing, if the census is incomplete or Slack gives no emails.
 */
export async function readPresence(table: Table, census: Pass): Promise<PresenceOf | undefined> {
  const [accounts, index] = await Promise.all([accountsIn(table, census), table.get(LinkIndexes, LINK_INDEX)]);
  if (!accounts?.some(([, email, standing]) => email && standing === 'active')) return undefined;
  const links = await linksOf(table, index?.slackIds ?? []);
  const best = new Map<string, Presence>();
  const add = (key: string, presence: Presence): unknown => best.set(key, better(best.get(key), presence));
  for (const [slackId, email, standing] of accounts) {
    const linked = links.get(slackId);
    // A link needs no confirmed email.
    if (linked) add(linked, { slackId, standing: standing === 'unconfirmed' ? 'active' : standing });
    // An account that acts as another user does not keep this one, but whoever leaves takes both passwords along.
    if (email && (!linked || standing === 'deactivated')) add(email, { slackId, standing });
  }
  return ({ id, email }) => {
    const [byLink, byEmail] = [best.get(id), best.get(fold(email))];
    return byEmail ? better(byLink, byEmail) : byLink;
  };
}

function better(a: Presence | undefined, b: Presence): Presence {
  return a && BEST_FIRST.indexOf(a.standing) <= BEST_FIRST.indexOf(b.standing) ? a : b;
}

/** The command whose form has only to be submitted. */
export function disableLeaver({ id }: { id: string }): string {
  return `user disable ${id} reason="Their Slack account was deactivated"`;
}
