import { expect, test } from 'vitest';
import { TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import {
  admin,
  admin2,
  ask,
  astra,
  engineer,
  limited,
  MINUTE,
  member,
  owner,
  owner2,
  read,
  sandbox,
  viewer,
  writes,
} from '../../support/app.ts';
import { approve, change, openForm, openReview, refusalOf, request, states } from '../../support/changes.ts';

test.each([
  ['a local user', limited],
  ['a group member', engineer],
])('%s loses access, and gets the same back', async (_, person) => {
  const [bindings, before] = [structuredClone(astra.state.roleBindings), await ask(person, 'whoami')];
  await change(member, `user disable ${person.email}`, {}, admin);
  expect(await ask(person, 'whoami')).toContain('is disabled');
  await change(member, `user enable ${person.email}`, {}, admin);
  expect([astra.state.roleBindings, await ask(person, 'whoami')]).toEqual([bindings, before]);
});

test.each([true, false])('all else about the user stays, where PUT keeps omitted fields: %s', async (keeps) => {
  astra.quirks.userPutKeepsOmitted = keeps;
  const postalAddress = {
    addressCountry: 'NL',
    addressLocality: 'Sample',
    addressRegion: 'Sample',
    postalCode: '1000',
    streetAddress1: 'Sample 1',
    streetAddress2: '',
  };
  const user = Object.assign(astra.user(viewer.email), { companyName: 'Sample', phone: '555-0100', postalAddress });
  user.metadata.labels = [{ name: 'team', value: 'data' }];
  const { metadata, ...before } = structuredClone(user);
  await change(member, `user disable ${viewer.email}`, {}, admin);
  expect(astra.user(viewer.email)).toMatchObject({
    ...before,
    isEnabled: 'false',
    metadata: { labels: metadata.labels },
  });
});

test('how the user signs in is sent back too, since Astra documents defaults for it', async () => {
  const { authID } = Object.assign(astra.user(engineer.email), { state: 'suspended' });
  await change(member, `user disable ${engineer.email}`, {}, admin);
  expect(JSON.parse(writes()[0].body)).toMatchObject({ authProvider: 'ldap', authID, state: 'suspended' });
});

test('each form offers only the users that it can change', async () => {
  const offered = async (command) => JSON.stringify(await openForm(member, command));
  expect(await offered('user disable')).not.toContain('disabled@example.com');
  expect((await offered('user enable')).match(/\w+@example\.com/g)).toEqual(['disabled@example.com']);
});

test("the token's own user cannot be disabled", async () =>
  expect(await refusalOf(owner, `user disable ${TOKEN_USER_EMAIL}`)).toContain('whose token this app uses'));

test('nor can the last owner, though others were left when it was asked', async () => {
  await sandbox.configure({ POLICY: '{"user disable":{"approvals":1}}' });
  astra.setRole(TOKEN_USER_EMAIL, 'admin');
  const card = await request(admin, `user disable ${owner.email}`);
  astra.user(owner2.email).isEnabled = 'false';
  await approve(owner, card);
  expect([read(card), writes()]).toEqual([expect.stringContaining('without an enabled owner'), []]);
});

test.each(['disable', 'enable'])('to %s an owner takes an owner', async (verb) => {
  astra.user(owner2.email).isEnabled = String(verb === 'disable');
  expect(read(await openReview(admin, await request(member, `user ${verb} ${owner2.email}`)))).toContain(
    'needs the owner role',
  );
});

test('no POLICY lets one admin enable another alone', async () => {
  await sandbox.configure({ POLICY: '{"user enable":{"approvals":0}}' });
  astra.user(admin2.email).isEnabled = 'false';
  await request(admin, `user enable ${admin2.email}`);
  await request(admin, 'user enable disabled@example.com');
  expect(await states()).toEqual(['pending', 'succeeded']);
});

test('a user who was promoted since the request is not enabled on it', async () => {
  const card = await request(member, 'user enable disabled@example.com');
  astra.setRole('disabled@example.com', 'owner');
  await approve(admin, card);
  expect([read(card), writes()]).toEqual([expect.stringContaining('has changed since'), []]);
});

test('a write that lands late is waited for, and not sent again', async () => {
  astra.server.faults.add({ on: 'PUT core/v1/users/:id', status: 504, lateMs: 3 * MINUTE, times: 1 });
  await change(member, `user disable ${viewer.email}`, {}, admin);
  await sandbox.runMinutes(6);
  expect([await states(), writes().length]).toEqual([['succeeded'], 1]);
});
