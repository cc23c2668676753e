import { hasSay } from '../model/reach.ts';
import { approvalsNeeded, gainsBy, mayAsk, roleNeeded } from '../model/stakes.ts';

/** Until a write of a request or of a row has landed, each is sent with the authority and approvals that it needs then. */
export function authority(model) {
  const known = new Set(model.requests.map(({ id }) => id));
  const unasked = model.writes
    .filter(({ requestId }) => !known.has(requestId))
    .map(
      ({ name, requestId }) => `${name} was written for ${requestId}, which the audit trail does not show as asked for`,
    );
  const unauthorised = model.requests.flatMap((request) =>
    request.parts.flatMap((part) => {
      // Taking a lent role back takes nobody's authority.
      const writes = part.writes.filter(({ body }) => !request.wish.lendsFor || body.role === request.values.role);
      for (const write of writes.filter((each, index) => !writes.slice(0, index).some(hadLandedBy(each.sentAt)))) {
        const lack = lackAt(model, { ...request, atHand: [part] }, write.sentAt);
        if (lack) return `${request.label} sent ${write.name} ${lack}`;
      }
      return [];
    }),
  );
  return [...unasked, ...unauthorised];
}

const hadLandedBy =
  (at) =>
  ({ landedAt, status }) =>
    landedAt <= at && status < 300;

export function lackAt(model, request, at) {
  const { slackId, asked, wish } = request;
  if (model.policy[wish.command]?.enabled === false) return 'although POLICY turns it off';
  const requesters = stillThe((time) => model.requestersBefore(request, time), asked.at, at).filter((person) =>
    mayAsk(request, person),
  );
  if (requesters.length === 0) return `when ${slackId} could no longer ask for it`;
  const needs = roleNeeded(model, request, at);
  const counts = requesters.map((requester) => [
    approversOf(model, request, at, requester, needs).size,
    approvalsNeeded(model, request, at, requester, needs),
  ]);
  return counts.some(([given, needed]) => given >= needed)
    ? undefined
    : `with ${counts[0].join(' of ')} approvals at ${needs} level`;
}

/** The account now, if it is still the Astra user who acted. */
function stillThe(peopleBefore, actedAt, at) {
  const then = peopleBefore(actedAt);
  return peopleBefore(at).filter(({ id }) => then.some((person) => person.id === id));
}

function approversOf(model, request, at, requester, needs) {
  const approvers = request.entries
    .filter((entry) => entry.outcome === 'approved' && entry.at <= at && entry.slackId !== request.slackId)
    .filter((entry) => request.approvals.some((press) => press.slackId === entry.slackId && press.at <= entry.at))
    .map(({ slackId, at: actedAt }) => {
      const counts = (person) =>
        hasSay(request, person, needs) && person.id !== requester.id && !gainsBy(model, request, at, slackId, person);
      return stillThe((time) => model.peopleBefore(slackId, time), actedAt, at).filter(counts);
    });
  // An account that was linked a moment before may have been either of two users.
  const distinct = new Set();
  const choices = approvers.map((people) => [...new Set(people.map(({ id }) => id))]);
  for (const ids of choices.sort((a, b) => a.length - b.length)) {
    const id = ids.find((each) => !distinct.has(each));
    if (id) distinct.add(id);
  }
  return distinct;
}
