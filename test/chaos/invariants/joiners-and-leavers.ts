import { textOf } from '../../../sandbox/slack/text.ts';
import { userOf, userWithEmail } from '../model/roles.ts';

const DAY_MS = 24 * 60 * 60_000;
/** What only the approval card may say: a cluster, a DN, a step, a missing namespace or Astra's own words. */
const HELD = /prod-|\bou=|Bind the|no namespace named|Astra answered/i;

/** A newcomer has one pending request at a time, and is told nothing of what Astra holds. */
export function joiners({ requests, messages }) {
  const joins = requests.filter(({ wish }) => wish.isForNewcomers);
  const decidedAt = ({ entries, endedAt }) => entries.find(({ outcome }) => outcome === 'approved')?.at ?? endedAt;
  return joins.flatMap((request) => {
    const { label, slackId, asked } = request;
    const isWaiting = (other) =>
      other.slackId === slackId &&
      other.asked.at < asked.at &&
      Math.min(decidedAt(other), other.asked.at + DAY_MS) > asked.at + 60_000;
    if (joins.some(isWaiting)) return `${label} was taken while another of theirs was pending`;
    const told = messages
      .filter(({ channel, text }) => channel === `D${slackId.slice(1)}` && text.includes(asked.title))
      .flatMap((message) => [...message.history, message])
      .flatMap((shown) => HELD.exec(textOf(shown)) ?? []);
    return told.length > 0 ? `${label} told its newcomer: ${told[0]}` : [];
  });
}

/** Whoever is called a leaver had a deactivated Slack account. */
export function leavers(model) {
  return model.messages
    .filter(({ text }) => text.includes('deactivated in Slack'))
    .flatMap((message) => {
      const worlds = model.worldsBetween(0, Number(message.ts) * 1000 + 1000);
      const hasLeft = (email) => (world) =>
        userWithEmail(world, email) &&
        world.accounts.some((each) => each.deleted && [each.email, userOf(world, each.id)?.email].includes(email));
      return (textOf(message).match(/\S+(?= \(.*\) is deactivated in Slack)/g) ?? [])
        .filter((email) => !worlds.some(hasLeft(email)))
        .map((email) => `${email} was called a leaver, and had no deactivated account`);
    });
}
