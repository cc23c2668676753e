import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { PEOPLE } from '../../../sandbox/samples.ts';
import { borrow } from '../../grants/loans.ts';
import {
  addPerson,
  admin,
  admin2,
  astra,
  buttons,
  dms,
  guest,
  HOUR,
  limited,
  member,
  outsider,
  owner,
  owner2,
  read,
  sandbox,
  slack,
  viewer,
} from '../../support/app.ts';
import { allDms, approve, lastDm, openForm, request, requestUser, states } from '../../support/changes.ts';

const live = () =>
  slack.messages.filter(
    (message) =>
      message.channel.startsWith('D') && buttons(message).some((each) => each.action_id === 'request.review'),
  );
const holders = () => live().map(({ channel }) => `U${channel.slice(1)}`);

async function later(hours) {
  advanceClock(hours * HOUR);
  await sandbox.watch();
  await sandbox.settle();
}

describe('the approver field', () => {
  test('is in a form that needs an approval, can be pre-filled, and is in no other', async () => {
    const fieldOf = async (command) =>
      (await openForm(member, command)).blocks.find((each) => each.block_id === 'approver');
    expect(await fieldOf('user create approver=@admin')).toMatchObject({
      optional: true,
      element: { initial_user: admin.id },
    });
    expect(await fieldOf('snapshot create payments')).toBeUndefined();
  });

  test('takes no abbreviation from another field', async () =>
    expect(read(await openForm(member, 'subscribe app=ledger'))).toMatch(/Apps.*\[ledger/));

  test('survives a refusal and its Edit button', async () => {
    await openForm(member, `user create ${viewer.email} role=viewer`);
    await slack.submit(member.id, { reason: 'Taken', approver: admin.id });
    await sandbox.settle();
    await slack.click(member.id, dms(member).at(-1), 'Edit');
    await sandbox.drain();
    expect(JSON.stringify(slack.modalOf(member.id))).toContain(`"initial_user":"${admin.id}"`);
  });

  test('sends the card once, and it can be approved there', async () => {
    sandbox.poller.repeats = true;
    await requestUser(member, { approver: admin.id });
    expect(holders()).toEqual([admin.id]);
    expect(lastDm(admin)).toMatch(/asks you to decide this.*Reason: For a test/s);
    await slack.click(admin.id, live()[0], 'request.approve');
    await sandbox.settle();
    expect([await states(), holders()]).toEqual([['succeeded'], []]);
  });

  test('reaches a teammate, for what the team may decide', async () => {
    const { teammate } = PEOPLE;
    await request(limited, 'snapshot remove payments snapshot=before-upgrade', { approver: teammate.id });
    expect(holders()).toEqual([teammate.id]);
  });

  test.each([
    ['a viewer', () => viewer],
    ['a guest who is an admin', () => guest],
    ["an outsider with an owner's email", () => outsider],
    ['the requester', () => admin],
    ["the requester's second account", () => addPerson('twin', false, { email: admin.email })],
    ['someone with a borrowed role', () => borrow(member, 'admin', '2h').then(() => member)],
  ])('sends nothing to %s, and says so', async (_, make) => {
    await requestUser(admin, { approver: (await make()).id });
    expect(holders()).toEqual([]);
    expect(allDms(admin)).toMatch(/cannot decide Create .*, so they got no DM/);
    expect((await states()).at(-1)).toBe('pending');
  });

  test("if Slack's reply to the DM is lost, no copy is left with buttons", async () => {
    slack.server.faults.add({ on: ({ body }) => body.includes('channel=U0ADMIN'), drop: 'after', times: 1 });
    const card = await requestUser(member, { approver: admin.id });
    expect([dms(admin).length, holders()]).toEqual([2, [admin.id]]);
    await approve(admin2, card);
    expect(holders()).toEqual([]);
  });

  test('a DM that Slack fails is sent later, unless the role has gone by then', async () => {
    const toAdmins = ({ name, body }) => name === 'chat.postMessage' && /channel=U0ADMIN/.test(body);
    slack.server.faults.add({ on: toAdmins, status: 500 });
    await requestUser(member, { approver: admin.id });
    await requestUser(member, { approver: admin2.id, email: 'second@example.com' });
    astra.setRole(admin2.email, 'viewer');
    slack.server.faults.clear();
    await later(0.2);
    expect(holders()).toEqual([admin.id]);
  });
});

describe('the reminder', () => {
  test('goes once to five people who may decide, the named one among them', async () => {
    const others = [1, 2, 3, 4].map((each) => addPerson(`extra${each}`, { role: 'admin' }));
    await requestUser(admin, { approver: others[3].id });
    await later(4);
    await later(1);
    const reminded = live().filter((message) => read(message).includes('still waiting'));
    expect(reminded.map(({ channel }) => channel).sort()).toEqual(
      [others[3], owner, owner2, admin2, others[0]].map(({ id }) => slack.dmOf(id)).sort(),
    );
  });

  test('passes over someone who cannot be looked up', async () => {
    await requestUser();
    astra.state.users.push({ ...astra.user(owner.email), id: crypto.randomUUID() });
    await later(4);
    expect(holders().sort()).toEqual([admin.id, admin2.id, owner2.id]);
  });

  test('calls nobody to a join that a colleague has overtaken, and whoever tries is told why', async () => {
    const card = await request(PEOPLE.newcomer, 'join');
    astra.addUser({ email: PEOPLE.newcomer.email, role: 'viewer' });
    await later(4);
    await approve(admin, card);
    expect([holders(), lastDm(admin)]).toEqual([[], expect.stringContaining('they have an Astra user by now')]);
  });

  test('passes over whoever has approved already', async () => {
    await sandbox.configure({ POLICY: '{"user create":{"approvals":2}}' });
    await approve(owner, await requestUser());
    await later(4);
    expect(holders().sort()).toEqual([admin.id, admin2.id, owner2.id]);
  });

  test.each([
    ['Approved by', (card) => approve(admin, card)],
    ['Denied by', (card) => approve(admin, card, { decision: 'deny' })],
    ['Cancelled', () => slack.click(member.id, dms(member)[0], 'request.cancel')],
    ['Expired', () => later(24)],
  ])('every DM loses its buttons and says: %s', async (words, end) => {
    const card = await requestUser(member, { approver: admin2.id });
    await later(4);
    const copies = live();
    expect(copies).toHaveLength(5);
    slack.server.faults.add({ on: 'chat.update', status: 500, skip: 2, times: 3 });
    await end(card);
    await later(0.1);
    expect(live()).toEqual([]);
    for (const copy of copies) expect(read(copy)).toContain(words);
  });
});
