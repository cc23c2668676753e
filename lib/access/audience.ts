import type { App } from '../astra/app-resources.ts';
import type { Namespace } from '../astra/resources.ts';
import type { Channel } from '../slack/client.ts';
import { identify, type Lookups, type Person, unlessDenied } from './identify.ts';
import { appTest } from './reach.ts';
import { atLeast, isConstrained } from './roles.ts';
import { type Subscription, wants } from './subscriptions.ts';

/** Who may hear an app's alerts. Nothing here is remembered, and a look-up that fails throws. */

/** Why alerts may not go to a channel, to follow its name. */
export function whyUnfit(channel: Channel | undefined): string | undefined {
  if (channel?.hasOutsiders) return 'is shared with another organisation';
  if (channel?.isGroupDm) return 'is a group DM, and not a channel';
  if (channel?.archived) return 'is archived';
  return channel?.hasApp ? undefined : 'does not have this app as a member';
}

/** Nobody, once they could not subscribe, or their Slack account stands for another Astra user. */
export async function subscriberOf(lookups: Lookups, { slackId, astraId }: Subscription): Promise<Person | undefined> {
  const person = await identify(lookups, slackId).catch(unlessDenied);
  return person?.astraId === astraId && atLeast(person.role, 'member') ? person : undefined;
}

/** The ids of the apps that a subscription is for and that its subscriber may see. */
export async function audibleTo(
  person: Person,
  subscription: Subscription,
  apps: readonly App[],
  namespaces: () => Promise<Namespace[]>,
): Promise<Set<string>> {
  const wanted = apps.filter(({ id }) => wants(subscription, id));
  const seen = isConstrained(person) ? wanted.filter(appTest(person.constraints, await namespaces())) : wanted;
  return new Set(seen.map(({ id }) => id));
}
