import { signOf } from './effect.ts';

const mayHaveRun = ({ state }) => state === 'succeeded' || state === 'needs-attention';

/**
 * Every binding that a time-boxed role made or raised. It is on loan for as long as it is the very object `lent`,
 * unless a later request has made it lasting.
 */
export function loansIn(requests) {
  return requests
    .filter(({ wish }) => wish.lendsFor)
    .flatMap((request) =>
      request.writes.flatMap(({ changes, landedAt }) =>
        changes
          .filter((change) => /^[+~]roleBindings/.test(signOf(change)) && change.after.role === request.values.role)
          .map(({ before, after }) => {
            const later = (does) =>
              requests.filter(
                (other) =>
                  other.wish[does] && other.targetId === after.userID && other.endedAt >= landedAt && mayHaveRun(other),
              );
            return {
              request,
              lent: after,
              replaced: before,
              endsAt: Math.min(
                request.writes[0].sentAt + request.wish.lendsFor(request),
                mayHaveRun(request) ? Infinity : request.endedAt,
                ...later('endsLoan').map(({ endedAt }) => endedAt),
              ),
              settledAt: Math.min(...later('settlesLoan').map(decidedAt)),
            };
          }),
      ),
    );
}

const decidedAt = ({ entries }) => entries.findLast(({ outcome }) => ['requested', 'approved'].includes(outcome)).at;
