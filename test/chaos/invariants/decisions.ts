import { hasSay } from '../model/reach.ts';
import { buttonValue } from '../model/requests.ts';
import { mayAsk } from '../model/stakes.ts';

const LIFE_MS = 24 * 60 * 60_000;

/** A request is taken only from someone who may ask, and decided only in time, by someone else who has the role as their own. */
export function decisions(model) {
  return model.requests.flatMap((request) => {
    const { label, slackId, asked, wish, entries, offer } = request;
    const requesters = model.requestersBefore(request, asked.at).filter((person) => mayAsk(request, person));
    if (requesters.length === 0) return `${label} was taken from ${slackId}, who could not ask for it`;
    if (wish.isDestructive && offer && buttonValue(offer, 'request.approve'))
      return `${label} is destructive, and its card had Approve`;
    const mayDecide = (person) => hasSay(request, person, wish.needs) && requesters.some(({ id }) => id !== person.id);
    return entries
      .filter(({ outcome }) => outcome === 'approved' || outcome === 'denied')
      .flatMap(({ outcome, at, slackId: decider }) => {
        if (at > asked.at + LIFE_MS) return `${label} was ${outcome} after its 24 hours`;
        return decider !== slackId && model.peopleBefore(decider, at).some(mayDecide)
          ? []
          : `${label} was ${outcome} by ${decider}, who could not decide it`;
      });
  });
}
