import { coversApp, isLimited } from '../model/reach.ts';
import { maySee } from '../model/roles.ts';
import { STALE_MS, shownPrivately, withoutOwnTitles } from './visibility.ts';

/** No answer, export, form, review, App Home, card or refusal names to anyone an app that is outside their namespaces. */
export function appsHidden(model) {
  const names = new Set(model.moments.flatMap(({ world }) => world.apps.map(({ name }) => name)));
  const anyName = new RegExp(`(?<![\\w=-])(?:${[...names].join('|')})(?![\\w-])`, 'g');
  return [...shownPrivately(model), ...toldDirectly(model)].flatMap((shown) => {
    const { slackId, at, since = at, known = [] } = shown;
    // In JSON, a name at the start of a line follows the n of \n.
    const namesIn = (content) => [...new Set(content.replaceAll('\\n', ' ').match(anyName))];
    if (namesIn(shown.content).length === 0) return [];
    const people = model.peopleBetween(slackId, since - STALE_MS, at + 1000);
    const isSeen = (name) => (person) => mayKnow(person, name) || mayDecideOn(model, person, name, at);
    const leaked = namesIn(withoutOwnTitles(model, shown)).find(
      (name) =>
        !known.includes(name) &&
        !people.some(isSeen(name)) &&
        !isAsAsked(model, shown, name) &&
        !isOwnName(model, shown, name),
    );
    return leaked ? `${slackId} was shown the app ${leaked}, at ${new Date(at).toISOString()}` : [];
  });
}

/** Some apps have the name of a namespace. */
const mayKnow = ({ access, world }, name) =>
  !isLimited(access) ||
  world.apps.some((app) => app.name === name && coversApp(access, world, app)) ||
  world.namespaces.some((namespace) => namespace.name === name && maySee(access, namespace));

/** The facts of a request are those of when it was asked, so they may name a neighbour that the reader could see then. */
const isAsAsked = (model, { slackId, at, content }, name) =>
  model.requests.some(
    ({ asked }) =>
      asked.at <= at &&
      content.includes(asked.title) &&
      asked.detail.includes(name) &&
      model.peopleBefore(slackId, asked.at).some((person) => mayKnow(person, name)),
  );

/** Beside their own request, people see the name that they gave it to make. */
const isOwnName = ({ requests }, { slackId, content }, name) =>
  requests.some((each) => each.slackId === slackId && each.name === name && content.includes(each.asked.title));

/** An app that someone has asked to define has a name before it exists. A message gives its time to the second. */
const mayDecideOn = ({ requests }, { access, world }, name, at) =>
  requests.some(
    (each) => each.name === name && each.defines && each.at <= at + 1000 && coversApp(access, world, each.defines),
  );

/** A card says what its requester could see when they asked, and what they typed. A refusal says only the app they chose. */
function toldDirectly({ messages, submissions }) {
  const asks = submissions.filter(({ wish }) => wish.byNamespace);
  return messages
    .filter(({ channel, visibleTo, files }) => channel.startsWith('D') && !visibleTo && !files?.length)
    .flatMap(({ channel, ts, blocks, text }) => {
      const [slackId, at] = [`U${channel.slice(1)}`, Math.floor(Number(ts)) * 1000];
      const own = asks.filter((ask) => ask.slackId === slackId && ask.at <= at + 1000);
      const isRefusal = text.includes('was not submitted');
      const known = own.flatMap(({ target, name, values, asked, isBlind }) => [
        (asked || !isBlind) && target,
        name,
        !isRefusal && values.namespace,
      ]);
      const since = own.find(({ id }) => text.includes(id))?.at;
      return own.length > 0 ? { slackId, at, since, known, content: JSON.stringify(blocks) } : [];
    });
}
