import type { Policy } from '../config.ts';
import { ignoring, type Refusal } from '../refusal.ts';
import type { Link } from '../slack/report.ts';
import { authorizeAfresh, isEnabled } from './authorize.ts';
import { astraUserOf, Denied, type Lookups, NoAstraUser, type Person, requireMember } from './identify.ts';
import { type Rules, requirementOf } from './policy.ts';
import { trustedEmail } from './workspace.ts';

/** The button that goes with a refusal, if joining would lift it. */
export function joinOffer(error: Refusal, policy: Policy): Link[] {
  return error instanceof NoAstraUser && isEnabled(policy, 'join') ? [{ label: 'Ask to join', command: 'join' }] : [];
}

/** Who asks for a change, as they are right now. Throws unless they may. */
export function authorizeRequester(lookups: Lookups, slackId: string, rules: Rules): Promise<Person> {
  return rules.forNewcomers
    ? identifyNewcomer(lookups, slackId)
    : authorizeAfresh(lookups, slackId, requirementOf(rules));
}

/**
 * A full member with no Astra user, as a person who may see nothing and holds no role of their own. Their `astraId` is
 * no user's, and keeps their requests apart from everyone else's.
 */
async function identifyNewcomer(lookups: Lookups, slackId: string): Promise<Person> {
  const member = await requireMember(lookups, slackId);
  const found = await astraUserOf(lookups, member).catch(ignoring((error) => error instanceof NoAstraUser));
  if (found && !found.user.isEnabled)
    throw new Denied(
      `Your Astra user, ${found.user.email}, is disabled, so you cannot join anew. Ask an Astra admin to run \`/astra user enable\`.`,
    );
  if (found) throw new Denied(`You already have an Astra user, ${found.user.email}. \`/astra whoami\` shows its role.`);
  const identity = { slackId, astraId: `newcomer:${slackId}`, email: trustedEmail(member) ?? '' };
  return { ...identity, linked: false, sources: [], role: 'viewer', constraints: [] };
}
