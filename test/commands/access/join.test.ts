import { describe, expect, test } from 'vitest';
import { userDn } from '../../../sandbox/astra/index.ts';
import { advanceClock } from '../../../sandbox/clock.ts';
import {
  addPerson,
  admin,
  answerTo,
  ask,
  astra,
  aws,
  buttons,
  dms,
  guest,
  MINUTE,
  member,
  newcomer,
  outsider,
  read,
  rows,
  sandbox,
  slack,
  writes,
} from '../../support/app.ts';
import {
  allDms,
  approve,
  cards,
  change,
  fillIn,
  lastDm,
  openForm,
  openReview,
  refusalOf,
  request,
  requestUser,
  revealTo,
  states,
} from '../../support/changes.ts';

const hasJoinButton = (shown) => buttons(shown).some(({ value }) => value === 'join');
const inputsOf = (form) => form.blocks.filter(({ type }) => type === 'input').map((block) => block.block_id);

test('from the first refusal to a password takes one button and one approval', async () => {
  await slack.click(newcomer.id, await answerTo(newcomer, 'apps'), 'Ask to join');
  await sandbox.drain();
  await slack.submit(newcomer.id, { role: 'member', reason: 'I am new' });
  await sandbox.settle();
  await slack.click(admin.id, cards()[0], 'request.approve');
  await sandbox.settle();

  expect(astra.user(newcomer.email)).toMatchObject({ firstName: 'Sample', lastName: 'Newcomer' });
  expect(await revealTo(newcomer)).toContain(astra.passwordOf(newcomer.email).password);
  expect(astra.passwordOf(newcomer.email).mustChange).toBe(true);
  expect(await ask(newcomer, 'whoami')).toContain('You are a member');
  expect((await rows(admin, 'audit outcome=requested'))[0].detail).toContain('Asked with no Astra user');
});

describe('the button', () => {
  test.each(['clusters', 'whoami', 'help', 'users --csv'])('is on the answer to %s', async (text) =>
    expect(hasJoinButton(await answerTo(newcomer, text))).toBe(true),
  );

  test('is in App Home, and on the answer to an Approve click', async () => {
    await slack.openHome(newcomer.id);
    await slack.click(newcomer.id, await requestUser(member, { email: 'other@example.com' }), 'request.approve');
    await sandbox.settle();
    expect([slack.homeOf(newcomer.id), slack.visibleTo(newcomer.id).at(-1)].map(hasJoinButton)).toEqual([true, true]);
  });

  test('turns a refused form into its own, in the same modal', async () => {
    const refused = await openForm(newcomer, 'backup create');
    await slack.click(newcomer.id, refused, 'Ask to join');
    await sandbox.drain();
    expect(slack.modals.get(newcomer.id)).toMatchObject([{ id: refused.id, title: { text: 'Join Astra' } }]);
  });

  test('is not offered where POLICY turns joining off', async () => {
    await sandbox.configure({ POLICY: '{"join":{"enabled":false}}' });
    const answer = await answerTo(newcomer, 'clusters');
    expect([hasJoinButton(answer), read(answer)]).toEqual([false, expect.stringContaining('Ask a colleague to run')]);
    expect(await ask(newcomer, 'join')).toContain('turned off');
  });
});

describe('who may ask', () => {
  test.each([
    ['a guest', () => addPerson('visitor', false, { is_restricted: true }), 'is a guest'],
    ['a guest with an Astra user', () => guest, 'is a guest'],
    ['an outsider', () => outsider, 'from another organisation'],
    ['an unconfirmed email', () => addPerson('unsure', false, { is_email_confirmed: false }), 'has not confirmed'],
    ['a disabled user', () => addPerson('disabled', false), 'is disabled, so you cannot join anew'],
    ['a user', () => member, 'You already have an Astra user'],
    ['a user in another letter case', () => addPerson('x', false, { email: 'MIXED.case@example.com' }), 'already have'],
  ])('not %s', async (_, make, why) => {
    const person = make();
    expect(hasJoinButton(await answerTo(person, 'whoami'))).toBe(false);
    const form = await openForm(person, 'join');
    expect([form.submit, read(form)]).toEqual([undefined, expect.stringContaining(why)]);
  });

  test('one request at a time, even from two forms that were open together', async () => {
    const first = await openForm(newcomer, 'join');
    slack.modals.delete(newcomer.id);
    await request(newcomer, 'join');
    expect(read(await openForm(newcomer, 'join'))).toContain('You have already asked');
    slack.modals.set(newcomer.id, [first]);
    await slack.submit(newcomer.id, { reason: 'Again' });
    await sandbox.settle();
    expect([lastDm(newcomer), await states()]).toEqual([
      expect.stringContaining('You have already asked'),
      ['pending'],
    ]);

    await slack.click(newcomer.id, dms(newcomer)[0], 'request.cancel');
    await sandbox.settle();
    await request(newcomer, 'join');
    expect(await states()).toEqual(['cancelled', 'pending']);
  });

  test('one that could not be stored at first does not come back beside a later one', async () => {
    const fault = aws.server.faults.add({
      on: ({ name, body }) => name === 'dynamodb:PutItem' && body.includes('"request#'),
      status: 500,
    });
    await fillIn(newcomer, 'join');
    await sandbox.drain();
    const [{ body }] = await sandbox.queue.waiting();
    await sandbox.queue.purge();
    aws.server.faults.clear();
    advanceClock(3 * MINUTE);
    await request(newcomer, 'join');
    await sandbox.queue.send(body);
    await sandbox.settle();
    expect([fault.hits > 0, await states()]).toEqual([true, ['pending']]);
    expect(lastDm(newcomer)).toContain('You have already asked');
  });

  test('it needs an admin, whatever POLICY says', async () => {
    await sandbox.configure({ POLICY: '{"join":{"approvals":0}}' });
    const card = await request(newcomer, 'join');
    expect(read(await openReview(member, card))).toContain('needs the admin role');
    await slack.click(newcomer.id, card, 'request.approve');
    await sandbox.settle();
    expect([await states(), writes()]).toEqual([['pending'], []]);
  });

  test.each([
    ['changed their email', (account) => Object.assign(account.profile, { email: 'ceo@example.com' })],
    ['became a guest', (account) => Object.assign(account, { is_restricted: true })],
    ['were deactivated', (account) => Object.assign(account, { deleted: true })],
    ['got a user meanwhile', () => astra.addUser({ email: newcomer.email, role: 'viewer' })],
  ])('nothing is made if they %s before the approval', async (_, meanwhile) => {
    const card = await request(newcomer, 'join');
    meanwhile(slack.user(newcomer.id));
    await approve(admin, card);
    expect(await states()).not.toContain('succeeded');
    expect(writes()).toEqual([]);
    // Slack takes no DM for a deactivated account.
    slack.refusals.length = 0;
  });
});

describe('email and names', () => {
  test('come from Slack, and have no field', async () => {
    const form = await openForm(newcomer, 'join');
    expect(inputsOf(form)).toEqual(['role', 'namespaces', 'reason', 'approver']);
    expect(read(form)).toContain(`Email, from Slack: ${newcomer.email}`);
    expect(await ask(newcomer, 'join email=owner@example.com')).toContain('email');
    expect(await fillIn(newcomer, 'join', { namespaces: 'Not_A name!' })).toHaveProperty('namespaces');
  });

  test('a forged submission cannot set an email or a higher role', async () => {
    const job = { v: 1, kind: 'submit', at: Date.now(), slackId: newcomer.id, command: 'join' };
    const send = (id, values) => sandbox.queue.send(JSON.stringify({ ...job, id, requestId: id, values }));
    await send('a', { role: 'admin', reason: 'Why not' });
    await send('b', { role: 'viewer', reason: 'Why not', email: 'ceo@example.com' });
    await sandbox.settle();
    expect(cards().map(read)).toEqual([expect.stringContaining(`Let ${newcomer.email} join as viewer`)]);
  });

  test('a name that Astra would refuse is made to fit', async () => {
    const person = addPerson('odd', false, { name: `<b>Zoë</b> ../${'n'.repeat(90)}` });
    expect(await change(person, 'join', {}, admin)).toContain('Done.');
    expect(astra.user(person.email)).toMatchObject({ firstName: 'b Zoë b', lastName: `.. ${'n'.repeat(60)}` });
  });
});

describe('someone in the directory', () => {
  test('becomes an LDAP user, with no password', async () => {
    const intern = addPerson('intern', false);
    expect(await change(intern, 'join', {}, admin)).toContain(userDn('intern'));
    expect(astra.user(intern.email)).toMatchObject({ authProvider: 'ldap', authID: userDn('intern') });
    expect(writes().map(({ name }) => name)).not.toContain('POST core/v1/credentials');
    expect(allDms(intern)).toContain('company password');
    expect(allDms(intern)).not.toContain(userDn('intern'));
  });

  test('is never given more namespaces than they asked for', async () =>
    expect(await refusalOf(addPerson('intern', false), 'join', { namespaces: 'payments' })).toContain(
      'cannot be limited',
    ));

  test('is not made a local user because the directory failed to answer', async () => {
    astra.server.faults.add({ on: /ldapUsers/, status: 500 });
    expect(await refusalOf(addPerson('intern', false), 'join')).toContain('Astra could not check this');
  });

  test('the approver is told when LDAP is off', async () => {
    astra.setLdap('disabled');
    expect(read(await request(addPerson('intern', false), 'join'))).toContain('the directory was not asked');
  });
});

describe('they learn nothing of what Astra holds', () => {
  async function toldAbout(key, namespaces) {
    const person = addPerson(key, false);
    const card = await request(person, 'join', { namespaces, approver: member.id });
    const pending = allDms(person).replaceAll(key, 'KEY').replaceAll(namespaces, 'TYPED');
    return { person, card, told: pending.replace(/request \w+|Expires .*/g, '') };
  }

  test('a namespace that exists and one that does not get the same answer', async () => {
    const [real, unreal] = [await toldAbout('first', 'payments-api'), await toldAbout('second', 'nowhere')];
    expect(real.told).toBe(unreal.told);
    expect(real.told).not.toMatch(/prod-|cannot decide/);
    expect(read(real.card)).toMatch(/Namespaces: .*payments-api/);
    expect(read(unreal.card)).toContain('Astra has no namespace named nowhere');
    expect(read(unreal.card)).toContain('They would see nothing');

    await approve(admin, unreal.card);
    expect(astra.bindingsOf(unreal.person.email)).toMatchObject([{ roleConstraints: [] }]);
  });

  test('typed names grant exactly those namespaces', async () => {
    await change(newcomer, 'join', { namespaces: '“Prod-East/Payments-API”, nowhere' }, admin);
    expect(await rows(newcomer, 'namespaces')).toMatchObject([{ name: 'payments-api', cluster: 'prod-east' }]);
  });

  test('trouble in finding an approver is neither told nor in the way', async () => {
    astra.server.faults.add({ on: 'GET core/v1/roleBindings', status: 403 });
    await request(newcomer, 'join');
    expect(allDms(newcomer)).not.toMatch(/403|not submitted/);
  });

  test('on Astra Control Service they hear of their invitation', async () => {
    astra.quirks.service = true;
    await change(newcomer, 'join', {}, admin);
    expect(lastDm(newcomer)).toContain('Astra mails this user an invitation');
  });

  test("a failure's cause is for the card alone", async () => {
    astra.server.faults.add({ on: 'POST core/v1/roleBindings', status: 400 });
    expect(await change(newcomer, 'join', {}, admin)).toContain('HTTP 400');
    expect(lastDm(newcomer)).toContain('An Astra admin can see why');
    expect(JSON.stringify(dms(newcomer))).not.toMatch(/HTTP 400|Bind the/);
  });
});
