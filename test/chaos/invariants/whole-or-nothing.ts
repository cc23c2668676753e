import { isDeepStrictEqual } from 'node:util';
import { withId } from '../history/picture.ts';
import { compare, residueOf, spell } from '../model/effect.ts';
import { verdictOf } from '../model/requests.ts';

/**
 * What succeeded did all that was asked, by its own writes. What did not left nothing, or its card names what it left.
 * In a batch this holds for each row.
 */
export function wholeOrNothing(model) {
  return model.requests
    .filter(({ state }) => state)
    .flatMap((request) => {
      const { label, state, rows, parts } = request;
      const verdict = verdictOf(request);
      // Past a step that cannot be undone, what is left is what has still to be done.
      const wentForward = state === 'succeeded' || verdict.includes('Still to do');
      const done = rows || wentForward ? parts.filter((part) => isWhole(model, request, part)) : [];
      if (!rows && state === 'succeeded')
        return done.length > 0 ? [] : `${label} succeeded, and its effect is: ${spell(parts[0].effect)}`;

      const left = parts.filter((part) => !done.includes(part)).flatMap((part) => leftBy(model, request, part));
      if (state === 'needs-attention') return unnamed(model, request, verdict, left);
      if (left.length > 0 && !request.wish.mayKeep?.(verdict, left))
        return `${label} is ${state}, and left: ${spell(left)}`;
      const told = state === 'succeeded' ? Number(/(\d+) of \d+ rows? done/.exec(verdict)?.[1]) : 0;
      const standing = done.filter((part) => leftBy(model, request, part).length > 0);
      return told >= standing.length && told <= done.length
        ? []
        : `${label} is ${state} with ${told} rows done, and ${done.length} are whole`;
    });
}

function isWhole(model, request, { effect, pattern, values }) {
  const { wish, asked, endedAt } = request;
  const bindsAsAsked =
    wish.lendsFor ||
    effect.every(({ kind, after }) => kind !== 'roleBindings' || !after || !values.role || after.role === values.role);
  if (!wish.isReached)
    return compare(effect, pattern).missing.length === 0 && bindsAsAsked && (wish.isRight?.(request, effect) ?? true);
  return model.worldsBetween(asked.at, endedAt).some((world) => wish.isReached(request, world));
}

/** Judged once the request has ended and its last write has landed, since others may tidy up later. */
function leftBy(model, { endedAt }, { effect, writes }) {
  const landed = writes.filter(({ changes }) => changes.length > 0);
  if (landed.length === 0) return [];
  const at = Math.max(endedAt, ...landed.map(({ landedAt }) => landedAt));
  return residueOf(effect, model.worldAt(at), landed[0].before).filter((change) => !isPutBack(model, landed, change));
}

/** A late write may land on what someone has set since it was sent. The app can only put back what it saw. */
function isPutBack(model, landed, { kind, id, before, after }) {
  const { sentAt, landedAt } = landed.find(({ changes }) => changes.some((each) => each.id === id));
  return (
    landedAt > sentAt + 1000 && before && after && isDeepStrictEqual(after, withId(model.worldAt(sentAt)[kind], id))
  );
}

function unnamed({ messages }, { id, label, target, rows, writes }, verdict, left) {
  const files = messages.flatMap((message) => message.files ?? []).filter(({ name }) => name.includes(id));
  const lines = files
    .flatMap(({ content }) => String(content).split('\n'))
    .filter((line) => line.includes('needs attention'));
  const said = [...verdict.split('\n').slice(1), ...lines].join('\n').toLowerCase();
  const isNamed = (name) => name && said.includes(name.toLowerCase());
  const missed = left.filter(({ after, name }) => after && !isNamed(name));
  if (missed.length > 0) return `${label} needs attention, and its card does not name: ${spell(missed)}`;
  const names = [
    target,
    ...(rows ?? []).map((row) => row.target),
    ...left.map(({ name }) => name),
    ...writes.map(({ body }) => body.name),
  ];
  return names.some(isNamed) ? [] : `${label} needs attention, and its card names nothing to look at`;
}
