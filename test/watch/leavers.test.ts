import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS, TOKEN_USER_EMAIL } from '../../sandbox/samples.ts';
import {
  addPerson,
  admin,
  admin2,
  alerts,
  astra,
  buttons,
  callsTo,
  HOUR,
  MINUTE,
  member,
  newcomer,
  owner,
  read,
  sandbox,
  slack,
  viewer,
  writes,
} from '../support/app.ts';
import { approve, cards, change, request } from '../support/changes.ts';

const news = () => alerts().filter((text) => text.includes('deactivated in Slack'));
const named = () => news().flatMap((text) => text.match(/\S+(?= \(.*\) is deactivated)/g));
const lastAlert = () => slack.messages.findLast(({ text }) => text.includes('deactivated in Slack'));
const deactivate = ({ id }, deleted = true) => Object.assign(slack.user(id), { deleted });
const crowd = (amount) => Array.from({ length: amount }, (_, index) => addPerson(`crowd${index}`, false));

async function later(hours = 6, runs = 1) {
  advanceClock(hours * HOUR);
  for (let run = 0; run < runs; run++) {
    await sandbox.watch();
    advanceClock(MINUTE);
  }
}

test('the channel hears once, nothing is disabled by itself, and two clicks ask for it', async () => {
  await sandbox.watch();
  deactivate(viewer);
  advanceClock(6 * HOUR);
  await Promise.all([sandbox.watch(), sandbox.watch()]);
  await later(30);
  expect(news()).toEqual([expect.stringContaining(`${viewer.email} (viewer) is deactivated in Slack`)]);
  expect([lastAlert().channel, writes()]).toEqual([CHANNELS.alerts, []]);

  await slack.click(admin.id, lastAlert(), `Disable ${viewer.email}`);
  await sandbox.drain();
  await slack.submit(admin.id, {});
  await sandbox.settle();
  await approve(admin2, cards()[0]);
  expect(astra.user(viewer.email).isEnabled).toBe('false');
});

test('someone who left before the first run is told of, and again only if they came back in between', async () => {
  deactivate(viewer);
  await later();
  deactivate(viewer, false);
  await later();
  deactivate(viewer);
  await later();
  expect(named()).toEqual([viewer.email, viewer.email]);
});

test('a disabled user, a guest, someone with no Slack account and someone with a new one are no leavers', async () => {
  deactivate(addPerson('disabled', false));
  deactivate(newcomer);
  deactivate(addPerson('former', { role: 'admin' }));
  addPerson('bySso', false, { email: 'former@example.com', is_email_confirmed: false });
  deactivate(addPerson('old', false, { email: member.email }));
  await later();
  expect(news()).toEqual([]);
});

test.each([
  ['wiped', undefined],
  ['changed', 'former-1@example.com'],
])('an account whose email was %s as it was deactivated is still known', async (_, email) => {
  await sandbox.watch();
  deactivate(viewer).profile.email = email;
  await later();
  expect(named()).toEqual([viewer.email]);
});

describe('a linked account', () => {
  const link = () => change(member, `user link slackUser=${newcomer.id} user=ana+ops@example.com`, {}, owner);

  test('counts for its Astra user', async () => {
    await sandbox.watch();
    await link();
    deactivate(newcomer);
    await later();
    expect(named()).toEqual(['ana+ops@example.com']);
  });

  test('also where the link is older than the index of links', async () => {
    const data = { S: JSON.stringify({ user: astra.user('ana+ops@example.com'), by: 'setup' }) };
    await sandbox.table.put({ pk: { S: `link#${newcomer.id}` }, sk: { S: 'link' }, v: { N: '1' }, data });
    deactivate(newcomer);
    await later();
    expect(named()).toEqual(['ana+ops@example.com']);
  });

  test('does not keep the user who has its email', async () => {
    await change(member, `user link slackUser=${viewer.id} user=ana+ops@example.com`, {}, owner);
    await change(member, `user link slackUser=${newcomer.id} user=${viewer.email}`, {}, owner);
    deactivate(newcomer);
    await later();
    expect(named()).toEqual([viewer.email]);
  });

  test('keeps a user whose account by email was deactivated', async () => {
    await link();
    deactivate(addPerson('ana', false, { email: 'ana+ops@example.com' }));
    await later();
    expect(news()).toEqual([]);
  });
});

test("the token's own user gets advice instead of a button", async () => {
  deactivate(addPerson('chatops', false, { email: TOKEN_USER_EMAIL }));
  await later();
  expect(news()[0]).toContain('This app uses their token');
  expect(buttons(lastAlert()).map(({ value }) => value)).toEqual(['access review']);
});

test('one who is disabled and enabled again is told of again, and the card for that warns', async () => {
  deactivate(viewer);
  await later(0);
  await change(member, `user disable ${viewer.email}`, {}, admin);
  await later();
  const card = await request(member, `user enable ${viewer.email}`);
  expect(read(card)).toContain('Their Slack account was deactivated');
  await approve(admin, card);
  await later();
  expect(named()).toEqual([viewer.email, viewer.email]);
});

test('a user whose role cannot be read, or an odd Slack account, holds up nothing', async () => {
  for (const person of [viewer, member]) deactivate(person);
  addPerson('nameless', false, { real_name: null });
  addPerson('broken', false, { is_bot: 'no' });
  astra.server.faults.add({
    on: ({ url }) => url.pathname.endsWith(`${astra.user(viewer.email).id}/groups`),
    status: 500,
  });
  await later();
  expect(named().sort()).toEqual([member.email, viewer.email]);
  expect(news()[0]).toContain(`${viewer.email} (role unknown)`);
});

test('forty leavers are each named once', async () => {
  const gone = Array.from({ length: 40 }, (_, index) =>
    addPerson(`gone${index}`, { role: 'viewer' }, { deleted: true }),
  );
  await later(0, 5);
  await later();
  expect(named().sort()).toEqual(gone.map(({ email }) => email).sort());
});

describe('a read of Slack that fails is no departure', () => {
  test.each([
    ['a 500', { status: 500 }],
    ['a 429', { status: 429 }],
    ['a cut connection', { drop: 'after' }],
  ])('%s on the page with their present account', async (_, fault) => {
    deactivate(addPerson('old', { role: 'admin' }));
    crowd(600);
    addPerson('new', false, { email: 'old@example.com' });
    deactivate(viewer);
    slack.server.faults.add({ on: 'users.list', skip: 1, times: 3, ...fault });
    await later(0, 3);
    expect(news()).toEqual([]);
    await later(0);
    expect(named()).toEqual([viewer.email]);
    expect(callsTo(slack.server, 'users.list').filter(({ body }) => !body.includes('cursor'))).toHaveLength(1);
  });

  test('a list that silently leaves out their present account', async () => {
    deactivate(addPerson('old', false, { email: member.email }));
    const account = slack.user(member.id);
    const [before, after] = [() => slack.users.delete(member.id), () => slack.users.set(member.id, account)];
    slack.server.faults.add({ on: 'users.list', before, after });
    await later();
    expect(news()).toEqual([]);
  });

  test('an account that is back by the time the list has been read', async () => {
    deactivate(viewer);
    slack.server.faults.add({
      on: 'users.list',
      after: () => Object.assign(deactivate(viewer, false), { is_restricted: true }),
    });
    await later();
    expect(news()).toEqual([]);
  });

  test('a lasting failure is said once, and the news follows when it ends', async () => {
    deactivate(viewer);
    slack.server.faults.add({ on: 'users.list', status: 500 });
    for (let times = 0; times < 5; times++) await later();
    expect(alerts().filter((text) => text.includes('cannot tell who has left'))).toHaveLength(1);
    slack.server.faults.clear();
    await later(0);
    expect(named()).toEqual([viewer.email]);
  });

  test('nor does Astra or a post failing lose the news', async () => {
    deactivate(viewer);
    astra.server.faults.add({ on: 'GET core/v1/users', status: 500 });
    await later();
    astra.server.faults.clear();
    slack.server.faults.add({ on: ({ body }) => body.includes('deactivated'), status: 500, times: 1 });
    await later(0, 2);
    expect(named()).toEqual([viewer.email]);
  });
});

test("while Slack stays the same, Astra's users are read a few times a day, which finds one who is enabled again", async () => {
  deactivate(addPerson('disabled', false));
  await later(0);
  astra.user('disabled@example.com').isEnabled = 'true';
  await later(1);
  expect(news()).toEqual([]);
  await later(5);
  expect(named()).toEqual(['disabled@example.com']);
});

test('between censuses a minute asks Slack nothing', async () => {
  await later(0, 10);
  expect(callsTo(slack.server, 'users.list')).toHaveLength(1);
});
