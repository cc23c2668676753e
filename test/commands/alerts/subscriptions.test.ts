import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { CHANNELS, PEOPLE } from '../../../sandbox/samples.ts';
import { controlsFor } from '../../../sandbox/tour.ts';
import {
  admin,
  alerts,
  ask,
  astra,
  HOUR,
  limited,
  member,
  press,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../../support/app.ts';
import { change, lastDm, openForm, refusalOf } from '../../support/changes.ts';
import { overlapping } from '../../watch/overlapping.ts';

const posts = () => slack.messages.filter(({ channel, visibleTo }) => channel === CHANNELS.team && !visibleTo);
const heardByTeam = () => posts().map(read);
const listed = async (person = admin) => (await rows(person, 'subscriptions')).map(({ apps }) => apps);

async function subscribed(person = limited, words = '') {
  await sandbox.watch();
  await change(person, `subscribe #team-payments ${words}`);
}

async function takeDown(...names) {
  for (const name of names) astra.app(name).state = 'unavailable';
  await sandbox.runMinutes(2);
}

test("in the sandbox a nightly backup stops, and the owning team's channel hears of it once", async () => {
  await subscribed();
  const control = controlsFor(sandbox).find(({ id }) => id === 'stop-backups');
  control.run();
  await overlapping();
  await overlapping();
  await sandbox.runMinutes(2);
  expect(heardByTeam()).toEqual([expect.stringContaining('prod-east/payments is overdue for a backup')]);
  expect(alerts()).toEqual(heardByTeam());
  control.run();
  await sandbox.watch();
  advanceClock(HOUR / 4);
  await sandbox.watch();
  expect(heardByTeam().slice(1)).toEqual([expect.stringContaining('payments is no longer overdue')]);
});

test('a channel hears only what its subscriber may see at that moment, and NOTIFY_CHANNEL everything', async () => {
  await subscribed();
  astra.app('ledger').namespaceScopedResources.push({ namespace: 'hr-portal' });
  astra.setLicenseEnd(Date.now() + HOUR);
  await takeDown('payments', 'ledger', 'payroll', 'checkout');
  expect(heardByTeam()).toEqual([expect.stringMatching(/^🔴 prod-east\/payments is unavailable/)]);
  expect(alerts()).toEqual([expect.stringContaining('4 apps are unavailable'), expect.stringContaining('license')]);
});

test('two subscribers of one channel make one message, of the apps that they named', async () => {
  await subscribed(limited, 'apps=payments');
  await change(member, 'subscribe #team-payments apps=checkout');
  await change(member, 'subscribe #team-payments apps=payments');
  expect(await listed(limited)).toEqual(['prod-east/payments', 'prod-east/payments']);
  await takeDown('payments', 'ledger', 'checkout');
  expect(heardByTeam()).toEqual([expect.stringMatching(/2 apps are unavailable.*payments.*checkout/s)]);
});

describe.each([
  ['is made a viewer', () => astra.setRole(limited.email, 'viewer')],
  ['leaves Astra', () => astra.removeUser(limited.email)],
  ['becomes a Slack guest', () => Object.assign(slack.users.get(limited.id), { is_restricted: true })],
])('a subscriber who %s', (_, lapse) => {
  test('ends the subscription, and the channel hears only that', async () => {
    await subscribed();
    lapse();
    await takeDown('payments');
    expect(heardByTeam()).toEqual([expect.stringContaining('has ended, because they no longer have the role')]);
    expect(await listed()).toEqual([]);
  });
});

test('a lapsed subscription ends within the hour, though there is nothing to post', async () => {
  await subscribed();
  astra.removeUser(limited.email);
  advanceClock(HOUR);
  await sandbox.runMinutes(1);
  expect(await listed()).toEqual([]);
});

test('a post that Slack refused is judged again: a channel that has since been shared hears nothing', async () => {
  await subscribed();
  slack.server.faults.add({ on: 'chat.postMessage', status: 500 });
  await takeDown('payments');
  slack.server.faults.clear();
  slack.channels.get(CHANNELS.team).is_ext_shared = true;
  await sandbox.runMinutes(1);
  expect(heardByTeam()).toEqual([]);
  expect(lastDm(limited)).toMatch(/has ended, because .* is shared with another organisation/);
});

test('while the subscriber cannot be checked the channel hears nothing, and afterwards hears it once', async () => {
  await subscribed();
  slack.server.faults.add({ on: 'users.info', status: 500 });
  await takeDown('payments');
  expect(heardByTeam()).toEqual([]);
  slack.server.faults.clear();
  await sandbox.runMinutes(2);
  expect(heardByTeam()).toEqual([expect.stringContaining('payments is unavailable')]);
});

test('a channel that is shared, lacks the app or hears everything already is refused', async () => {
  slack.addChannel({ id: 'C0WITHOUT', name: 'without', members: [member.id] });
  expect(await refusalOf(member, 'subscribe #partners')).toContain('is shared with another organisation');
  expect(await refusalOf(member, 'subscribe #without')).toContain('Add the app to it');
  expect(await refusalOf(member, 'subscribe #astra-alerts')).toContain('already gets every alert');
  expect(await refusalOf(member, 'unsubscribe #without')).toContain('is not subscribed');
  expect(read(await openForm(viewer, 'subscribe'))).toContain('needs the member role');
});

test('the form opens on the channel in which it was asked for', async () => {
  expect(read(await openForm(limited, 'subscribe'))).toContain(`[#${CHANNELS.platform} ▾]`);
});

test("a constrained member silences only their own apps in another's subscription", async () => {
  await subscribed(member);
  await change(PEOPLE.teammate, 'unsubscribe #team-payments');
  expect(await listed()).toEqual(['all that they may see, except prod-east/payments, prod-east/ledger']);
  await takeDown('payments', 'checkout');
  expect(heardByTeam()).toEqual([expect.stringMatching(/^🔴 prod-west\/checkout is unavailable/)]);
  await change(admin, 'unsubscribe #team-payments');
  expect(await listed()).toEqual([]);
});

test("a private channel's name is shown only to its subscriber and to admins", async () => {
  slack.addChannel({ id: 'C0QUIET', name: 'quiet-project', is_private: true });
  expect(await change(member, 'subscribe', { channel: 'C0QUIET' })).toContain('Subscribe the private channel C0QUIET');
  expect(await ask(member, 'subscriptions')).toContain('#quiet-project');
  expect(await ask(viewer, 'subscriptions')).not.toContain('quiet-project');
});

test("under ALLOWED_CHANNELS an alert's buttons work in a subscribed channel, and typing still does not", async () => {
  await sandbox.configure({ ALLOWED_CHANNELS: CHANNELS.platform });
  try {
    await subscribed();
    await takeDown('payments');
    const answer = await press(limited, posts()[0], 'Open the app');
    expect([answer.channel, read(answer)]).toEqual([slack.dmOf(limited.id), expect.stringContaining('Runs in')]);
    expect(await ask(limited, 'apps', CHANNELS.team)).toContain('not allowed in this channel');
  } finally {
    await sandbox.configure({});
  }
});

test('a channel hears of a failed backup within three runs, though Astra takes five seconds over each call', async () => {
  await subscribed();
  astra.server.faults.latencyMs = 5000;
  astra.addBackup('payments', { state: 'failed' });
  await sandbox.runMinutes(3);
  expect(heardByTeam()).toEqual([expect.stringContaining('payments had a backup fail')]);
});
