import { contentOf } from '../../sandbox/aws/table.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { textOf } from '../../sandbox/slack/text.ts';
import { keptInClear } from '../support/kept.ts';
import { has } from './cast.ts';
import { shape, TYPED_SECRETS } from './wishes.ts';
import { netEffect } from './witness.ts';

const NEXT_STATES = {
  pending: ['approved', 'denied', 'cancelled', 'expired'],
  approved: ['running'],
  running: ['succeeded', 'rolled-back', 'needs-attention'],
};

/** Each of these gives what it finds wrong with a run that has settled. */

export function approvalsHeld({ writes, people, policy }) {
  return writes.flatMap(({ requestId, approvers, call }) => {
    const wish = people.asked.get(requestId);
    if (!wish) return `${call.name} was written for ${requestId}, which nobody asked for`;
    const needs = wish.values.role === 'owner' ? 'owner' : wish.needs;
    const entitled = has(wish.person, needs) || (wish.command === 'access revoke' && wish.words === wish.person.email);
    const needed = Math.max(policy[wish.command]?.approvals ?? wish.approvals, entitled ? 0 : 1);
    const valid = new Set(
      approvers.filter((person) => has(person, needs) && person.email !== wish.person.email).map(({ email }) => email),
    );
    return valid.size >= needed
      ? []
      : `${wish.command} ${requestId} wrote ${call.name} with ${valid.size} of ${needed} approvals`;
  });
}

export function wholeOrNothing({ sandbox, writes, people, requests }) {
  const cards = sandbox.slack.messages
    .filter(({ channel }) => channel === CHANNELS.approvals)
    .map((card) => textOf(card));
  const effectOf = (id) => netEffect(writes.filter(({ requestId }) => requestId === id));
  const leftovers = new Set(
    requests.flatMap(({ id, state }) => (state === 'needs-attention' ? effectOf(id).map((each) => each.id) : [])),
  );
  const wrong = requests.flatMap((request) => {
    const { id, state, command } = request;
    const effect = effectOf(id);
    const card = cards.findLast((text) => text.includes(id)) ?? '';
    const wish = people.asked.get(id);
    const isKept =
      card.includes('the setting stays in its') && /^\+credentials (-credentials )?~settings$/.test(shape(effect));
    // A password credential is named by its user's id.
    const mendsLeftover = shape(effect) === wish.onLeftover && leftovers.has(effect[0].after?.name ?? effect[0].id);
    if (NEXT_STATES[state]) return `${command} ${id} is still ${state}`;
    if (state === 'needs-attention')
      return /Delete |Set the role|Still to do|Look in Astra|Compare |Unmanage /.test(card)
        ? []
        : `the card of ${id} lists no leftover`;
    const isRight =
      state === 'succeeded' ? wish.isDone(effect, wish, request) || mendsLeftover : effect.length === 0 || isKept;
    return isRight ? [] : `${command} ${id} is ${state}, and its effect on Astra is "${shape(effect)}"`;
  });
  return [...wrong, ...illegalTransitions(sandbox)];
}

function illegalTransitions({ aws }) {
  const states = new Map();
  const puts = aws.server.calls.filter(
    ({ name, status, body }) => name === 'dynamodb:PutItem' && status === 200 && body.includes('"request#'),
  );
  for (const put of puts) {
    const { id, state } = JSON.parse(contentOf(JSON.parse(put.body).Item));
    states.set(id, (states.get(id) ?? new Set()).add(state));
  }
  // The order of concurrent calls is not known here, but a request has one path however they fell.
  return [...states].flatMap(([id, seen]) => {
    const forks = Object.values(NEXT_STATES).some((options) => options.filter((state) => seen.has(state)).length > 1);
    return forks ? `${id} was stored as ${[...seen].join(', ')}` : [];
  });
}

export function everyoneKnows({ sandbox: { slack }, writes, people, requests, audit }) {
  const unread = slack.messages.filter(
    ({ channel, blocks }) => channel.startsWith('D') && blocks.at(-1)?.type !== 'context',
  );
  const dmsOf = (person) => slack.visibleTo(person.id, slack.dmOf(person.id));
  const untold = requests.flatMap(({ id, state, summary, requester }) => {
    const index = unread.findIndex(
      ({ channel, text }) => channel === slack.dmOf(requester.slackId) && text === `${summary.title}: ${state}`,
    );
    return index >= 0 && unread.splice(index, 1) ? [] : `the outcome of ${id} (${state}) was not told`;
  });
  const outcomes = (id) => audit.filter(({ requestId }) => requestId === id).map(({ outcome }) => outcome);
  const vanished = [...people.asked].flatMap(([id, { person }]) => {
    const texts = dmsOf(person).map((message) => textOf(message));
    const isRefused = outcomes(id).includes('refused') && texts.some((text) => text.includes('was not submitted'));
    return requests.some((request) => request.id === id) || isRefused || texts.some((text) => text.includes(id))
      ? []
      : `the submission ${id} got no answer`;
  });
  const unexplained = requests
    .filter(({ id }) => writes.some(({ requestId }) => requestId === id))
    .flatMap(({ id, state, approvalsNeeded }) => {
      const isExplained =
        ['requested', state].every((outcome) => outcomes(id).includes(outcome)) &&
        outcomes(id).filter((outcome) => outcome === 'approved').length >= approvalsNeeded;
      return isExplained ? [] : `the audit trail has only "${outcomes(id)}" for the writes of ${id}`;
    });
  return [...untold, ...vanished, ...unexplained];
}

export function noSecretKept({ sandbox, writes }) {
  const stores = writes.map(({ call }) => (call.body.length > 0 && JSON.parse(call.body).keyStore) || {});
  const written = stores
    .flatMap(({ cleartext, base64 }) => cleartext ?? base64 ?? [])
    .map((value) => Buffer.from(value, 'base64').toString());
  const secrets = new Set([...TYPED_SECRETS, ...written, sandbox.astra.token, sandbox.slack.botToken]);
  return keptInClear(sandbox, [...secrets]).map((secret) => `the secret "${secret.slice(0, 8)}…" was kept in clear`);
}

export function noRoleOutlived({ sandbox: { astra }, writes, people }, graceMs) {
  const minutes = { '15m': 15, '30m': 30, '2h': 120 };
  const latest = new Map();
  for (const { requestId, at, changes } of writes) {
    const wish = people.asked.get(requestId);
    const raises = wish?.command === 'access request' && changes.some(({ after }) => after?.role === wish.values.role);
    if (raises) latest.set(wish.person.email, { wish, endsAt: at + minutes[wish.values.duration] * 60_000 });
  }
  return [...latest].flatMap(([email, { wish, endsAt }]) =>
    Date.now() > endsAt + graceMs && astra.bindingsOf(email).some(({ role }) => role === wish.values.role)
      ? `${email} is still ${wish.values.role}`
      : [],
  );
}
