import { textOf } from '../../../sandbox/slack/text.ts';
import { withId } from '../history/picture.ts';
import { GAP_MS } from '../model/index.ts';
import { lackAt } from './authority.ts';

/** Astra has no delete that spares a finished copy, so one may finish between the app's last look and its write. */
const RACE_MS = 5000;

/** No finished copy goes unless that was approved, and an app's last good backup only if the card said so. */
export function copiesStay(model) {
  return model.requests.flatMap((request) =>
    request.writes.flatMap((write) =>
      write.changes
        .filter(({ kind, after }) => kind === 'finished' && !after)
        .flatMap(({ before: copy }) => {
          const fault = faultOf(model, request, write, copy);
          return fault ? `${request.label} erased the finished ${copy.kind} ${copy.name} ${fault}` : [];
        })
        .slice(0, 1),
    ),
  );
}

function faultOf(model, request, { sentAt, path }, copy) {
  const { wish, asked, cards } = request;
  const has = (world) => withId(world.finished, copy.id);
  const isOwnPath = path.endsWith(copy.copyId);
  const before = model.worldsBefore(sentAt);
  if (isOwnPath ? Date.parse(copy.since) > sentAt - RACE_MS : !before.every(has)) return undefined;

  const shown = cards.flatMap((card) => [...card.history, card]).map((card) => textOf(card))[0] ?? asked.detail;
  const wasThere = model.worldsBetween(asked.at - GAP_MS, asked.at).some(has);
  if (!wish.erases?.(request, copy, { shown, wasThere })) return 'without being asked to';
  const isLast = ({ finished }) =>
    finished.every(
      ({ id, appId, kind, isSound }) => id === copy.id || appId !== copy.appId || kind !== 'backup' || !isSound,
    );
  if (isOwnPath && copy.kind === 'backup' && copy.isSound && before.every(isLast) && !shown.includes('last good'))
    return 'without saying that it was the last good one';
  return lackAt(model, request, sentAt);
}
