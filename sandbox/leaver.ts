import { advanceClock } from './clock.ts';
import { PEOPLE } from './samples.ts';
import type { Sandbox } from './sandbox.ts';

/** How long the watcher rests between two readings of a small workspace. */
const REST_MS = 15 * 60_000;

/** Deactivates Sample Newcomer in Slack, or brings them back, and says what happens next. */
export function toggleLeaver({ slack, astra }: Sandbox, announced: (what: string) => string): string {
  const { id, name, email } = PEOPLE.newcomer;
  const account = slack.user(id);
  if (!account.deleted && !astra.user(email)) return `${name} is not in Astra. Have them join first.`;
  account.deleted = !account.deleted;
  advanceClock(REST_MS);
  return account.deleted
    ? announced(`${name} is deactivated in Slack, and 15 minutes have passed.`)
    : `${name} is active in Slack again.`;
}
