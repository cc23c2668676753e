import { describe, expect, test } from 'vitest';
import {
  admin,
  ask,
  astra,
  aws,
  callsTo,
  dms,
  guest,
  limited,
  member,
  read,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';
import { approve, cards, fillIn, openForm, openReview, refusalOf, request } from '../support/changes.ts';
import { keptInClear } from '../support/kept.ts';

const NEW = { email: 'new@example.com', firstName: 'Sample', lastName: 'New', role: 'viewer' };

test('a loading modal opens before any work is done', async () => {
  await slack.command(member.id, 'user create');
  expect(read(slack.modalOf(member.id))).toContain('Loading');
  expect(astra.server.calls).toEqual([]);
});

test('key=value pre-fills the form, and what cannot be pre-filled is explained', async () => {
  const text = read(
    await openForm(
      member,
      'User Create email=a@example.com first_name=Sample Two ROLE=Member namespaces=checkout,nope mustChange=no reason=new hire',
    ),
  );
  for (const part of [
    'Email: [a@example.com]',
    'First name: [Sample Two]',
    'Role: [member ▾]',
    '[checkout (prod-west) ▾]',
    'no namespace "nope"',
    '( ) Must change',
    'Reason: [new hire]',
  ]) {
    expect(text).toContain(part);
  }
});

test.each([
  ['user create colour=red', 'has no field "colour"'],
  ['user create --csv', 'takes no flags'],
  ['user craete', 'Did you mean /astra user create'],
  ['users create', 'Did you mean /astra user create'],
])('%s is explained', async (command, expected) => expect(await ask(member, command)).toContain(expected));

test.each([
  [viewer, 'needs the member role'],
  [limited, 'limited to certain namespaces'],
  [guest, 'a guest'],
])('the form does not open for $name', async (person, why) => {
  const modal = await openForm(person, 'user create');
  expect(read(modal)).toContain(why);
  expect(modal.submit).toBeUndefined();
});

test('the role is checked again at submission', async () => {
  await fillIn(member, 'user create', NEW);
  astra.setRole(member.email, 'viewer');
  await sandbox.settle();
  expect(read(dms(member)[0])).toContain('needs the member role');
  expect(cards()).toEqual([]);
});

test.each([
  [{ email: 'not an email' }, 'email', 'one email address'],
  [{ firstName: 'x'.repeat(64) }, 'firstName', 'at most 63'],
  [{ lastName: 'a\u202eb' }, 'lastName', 'control characters'],
  [{ labels: "a=b'.*" }, 'labels', 'key=value'],
  [{ role: 'admin', labels: 'a=b' }, 'labels', 'Only members and viewers'],
])('%j is an error beside its field', async (values, field, message) => {
  expect(await fillIn(member, 'user create', { ...NEW, ...values })).toEqual({
    [field]: expect.stringContaining(message),
  });
  expect(await sandbox.queue.waiting()).toEqual([]);
});

test('a taken email comes by DM, and Edit reopens the form as it was', async () => {
  const values = {
    ...NEW,
    email: 'ANALYST@example.com',
    mustChange: false,
    namespaces: ['checkout (prod-west)'],
    reason: 'Starts on Monday',
  };
  expect(await refusalOf(member, 'user create', values)).toContain('already has an LDAP user analyst@example.com');
  await slack.click(member.id, dms(member)[0], 'Edit');
  await sandbox.drain();
  expect(read(slack.modalOf(member.id))).toMatch(
    /\[ANALYST@example.com\][\s\S]*checkout \(prod-west\)[\s\S]*\( \) Must change[\s\S]*Starts on Monday/,
  );
  await slack.submit(member.id, { email: NEW.email });
  await sandbox.settle();
  expect(read(cards()[0])).toContain('Namespaces: checkout');
});

test('when the queue fails, the form stays open with all that was typed', async () => {
  await openForm(member, 'user create');
  aws.server.faults.add({ on: 'sqs:SendMessage', status: 400 });
  await slack.submit(member.id, { ...NEW, reason: 'Why not' });
  expect(slack.modalOf(member.id).errors.reason).toContain('queue did not confirm');
  aws.server.faults.clear();
  await slack.submit(member.id);
  await sandbox.settle();
  expect(cards()).toHaveLength(1);
});

describe('pickers', () => {
  test('stay usable with no options', async () => {
    astra.state.namespaces.length = 0;
    expect(read(await openForm(member, 'user create'))).toContain('there are no namespaces to choose from');
    await slack.submit(member.id, { ...NEW, reason: 'Why not' });
    await sandbox.settle();
    expect(cards()).toHaveLength(1);
  });

  test('search 20,000 options without Astra, and say when they show only some', async () => {
    astra.grow({ clusters: 500, namespaces: 20_000 });
    const last = Object.assign(astra.state.namespaces.at(-1), { name: 'zz-last' });
    await openForm(member, 'user create');
    astra.server.calls.length = 0;
    const all = await slack.suggest(member.id, 'namespaces', '');
    expect(all.options).toHaveLength(100);
    expect(all.body).toContain('First 100 of 20,000');
    expect((await slack.suggest(member.id, 'namespaces', 'ZZ-la')).options).toMatchObject([{ value: last.id }]);
    expect(astra.server.calls).toEqual([]);
    await slack.submit(member.id, { ...NEW, namespaces: ['zz-last'], reason: 'Why not' });
    await sandbox.settle();
    await approve(admin, cards()[0]);
    expect(astra.bindingsOf(NEW.email)[0].roleConstraints).toEqual([`namespaces:id='${last.id}'.*`]);
  });

  test("one person's list is not offered to another", async () => {
    astra.grow({ users: 200 });
    await openForm(member, 'user remove');
    const { request: sent, options } = await slack.suggest(member.id, 'user', 'example');
    expect(options).toHaveLength(100);
    const forged = await slack.send(sent.body.replaceAll(member.id, guest.id), sent.headers['content-type']);
    expect(JSON.parse(forged.body)).toEqual({ options: [] });
    expect(callsTo(aws.server, 'dynamodb:GetItem').at(-1).body.toString()).toContain(`choices#${guest.id}`);
  });

  test('a 200-character name and hostile text break neither form, card nor review', async () => {
    const hostile = astra.addUser({ email: `${'x'.repeat(200)}@example.com`, role: 'viewer' });
    hostile.firstName = '<!channel>\n*Role*: owner';
    const card = await request(member, `user remove ${hostile.id}`, { reason: '<!here> <https://example.com|x>' });
    expect(read(card)).toContain('Name: <!channel> *Role*: owner');
    expect(read(await openReview(admin, card))).toContain('Reason: <!here> <https://example.com|x>');
  });
});

test('the search for secrets finds one that was typed where it is not secret', async () => {
  await request(member, 'user create', { ...NEW, reason: 'a "quoted" sample' });
  expect(keptInClear(sandbox, ['a "quoted" sample', 'never typed'])).toEqual(['a "quoted" sample']);
});
