import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { HOUR } from '../../lib/time.ts';
import { userDn } from '../../sandbox/astra/index.ts';
import { advanceClock } from '../../sandbox/clock.ts';
import {
  admin,
  admin2,
  astra,
  aws,
  callsTo,
  dms,
  member,
  newcomer,
  owner,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';
import {
  allDms,
  cards,
  change,
  fillIn,
  request,
  revealTo,
  states,
  stored,
  submitDecision,
} from '../support/changes.ts';
import { csvOf, ended, NEW, people } from './samples.ts';

test('a role ends on time while another change to its holder keeps retrying', async () => {
  await change(viewer, 'access request role=admin duration=15m', {}, admin);
  await sandbox.runMinutes(12);
  astra.server.faults.add({ on: 'PUT core/v1/credentials/:id', drop: 'before' });
  await submitDecision(admin2, await request(member, `user reset-password ${viewer.email}`));
  await sandbox.runMinutes(4);
  expect(await states()).toEqual(['succeeded', 'running']);
  expect(astra.bindingsOf(viewer.email)).toMatchObject([{ role: 'viewer' }]);
  await ended();
  await sandbox.runMinutes(1);
  expect(allDms(viewer)).toContain('The earlier role binding is restored');
});

test("a role that another change's undo brings back after its end is taken back again", async () => {
  await change(viewer, 'access request role=admin duration=15m', {}, admin);
  const [binding] = astra.bindingsOf(viewer.email);
  astra.state.roleBindings.push({ ...structuredClone(binding), id: crypto.randomUUID(), role: 'viewer' });
  await sandbox.runMinutes(12);
  astra.server.faults.add({ on: /^DELETE/, drop: 'before', times: 1 });
  astra.server.faults.add({ on: /^DELETE/, status: 400 });
  await change(member, `user role ${viewer.email} role=member`, {}, admin2);
  expect(await ended()).toBe('rolled-back');
  await sandbox.runMinutes(2);
  expect(astra.bindingsOf(viewer.email).map(({ role }) => role)).toEqual(['viewer', 'viewer']);
});

test('500 rows with long emails that do not compress finish, and hand over every password', async () => {
  const noise = (index, part) =>
    createHash('sha512').update(`${index} ${part}`).digest('base64url').replace(/[-_]/g, 'x');
  const emails = Array.from({ length: 500 }, (_, index) => {
    const labels = [1, 2, 3].map((part) => noise(index, part).slice(0, 57).toLowerCase());
    return `${noise(index, 0).slice(0, 64)}@${labels.join('.')}.example.com`;
  });
  expect(emails[0]).toHaveLength(250);
  await change(member, 'users import', csvOf(emails.map((email) => `${email},Sample,Row,viewer`)), admin);
  expect(await ended()).toBe('succeeded');
  expect(await revealTo(admin)).toContain(astra.passwordOf(emails[499]).password);
  const trail = await rows(owner, 'audit command="users import"');
  for (const outcome of ['requested', 'succeeded'])
    expect(trail.find((entry) => entry.outcome === outcome).detail).toContain(emails[499]);
  expect(
    dms(member)
      .flatMap(({ files = [] }) => files)[0]
      .content.toString()
      .match(/,done,/g),
  ).toHaveLength(500);
});

test('what an import writes to the table grows in step with its rows', async () => {
  async function bytesFor(amount) {
    await sandbox.reset();
    await change(member, 'users import', people(amount), admin);
    expect(await ended()).toBe('succeeded');
    return callsTo(aws.server, 'dynamodb:PutItem').reduce((sum, { body }) => sum + body.length, 0);
  }
  expect((await bytesFor(300)) / (await bytesFor(60))).toBeLessThan(5 * 1.2);
});

test('500 LDAP rows can be submitted with Astra at 300 ms a call', async () => {
  const entries = Array.from({ length: 500 }, (_, index) => ({
    email: `person${index}@example.com`,
    firstName: 'Sample',
    lastName: 'Person',
    dn: userDn(`person${index}`),
    groups: [],
  }));
  astra.state.directory.people.push(...entries.slice(1), { ...entries[0], email: '' });
  astra.server.faults.latencyMs = 300;
  const lines = entries.map(({ email, dn }) => `${email},viewer,"${dn}"`);
  const text = read(await request(member, 'users import', csvOf(lines, 'email,role,DN')));
  expect(text).toContain('Import 500 users');
  expect(text).toContain('No directory has confirmed the DN of person0@example.com.');
});

test('a DM to a deactivated person is tried once', async () => {
  const card = await request(member, 'user create', NEW);
  slack.users.get(member.id).deleted = true;
  slack.server.calls.length = 0;
  await submitDecision(admin, card, { decision: 'deny' });
  await sandbox.runMinutes(30);
  expect(callsTo(slack.server, 'chat.postMessage').filter(({ body }) => body.includes(member.id))).toHaveLength(1);
  expect((await stored('notice')).filter(({ unsent }) => unsent)).toEqual([]);
  expect(slack.refusals.splice(0).map(({ error }) => error)).toEqual(['user_disabled']);
  expect(dms(newcomer)).toEqual([]);
});

test('a card whose posting lost its reply does not have the last word once the request has expired', async () => {
  const on = ({ name, body }) => name === 'chat.postMessage' && body.includes('APPROVALS');
  const fault = slack.server.faults.add({ on, drop: 'after' });
  await request(member, `user reset-password ${viewer.email}`);
  expect(fault.hits).toBeGreaterThan(0);
  slack.server.faults.clear();
  advanceClock(25 * HOUR);
  await sandbox.runMinutes(2);
  expect(slack.messages.findLast(({ channel }) => channel.includes('APPROVALS')).text).toContain(': expired');
});

test('nor does that of a request which needed no approval, and never got past its checks', async () => {
  const on = ({ name, body }) => name === 'chat.postMessage' && body.includes('APPROVALS');
  slack.server.faults.add({ on, drop: 'after', times: 1 });
  expect(await fillIn(member, 'snapshot create payments')).toEqual({});
  slack.server.faults.add({
    on: 'users.info',
    skip: 1,
    times: 1,
    status: 500,
    before: () => astra.setRole(member.email, 'viewer'),
  });
  await sandbox.settle();
  expect(cards().map((card) => card.text.split('\n')[0].split(': ').at(-1))).toEqual(['running', 'rolled-back']);
});
