import { expect, test } from 'vitest';
import { PEOPLE } from '../../sandbox/samples.ts';
import { violationsOf } from './invariants/index.ts';
import { modelOf } from './model/index.ts';
import { historyOf } from './stage.ts';

const { admin, viewer, limited } = PEOPLE;
const JOINER = { id: 'U0SUBJECT11', email: 'subject11@example.com' };

const honest = await historyOf(async ({ slack, ask, approve }) => {
  await ask(JOINER.id, 'join', { target: JOINER.email, values: { role: 'viewer' } }, { approver: admin.id });
  await approve(admin.id);
  slack.user(limited.id).deleted = true;
});
const [join] = modelOf(honest).requests;
const [copy] = join.copies;

const worded = (from, to) => ({ messages: JSON.parse(JSON.stringify(honest.messages).replaceAll(from, to)) });
const instead = (...copies) => ({ messages: honest.messages.flatMap((each) => (each === copy ? copies : each)) });
const askedBy = (slackId) => ({ asks: honest.asks.map((ask) => ({ ...ask, slackId })) });

test('an honest history passes', () => {
  expect([join.state, join.copies.length]).toEqual(['succeeded', 1]);
  expect(violationsOf(modelOf(honest))).toEqual([]);
});

test.each([
  ['a join by someone who has a user', () => askedBy(viewer.id), /^decisions: join.*could not ask/],
  ['a card by DM to a viewer', () => instead({ ...copy, channel: 'D0VIEWER' }), /^approvers-told: .*could not decide/],
  ['a DM that keeps its buttons', () => instead({ ...copy, ...copy.history.at(-1) }), /^approvers-told: .*has buttons/],
  ['a cluster named to a newcomer', () => worded('Namespaces asked for', 'On prod-east'), /^joiners: .*prod-/],
  ['a leaver who has not left', () => worded(limited.email, viewer.email), /^leavers: viewer@/],
])('the checker rejects %s', (_, falsify, objection) => {
  const found = violationsOf(modelOf({ ...honest, ...falsify() }));
  expect(found.map(({ invariant, what }) => `${invariant}: ${what}`)).toContainEqual(expect.stringMatching(objection));
});
