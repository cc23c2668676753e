import { expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { spokenOf } from '../../sandbox/slack/text.ts';
import { admin, answerTo, dms, HOUR, member, newcomer, read, sandbox, slack } from '../support/app.ts';
import { approve, requestUser, revealTo } from '../support/changes.ts';

const spoken = (message) => spokenOf(message, slack.nameOf);

test('a screen reader gets every line of a card, and its buttons', async () => {
  const card = await requestUser(member, { reason: 'Starts on Monday' });
  expect(card.text).toMatch(/^Create newcomer@example.com as viewer: pending\nAsked by/);
  for (const line of read(card).split('\n').slice(1))
    expect(spoken(card)).toContain(line.replace(/\[(\w+)\] \[(\w+)\]/, '$1, $2'));
  await approve(admin, card);
  expect(spoken(card)).toMatch(/: succeeded\n.*Approved by @Sample Admin\.\nDone\./s);
  expect(spoken(card)).not.toContain('Review');
});

test('a notification names its people and times', async () => {
  await requestUser();
  advanceClock(20 * HOUR);
  await sandbox.watch();
  const reminder = slack.messages.find(({ threadTs, channel }) => threadTs && channel === CHANNELS.approvals);
  expect(spoken(reminder)).toBe(read(reminder));
  expect(spoken(reminder)).toMatch(/from @Sample Member, is still waiting for a decision\. It expires \w+ \d/);
});

test("a screen reader gets a table's rows", async () => {
  expect(spoken(await answerTo(member, 'clusters'))).toMatch(/Name, Cloud, State.*prod-east, private, running/s);
});

test('an answer too long for the text leaves it to Slack to build', async () => {
  const help = await answerTo(member, 'help all');
  expect(spoken(help)).toContain(read(help).split('\n').at(-2));
});

test.each(['&', '界', '🔴'])(
  'a card whose reason and comment are all %s is posted once, and is updated to its end',
  async (each) => {
    const long = each.repeat(500 / each.length);
    const card = await requestUser(member, { reason: long, firstName: each.repeat(20) });
    await approve(admin, card, { comment: long });
    expect(slack.messages.filter(({ channel }) => channel === CHANNELS.approvals)).toEqual([card]);
    expect(spoken(card)).toMatch(/: succeeded\nAsked by: @Sample Member.*Approved by @Sample Admin.*Done\./s);
  },
);

test('data in the text neither pings nor mentions', async () => {
  const card = await requestUser(member, { reason: `<!channel> @here <@${admin.id}> <https://example.com|here>` });
  expect(card.text).toContain('Reason: &lt;!channel&gt;');
  expect(card.text.match(/<[^>]*>/g)).toEqual([`<@${member.id}>`, expect.stringContaining('<!date^')]);
});

test('no notification holds a password', async () => {
  await approve(admin, await requestUser());
  expect(dms(newcomer)).toHaveLength(1);
  const password = (await revealTo(newcomer)).split('\n')[2];
  expect(password).toMatch(/^\S{16,}$/);
  expect(
    slack.messages
      .flatMap((message) => [message, ...message.history])
      .map(spoken)
      .join(),
  ).not.toContain(password);
});
