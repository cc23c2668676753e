import { atLeast, isConstrained } from '../../access/roles.ts';
import { listSubscribed } from '../../access/subscriptions.ts';
import { listApps, qualifiedName } from '../../astra/apps.ts';
import { formatTime } from '../../time.ts';
import { defineList } from '../query.ts';
import { labelOf } from './channel.ts';

export const subscriptions = defineList({
  name: 'subscriptions',
  summary: "Which channels get which apps' alerts",
  role: 'viewer',
  noun: 'subscription',
  // It names private channels to their subscribers.
  personal: true,
  async fetch({ astra, services, person }) {
    const [channels, apps] = await Promise.all([listSubscribed(services.table), listApps(astra)]);
    const names = new Map(apps.map((app) => [app.id, qualifiedName(app)]));
    const named = (ids: string[]): string => ids.flatMap((id) => names.get(id) ?? []).join(', ');
    return channels.flatMap(({ channel: id, name, isPrivate, subscriptions: all }) =>
      all.flatMap(({ slackId, email, since, apps: ids, except }) => {
        const isOwn = slackId === person.slackId;
        if (ids && !named(ids) && !isOwn && isConstrained(person)) return [];
        const channel = labelOf({ id, name, isPrivate: isPrivate && !isOwn && !atLeast(person.role, 'admin') });
        const every = `all that they may see${named(except) && `, except ${named(except)}`}`;
        return { id, channel, email, since, apps: ids ? named(ids) || 'none that you may see' : every };
      }),
    );
  },
  columns: {
    channel: ({ channel }) => channel,
    subscriber: ({ email }) => email,
    apps: ({ apps }) => apps,
    since: ({ since }) => formatTime(since),
  },
  more: { channelId: ({ id }) => id },
  offer: ({ id, channel }) => ({ label: `Unsubscribe ${channel}`, command: `unsubscribe ${id}` }),
});
