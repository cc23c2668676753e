import * as z from 'zod';
import { whyUnfit } from '../../access/audience.ts';
import { Reach } from '../../access/reach.ts';
import { type Subscription, Subscriptions } from '../../access/subscriptions.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import type { Services } from '../../services.ts';
import { isLasting } from '../../slack/errors.ts';
import {
  ChannelTarget,
  channelFacts,
  channelFields,
  findApps,
  labelOf,
  NamedApps,
  reachFor,
  revisesChannel,
} from './channel.ts';

/** Each is looked up before every post. */
const MOST_SUBSCRIBERS = 10;

const Subscriber = z.object({ slackId: z.string(), astraId: z.string(), email: z.string() });

export const subscribe = defineChange({
  name: 'subscribe',
  title: 'Subscribe a channel',
  summary: "Send your apps' alerts to a channel",
  example: 'apps=shop',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  byNamespace: 'decide',
  fields: channelFields('If this is empty, every app that you may see, now or later.'),
  schema: z.object({
    channel: ChannelTarget,
    subscriber: Subscriber,
    apps: NamedApps.optional(),
    reach: Reach.optional(),
  }),
  async plan(input, { astra, services, person }) {
    const [channel, apps] = await Promise.all([readFitChannel(services, input.channel), findApps(astra, input.apps)]);
    return { channel, subscriber: Subscriber.parse(person), apps, reach: await reachFor(astra, person, apps) };
  },
  async check({ channel, subscriber }, { services }) {
    const [, stored] = await Promise.all([
      readFitChannel(services, channel.id),
      services.table.get(Subscriptions, channel.id),
    ]);
    const others = stored?.subscriptions.filter(({ slackId }) => slackId !== subscriber.slackId) ?? [];
    if (others.length >= MOST_SUBSCRIBERS)
      throw new Refusal(
        `That channel has its limit of ${MOST_SUBSCRIBERS} subscribers. One of them can add your apps, or unsubscribe.`,
      );
  },
  describe: ({ channel, subscriber, apps, reach }) => ({
    title: `Subscribe ${labelOf(channel)} to alerts`,
    target: labelOf(channel),
    facts: channelFacts(channel, apps, `all that ${subscriber.email} may see`),
    warnings: ["Everyone in the channel will read these apps' alerts, whatever their own role."],
    locks: [`channel:${channel.id}`],
    reach,
    afterwards: 'From now on it gets each alert that starts or clears. `/astra coverage` has what is wrong already.',
  }),
  steps: ({ channel, subscriber, apps }) => [
    revisesChannel('Store the subscription', channel, (subscriptions, by) => {
      const others = subscriptions.filter(({ slackId }) => slackId !== subscriber.slackId);
      const own = subscriptions.find((each) => !others.includes(each) && each.astraId === subscriber.astraId);
      const scope = widened(
        own,
        apps?.map(({ id }) => id),
      );
      return [...others, { ...subscriber, ...scope, by, since: own?.since ?? Date.now(), reviewedAt: Date.now() }];
    }),
  ],
});

/** Subscribing again adds to what the person has subscribed the channel to. */
function widened(own: Subscription | undefined, ids: string[] | undefined): Pick<Subscription, 'apps' | 'except'> {
  if (!own || !ids) return { apps: ids, except: [] };
  const apps = own.apps && [...new Set([...own.apps, ...ids])];
  return { apps, except: own.except.filter((id) => !ids.includes(id)) };
}

async function readFitChannel({ slack, config }: Services, id: string): Promise<ChannelTarget> {
  if (id === config.NOTIFY_CHANNEL) throw new Refusal('That channel already gets every alert. Choose another.');
  const found = await slack.channel(id).catch((error) => {
    throw isLasting(error)
      ? new Refusal(`The channel could not be checked: ${error.message}. An admin can run \`/astra doctor\`.`)
      : error;
  });
  const why = whyUnfit(found);
  if (found && !why) return { id, name: found.name, isPrivate: found.isPrivate };
  const way = why === whyUnfit(undefined) ? 'Add the app to it, and ask again.' : 'Choose another.';
  throw new Refusal(`That channel ${why}, so it cannot get alerts. ${way}`);
}
