import { loansIn } from './loans.ts';
import { requestsIn } from './requests.ts';
import { newcomerOf, personOf } from './roles.ts';
import { withTwins } from './twins.ts';

/** The app checks and then acts, within one run of a worker. The world may change in between. */
export const GAP_MS = 60_000;

/** A history, and the questions that the invariants ask of it. */
export function modelOf(history) {
  const submissions = requestsIn({ ...history, writes: withTwins(history) });
  const requests = submissions.filter(({ asked }) => asked);
  const loans = loansIn(requests);
  const between = (start, end) => history.moments.filter(({ from, until }) => until >= start && from <= end);
  const worldsBetween = (start, end) => between(start, end).map(({ world }) => world);
  const peopleBetween = (slackId, start, end) =>
    between(start, end).flatMap(({ world, from, until }) =>
      [Math.max(from, start), Math.min(until, end)].flatMap((at) => personOf(world, slackId, loans, at) ?? []),
    );
  const recalled = new Map();
  const peopleBefore = (slackId, at) => {
    const key = `${slackId} ${at}`;
    if (!recalled.has(key)) recalled.set(key, peopleBetween(slackId, at - GAP_MS, at - 1));
    return recalled.get(key);
  };
  return {
    ...history,
    submissions,
    requests,
    loans,
    worldsBetween,
    peopleBetween,
    worldAt: (at) => history.moments.findLast(({ from }) => from <= at).world,
    /** Every state of the world that the app may have seen when it checked for an act at this time. Not the act's own result. */
    worldsBefore: (at) => worldsBetween(at - GAP_MS, at - 1),
    /** Likewise, everyone that it may have taken a Slack account for. */
    peopleBefore,
    /** Likewise, for the account that asked for a request. */
    requestersBefore: ({ wish, slackId }, at) =>
      wish.isForNewcomers
        ? worldsBetween(at - GAP_MS, at - 1).flatMap((world) => newcomerOf(world, slackId) ?? [])
        : peopleBefore(slackId, at),
  };
}
