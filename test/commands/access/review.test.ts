import { expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import { borrow } from '../../grants/loans.ts';
import {
  addPerson,
  admin,
  admin2,
  answerTo,
  ask,
  astra,
  buttons,
  callsTo,
  engineer,
  exported,
  guest,
  HOUR,
  MINUTE,
  member,
  newcomer,
  owner,
  owner2,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../../support/app.ts';
import { change } from '../../support/changes.ts';

const daysAgo = (days) => new Date(Date.now() - days * 24 * HOUR).toISOString();
const rowOf = async (email) => (await rows(admin, 'access review')).find((row) => row.email === email);

function makeTrouble() {
  slack.user(viewer.id).deleted = true;
  astra.user(owner2.email).lastActTimestamp = daysAgo(91);
  astra.user(admin2.email).lastActTimestamp = daysAgo(89);
  astra.user(member.email).lastActTimestamp = daysAgo(400);
}

test('lists every user, worst first', async () => {
  makeTrouble();
  const all = await rows(admin, 'access review');
  expect(all).toHaveLength(astra.state.users.length);
  expect([...new Set(all.map(({ finding }) => finding))]).toEqual([
    'deactivated',
    'guest',
    'not in Slack',
    'idle',
    '',
    "the app's token",
    'disabled',
  ]);
  expect(all.slice(0, 2)).toMatchObject([
    { email: viewer.email, role: 'viewer', from: 'direct', slack: 'deactivated' },
    { email: guest.email, role: 'admin', slack: 'guest' },
  ]);
  expect(all.filter(({ finding }) => finding === 'idle')).toMatchObject([
    { email: owner2.email, lastActive: daysAgo(91).slice(0, 10) },
  ]);
  expect(await ask(admin, 'access review finding=idle')).toMatch(
    /owner2@example.com +owner +direct +91 days ago +active +idle/,
  );
  expect(await exported(admin, 'access review slack=guest --csv')).toMatch(
    /email,role,from,lastActive,slack.*\r?\nguest@/,
  );
});

test('says where a role comes from', async () => {
  await borrow(viewer, 'admin', '2h');
  expect([(await rowOf(engineer.email)).from, (await rowOf(viewer.email)).from]).toEqual([
    'group Engineering',
    'time-boxed',
  ]);
});

test('an admin who has never been active is idle 90 days after getting the role', async () => {
  const { email } = addPerson('fresh', { role: 'admin', lastActTimestamp: '' });
  expect(await rowOf(email)).toMatchObject({ lastActive: 'never', finding: '' });
  astra.bindingsOf(email)[0].metadata.creationTimestamp = daysAgo(90);
  expect(await rowOf(email)).toMatchObject({ finding: 'idle' });
});

test('the idle count has an owner with a worse finding too, and nobody whose role is on loan', async () => {
  astra.addUser({ email: 'root@example.com', role: 'owner', lastActTimestamp: daysAgo(100) });
  await borrow(member, 'admin', '2h');
  astra.user(member.email).lastActTimestamp = daysAgo(100);
  astra.user(guest.email).lastActTimestamp = daysAgo(100);
  expect(await ask(admin, 'access review')).toContain('idle for 90 days: 2.');
  expect((await rowOf(member.email)).finding).toBe('');
});

test('matches by link and in any letter case, never an outsider, and marks an unconfirmed email', async () => {
  await change(member, `user link slackUser=${newcomer.id} user=ana+ops@example.com`, {}, owner);
  addPerson('mixed', false, { email: 'mixed.CASE@example.com' });
  addPerson('analyst', false, { is_email_confirmed: false });
  addPerson('auditor', false, { team_id: 'T0PARTNER' });
  const all = await rows(admin, 'access review');
  expect(
    ['ana+ops', 'Mixed.Case', 'analyst', 'auditor'].map(
      (name) => all.find(({ email }) => email === `${name}@example.com`).slack,
    ),
  ).toEqual(['active', 'active', 'unconfirmed', 'none']);
});

test('rows offer the fitting change, whose form is ready to submit', async () => {
  makeTrouble();
  const answer = await answerTo(admin, 'access review');
  const menu = buttons(answer).find(({ action_id: id }) => id.endsWith(':offer'));
  const labels = menu.options.map(({ text }) => text.text);
  expect(labels).toEqual(
    expect.arrayContaining([
      `Disable ${viewer.email}`,
      `Disable ${guest.email}`,
      'Link ana+ops@example.com',
      `Lower the role of ${owner2.email}`,
    ]),
  );
  expect(labels.join()).not.toContain(TOKEN_USER_EMAIL);
  await slack.click(admin.id, answer, menu.action_id, `Lower the role of ${owner2.email}`);
  await sandbox.drain();
  await slack.submit(admin.id, {});
  await sandbox.settle();
  expect(read(slack.messages.at(-1))).toContain(`Make ${owner2.email} viewer`);
});

test('is for admins, and cannot be shared', async () => {
  expect(await ask(member, 'access review')).toContain('needs the admin role');
  expect(await ask(admin, 'access review --share')).toContain('cannot be shared');
});

test('when Slack fails, accounts are unknown or as last read, and never missing', async () => {
  const fail = () => slack.server.faults.add({ on: 'users.list', status: 500 });
  fail();
  expect(await ask(admin, 'access review')).toContain('their accounts show as unknown');
  expect(new Set((await rows(admin, 'access review')).map((row) => row.slack))).toEqual(new Set(['unknown']));
  slack.server.faults.clear();
  await sandbox.watch();
  fail();
  advanceClock(2 * HOUR);
  expect(await ask(admin, 'access review')).toMatch(/Slack was read 2 hours ago.*as they were last read/s);
  expect((await rowOf(guest.email)).slack).toBe('guest');
});

test('without the scope for emails it says so', async () => {
  const { scopes } = slack;
  const [before, after] = [() => scopes.delete('users:read.email'), () => scopes.add('users:read.email')];
  slack.server.faults.add({ on: 'users.list', before, after });
  const answer = await ask(admin, 'access review');
  expect(answer).toContain('users:read.email');
  expect(answer).not.toMatch(/no Slack account|not in Slack/i);
});

test("10,000 users stay within Slack's rate limits", async () => {
  slack.settings.rateLimits = true;
  astra.grow({ users: 10_000 });
  const sample = slack.user(viewer.id);
  for (const [index, { email }] of astra.state.users.filter(({ email }) => /^user\d/.test(email)).entries()) {
    const id = `U0BULK${index}`;
    slack.users.set(id, { ...sample, id, deleted: index === 9000, profile: { email } });
  }
  expect(await ask(admin, 'access review')).toContain('still being read');
  for (let minute = 0; minute < 2; minute++) {
    advanceClock(MINUTE);
    await sandbox.watch();
  }
  const all = await rows(admin, 'access review');
  expect([all.length, all[0].slack, all.filter((row) => row.slack === 'unknown')]).toEqual([10_000, 'deactivated', []]);
  expect(callsTo(slack.server, 'users.list')).toHaveLength(20);
  expect(slack.server.calls.filter(({ status }) => status === 429)).toEqual([]);
});
