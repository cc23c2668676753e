import { findApprovers } from '../../lib/access/approvers.ts';
import type { Lookups } from '../../lib/access/identify.ts';
import { holds } from '../../lib/access/policy.ts';
import { holdersOf } from '../../lib/access/roster.ts';
import { firstFew } from '../../lib/words.ts';
import type { Terminal } from '../cli/terminal.ts';

/** With doctor's own, this stays under Slack's 50 look-ups by email a minute. */
const MOST_LISTED = 20;

/** Prints who can approve. Gives how many owners can, and the emails of those that Slack does not have. */
export async function listApprovers(
  terminal: Terminal,
  lookups: Lookups,
): Promise<{ owners: number; unmatched: string[] }> {
  const { people, exhaustive } = await findApprovers(lookups, 'member', {
    enough: MOST_LISTED,
    mostLookups: MOST_LISTED,
  });
  terminal.say(people.length > 0 ? 'These people can approve, up to their role:' : 'Nobody in Slack can approve yet.');
  for (const { email, standing, slackId, linked } of people)
    terminal.say(`  ${standing?.role.padEnd(7)}${email} (${slackId}${linked ? ', linked' : ''})`);
  if (!exhaustive) terminal.say(`  There may be more: only the ${MOST_LISTED} highest roles were looked up.`);

  const { astra } = lookups;
  const [users, bindings] = await Promise.all([
    astra.list('users'),
    astra.list('roleBindings', { where: ['role', 'eq', 'owner'] }),
  ]);
  const unmatched = (await holdersOf(astra, users, bindings, MOST_LISTED)).holders
    .filter(({ user, bindings }) => bindings.length > 0 && user.isEnabled)
    .slice(0, MOST_LISTED)
    .filter(({ user }) => !people.some(({ astraId }) => astraId === user.id))
    .map(({ user }) => user.email);
  if (unmatched.length > 0) terminal.say(`Owners in Astra who cannot approve from Slack: ${firstFew(unmatched, 10)}.`);
  return { owners: people.filter((person) => holds(person, 'owner')).length, unmatched };
}
