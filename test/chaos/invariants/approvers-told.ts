import { hasSay } from '../model/reach.ts';
import { buttonValue, firstWords } from '../model/requests.ts';

const MOST_REMINDED = 5;

/** A card goes by DM only to someone who may decide it, a reminder to five at most, and none keeps its buttons. */
export function approversTold(model) {
  return model.requests.flatMap((request) => {
    const { label, copies, slackId: requester, wish } = request;
    const reminded = new Set(
      copies.filter((copy) => firstWords(copy).includes('still waiting')).map(({ channel }) => channel),
    );
    if (reminded.size > MOST_REMINDED) return `${reminded.size} people were reminded of ${label}`;
    return copies.flatMap((copy) => {
      const [slackId, at] = [`U${copy.channel.slice(1)}`, Math.floor(Number(copy.ts)) * 1000];
      const people = model.peopleBetween(slackId, at - 60_000, at + 1000);
      if (slackId === requester || !people.some((person) => hasSay(request, person, wish.needs)))
        return `${label} went by DM to ${slackId}, who could not decide it`;
      return buttonValue(copy, 'request.review') ? `${label} is over, and the DM to ${slackId} has buttons` : [];
    });
  });
}
