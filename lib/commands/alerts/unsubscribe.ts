import * as z from 'zod';
import { Reach } from '../../access/reach.ts';
import { isConstrained } from '../../access/roles.ts';
import { Subscriptions, wants, without } from '../../access/subscriptions.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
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

export const unsubscribe = defineChange({
  name: 'unsubscribe',
  title: 'Unsubscribe a channel',
  summary: "Stop sending your apps' alerts to a channel",
  example: 'apps=shop',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  byNamespace: 'decide',
  fields: channelFields('If this is empty, every app that you may see.'),
  schema: z.object({
    channel: ChannelTarget,
    apps: NamedApps.optional(),
    /** The apps to take out of everyone's subscriptions. Without them, all of the subscriptions end. */
    appIds: z.array(z.string()).optional(),
    /** The Slack account whose own subscription ends whole. */
    ends: z.string().optional(),
    reach: Reach.optional(),
  }),
  async plan(input, { astra, services, person }) {
    const [stored, apps] = await Promise.all([
      services.table.get(Subscriptions, input.channel),
      findApps(astra, input.apps),
    ]);
    // Whoever subscribed the channel, a constrained person silences only the apps that they may see.
    const appIds = (apps ?? (isConstrained(person) ? await astra.list('apps') : undefined))?.map(({ id }) => id);
    const ends = apps ? undefined : person.slackId;
    const changesAny = stored?.subscriptions.some(
      (each) => !appIds || each.slackId === ends || appIds.some((id) => wants(each, id)),
    );
    if (!stored || !changesAny)
      throw new Refusal(
        `That channel is not subscribed to ${apps ? 'those apps' : 'any app that you may see'}. \`/astra subscriptions\` lists what is.`,
      );
    const channel = { id: stored.channel, name: stored.name, isPrivate: stored.isPrivate };
    const reach = await reachFor(astra, person, apps);
    return { channel, apps, appIds, ends, reach: reach && { ...reach, appIds: appIds ?? [] } };
  },
  async check({ channel }, { services }) {
    if (!(await services.table.get(Subscriptions, channel.id))?.subscriptions.length)
      throw new Refusal('That channel is no longer subscribed to anything.');
  },
  describe: ({ channel, apps, appIds, reach }) => ({
    title: `Unsubscribe ${labelOf(channel)} from alerts`,
    target: labelOf(channel),
    facts: channelFacts(channel, apps, appIds ? 'all that the requester may see' : 'all'),
    locks: [`channel:${channel.id}`],
    reach,
  }),
  steps: ({ channel, appIds, ends }) => [
    revisesChannel('Remove the subscription', channel, (subscriptions) =>
      subscriptions.flatMap((each) => (appIds && each.slackId !== ends && without(each, appIds)) || []),
    ),
  ],
});
