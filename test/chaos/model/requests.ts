import { CHANNELS } from '../../../sandbox/samples.ts';
import { textOf } from '../../../sandbox/slack/text.ts';
import { changesOf, netEffect } from './effect.ts';

export const FINAL_STATES = ['succeeded', 'rolled-back', 'needs-attention', 'denied', 'cancelled', 'expired'];

export const buttonValue = ({ blocks }, actionId) =>
  blocks.flatMap((block) => block.elements ?? []).find((element) => element.action_id === actionId)?.value;

const idOnCard = ({ blocks }) =>
  /request (\w+)/.exec(JSON.stringify(blocks.findLast(({ type }) => type === 'context')))?.[1];

const COPY = /asks you to decide this|you may decide it/;

/** How a message began when it was posted. */
export const firstWords = (message) => JSON.stringify((message.history[0] ?? message).blocks[0] ?? '');

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** Each submission, with all that people could see of it and all that it wrote. Only one that was taken has `asked`. */
export function requestsIn({ asks, approvals, writes, audit, messages, views }) {
  const [entriesOf, writesOf, approvalsOf] = [audit, writes, approvals].map((items) =>
    groupBy(items, ({ requestId }) => requestId),
  );
  const cardsOf = groupBy(
    messages.filter(({ channel }) => channel === CHANNELS.approvals),
    idOnCard,
  );
  const copiesOf = groupBy(
    messages.filter((message) => message.channel.startsWith('D') && COPY.test(firstWords(message))),
    idOnCard,
  );
  const reviewsOf = groupBy(
    views.map(({ view }) => view).filter(({ title }) => title?.text === 'Review request'),
    (view) => JSON.parse(view.private_metadata || '{}').requestId,
  );
  return asks.map((ask) => {
    const entries = entriesOf.get(ask.id) ?? [];
    const asked = entries.find(({ outcome }) => outcome === 'requested');
    // The end of a time-boxed role is entered under its request, with a title of its own.
    const ends = entries.filter(({ outcome, title }) => FINAL_STATES.includes(outcome) && title === asked?.title);
    const cards = cardsOf.get(ask.id) ?? [];
    const request = {
      ...ask,
      label: `${ask.wish.command} ${ask.target} (${ask.id})`,
      entries,
      asked,
      ends,
      state: ends[0]?.outcome,
      endedAt: ends[0]?.at ?? Infinity,
      approvals: approvalsOf.get(ask.id) ?? [],
      writes: writesOf.get(ask.id) ?? [],
      cards,
      /** The cards that went to approvers by DM. */
      copies: copiesOf.get(ask.id) ?? [],
      /** The card as it asked for a decision. */
      offer: cards.flatMap((card) => [...card.history, card]).find((each) => buttonValue(each, 'request.review')),
      review: reviewsOf.get(ask.id)?.[0],
    };
    return { ...request, parts: partsOf(request) };
  });
}

/** What must happen whole or not at all: each row of a batch, or else the request. */
function partsOf({ rows, writes, wish, target, values }) {
  const part = (own, facts) => ({ ...facts, writes: own, effect: netEffect(own) });
  if (!rows) return [part(writes, { target, values, pattern: wish.effect })];
  // Rows run one after another, so a write that names nobody belongs to the row before it.
  let row = rows[0];
  const writesOf = groupBy(writes, (write) => {
    const name = write.body.email ?? changesOf(write)[0]?.name;
    row = rows.find((each) => each.target === name) ?? row;
    return row;
  });
  return rows.map((each) => part(writesOf.get(each) ?? [], each));
}

/** What a request's card says in the end, from where it says how the request went. */
export function verdictOf({ cards }) {
  const text = cards.length > 0 ? textOf(cards.at(-1)) : '';
  return /^(?:Needs attention|Failed\.|Cancelled\.|Done\.).*/ms.exec(text)?.[0].replace(/\n.*$/, '') ?? '';
}
