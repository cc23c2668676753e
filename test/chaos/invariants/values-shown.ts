import { textOf } from '../../../sandbox/slack/text.ts';
import { KINDS, withId } from '../history/picture.ts';
import { buttonValue } from '../model/requests.ts';

/** What a change set anew, and the name of what it deleted. A bind credential goes by its id. */
function valuesOf({ kind, id, name, before, after, world }) {
  const of = (thing) =>
    thing && kind === 'settings' && !thing.desired ? [] : ((thing && KINDS[kind].values?.(thing, world)) ?? []);
  const earlier = of(before);
  return (after ? of(after).filter((value) => !earlier.includes(value)) : [name === 'ldap-bind' ? id : name])
    .filter(Boolean)
    .map(String);
}

/** Astra restores whatever namespaces the app has by then, and the last check cannot see one that is added after it. */
function gainedAtTheLastMoment(model, { writes, targetId }) {
  const restore = writes.flatMap(({ changes, sentAt }) =>
    changes.filter(({ kind }) => kind === 'restores').map(({ after }) => ({ ...after, sentAt })),
  )[0];
  const lacks = (name) => (world) => withId(world.apps, targetId)?.namespaces.split(' ').includes(name) === false;
  return restore?.namespaces.split(' ').filter((name) => model.worldsBefore(restore.sentAt).some(lacks(name))) ?? [];
}

/** Every value that a change sets is in the audit trail, and on its card or, if that has no Approve, in its review. */
export function valuesShown(model) {
  return model.requests
    .filter(({ state }) => state === 'succeeded')
    .flatMap((request) => {
      const { label, wish, parts, entries, offer, review } = request;
      const unseen = gainedAtTheLastMoment(model, request);
      const set = (wish.sets?.(request) ?? parts.flatMap(({ effect }) => effect.flatMap(valuesOf))).filter(
        (value) => !unseen.includes(value),
      );
      const isOneClick = offer && buttonValue(offer, 'request.approve');
      const places = {
        'the audit trail': entries.map(({ title, detail }) => `${title} ${detail}`).join('\n'),
        ...(isOneClick && { 'its card, which has Approve': textOf(offer) }),
        ...(review && { 'its review': textOf(review) }),
      };
      return Object.entries(places).flatMap(([place, text]) => {
        const absent = [...new Set(set)].filter((value) => !text.toLowerCase().includes(value.toLowerCase()));
        return absent.length > 0 ? `${label} set what is not in ${place}: ${absent.slice(0, 3).join('; ')}` : [];
      });
    });
}
