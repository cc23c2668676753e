import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import {
  addPerson,
  admin,
  ask,
  astra,
  engineer,
  HOUR,
  limited,
  MINUTE,
  member,
  newcomer,
  owner,
  press,
  read,
  rows,
  sandbox,
  slack,
  viewer,
  writes,
} from '../support/app.ts';
import {
  allDms,
  approve,
  change,
  fillIn,
  openForm,
  refusalOf,
  request,
  states,
  stored,
  underEveryFault,
} from '../support/changes.ts';

const NEW = { email: newcomer.email, firstName: 'Sample', lastName: 'Newcomer', role: 'viewer' };
const borrow = (person, role = 'admin', duration = '30m') =>
  change(person, 'access request', { role, duration }, admin);
const alerts = () => slack.messages.filter(({ channel }) => channel === CHANNELS.alerts).map(read);
const roleOf = (person) => astra.bindingsOf(person.email)[0]?.role;
async function minutesLater(minutes) {
  advanceClock((minutes - 1) * MINUTE);
  await sandbox.runMinutes(1);
  await sandbox.settle();
}

for (const [who, person, verb, undone] of [
  ['a local user', viewer, 'PUT', 'PUT'],
  ['a group member', engineer, 'POST', 'DELETE'],
]) {
  const call = (method) => `${method} core/v1/roleBindings${method === 'POST' ? '' : '/:id'}`;
  underEveryFault({
    name: `access request by ${who}`,
    by: person,
    approver: admin,
    command: 'access request role=admin duration=2h',
    calls: [call(verb)],
    expectDone: async () => expect([roleOf(person), (await stored('grant'))[0].state]).toEqual(['admin', 'active']),
  });
  underEveryFault({
    name: `access revoke by ${who}`,
    prepare: () => borrow(person, 'admin', '2h'),
    by: person,
    command: 'access revoke',
    calls: [call(undone)],
    expectDone: async () =>
      expect([roleOf(person), (await stored('grant'))[0].state]).toEqual([
        person === viewer ? 'viewer' : undefined,
        'ended',
      ]),
  });
}

test.each([viewer, limited, engineer])(
  '$name gets exactly their earlier access back on time, and is told',
  async (person) => {
    const before = astra.snapshot();
    expect(await borrow(person, 'admin', '1 hour')).toContain('Duration: 1 hour');
    await minutesLater(20);
    expect(await ask(person, 'whoami')).toMatch(/You are an admin[\s\S]*40 minutes left/);
    await minutesLater(38);
    expect(roleOf(person)).toBe('admin');
    await minutesLater(2);
    expect(astra.snapshot()).toEqual(before);
    expect(allDms(person)).toContain('has ended. The earlier role binding is restored');
    expect(await ask(person, 'credentials')).toContain('needs the admin role');
    expect(await rows(owner, 'audit outcome=revoked')).toHaveLength(1);
    expect(alerts()).toEqual([]);
  },
);

test("the card says that it is a real role in Astra's own interface", async () => {
  expect(read(await request(viewer, 'access request role=member duration=30m'))).toContain(
    "In Astra's own interface it is a real role",
  );
});

test('a constrained viewer who borrows member keeps their namespaces', async () => {
  const { roleConstraints } = astra.setRole(viewer.email, 'viewer', ["namespaces:kubernetesLabels='team=people'.*"]);
  await borrow(viewer, 'member');
  expect(astra.bindingsOf(viewer.email)).toMatchObject([{ role: 'member', roleConstraints }]);
});

test.each(['14m', '25h', '30', 'soon'])('a duration of %s is an error beside its field', async (duration) => {
  expect(await fillIn(viewer, 'access request', { role: 'member', duration })).toEqual({
    duration: expect.stringContaining('15 minutes to 24 hours'),
  });
});

test('owner is not offered, and the role must be higher', async () => {
  expect(read(await openForm(viewer, 'access request role=owner'))).toContain('"owner" is not one of the choices');
  expect(await refusalOf(member, 'access request role=member duration=1h')).toContain('already a member');
});

test('the grant is recorded before it is written to Astra, and is over if the write fails', async () => {
  let recorded: unknown;
  astra.server.faults.add({ on: /^PUT/, status: 400, before: async () => (recorded = await stored('grant')) });
  await borrow(viewer);
  expect(recorded).toMatchObject([{ state: 'active' }]);
  expect(await stored('grant')).toMatchObject([{ state: 'ended' }]);
});

describe('revocation', () => {
  test('keeps trying through an outage and a restart, and alerts once when five minutes late', async () => {
    await borrow(viewer);
    astra.server.faults.add({ on: /^PUT/, status: 503 });
    await minutesLater(34);
    expect(alerts()).toEqual([]);
    expect(await ask(viewer, 'credentials')).toContain('you are a viewer');
    await sandbox.configure({});
    await sandbox.runMinutes(4);
    expect(alerts()).toEqual([expect.stringContaining('still has the time-boxed admin role')]);
    astra.server.faults.clear();
    await sandbox.runMinutes(1);
    expect(roleOf(viewer)).toBe('viewer');
  });

  test.each([{ drop: 'after' }, { after: () => sandbox.functions.worker.kill() }])(
    'survives losing its own write (%#)',
    async (fault) => {
      await borrow(viewer);
      astra.server.faults.add({ on: /^PUT/, times: 1, ...fault });
      await minutesLater(31);
      await sandbox.runMinutes(2);
      expect(writes()).toHaveLength(2);
      expect(allDms(viewer).match(/binding is restored/g)).toHaveLength(1);
    },
  );

  test('leaves a binding that someone lowered, and says so', async () => {
    await borrow(member);
    astra.setRole(member.email, 'viewer');
    await minutesLater(31);
    expect(roleOf(member)).toBe('viewer');
    expect(allDms(member)).toContain('left as they set it');
    expect(alerts()).toEqual([]);
  });

  test.each([
    ['changed the binding', () => astra.setRole(viewer.email, 'owner')],
    [
      'added a second binding',
      () =>
        astra.state.roleBindings.push({
          ...structuredClone(astra.bindingsOf(viewer.email)[0]),
          id: crypto.randomUUID(),
        }),
    ],
  ])('where someone %s, the role stays borrowed until user role settles it', async (_, tamper) => {
    await borrow(viewer);
    tamper();
    await minutesLater(31);
    await sandbox.runMinutes(6);
    expect(alerts()).toEqual([expect.stringContaining('goes on treating that as borrowed')]);
    const card = await request(member, 'user create', NEW);
    expect(read(await press(viewer, card, 'request.approve'))).toContain('time-boxed role does not count');
    expect(await refusalOf(admin, `access revoke ${viewer.email}`)).toContain('Settle it with /astra user role');
    expect(await change(member, `user role ${viewer.email} role=admin`, {}, owner)).toMatch(
      /Role: viewer \(\w+ on loan\) → admin[\s\S]*Done/,
    );
    await press(viewer, card, 'request.approve');
    expect(read(card)).toContain('Done.');
  });

  test("is an admin's to do for others, and nobody else's", async () => {
    await borrow(viewer);
    expect(await refusalOf(member, `access revoke ${viewer.email}`)).toContain('Only an admin');
    expect(await change(admin, `access revoke ${viewer.email}`)).toContain('Done.');
    expect(allDms(viewer)).toContain('has ended');
  });
});

describe('a borrowed role cannot', () => {
  test('approve, also from a second Slack account', async () => {
    await borrow(viewer);
    const card = await request(member, 'user create', NEW);
    for (const person of [viewer, addPerson('second', false, { email: viewer.email })]) {
      expect(read(await press(person, card, 'request.approve'))).toContain('time-boxed role does not count');
    }
  });

  test('skip an approval, or make itself lasting', async () => {
    await sandbox.configure({ POLICY: '{"user role":{"approvals":0},"user create":{"approvals":0}}' });
    await borrow(viewer);
    await borrow(member);
    const commands = [
      [`user role ${viewer.email} role=admin`],
      ['user create', { ...NEW, role: 'admin' }],
      ['cluster manage edge-01'],
      [`access revoke ${member.email}`],
    ];
    for (const [command, values] of commands)
      expect(read(await request(viewer, command, values))).toContain('Waiting for 1 approval');
  });

  test('be had without approval, whatever POLICY says', async () => {
    await sandbox.configure({ POLICY: '{"access request":{"approvals":0}}' });
    expect(read(await request(viewer, 'access request role=member duration=1h'))).toContain('Waiting for 1 approval');
  });

  test('extend itself, or be the base of a second grant', async () => {
    const second = await request(viewer, 'access request role=admin duration=24h');
    await borrow(viewer, 'member');
    expect(await refusalOf(viewer, 'access request role=admin duration=1h')).toContain('cannot be extended');
    await approve(admin, second);
    expect(await states()).toEqual(['rolled-back', 'succeeded']);
    await minutesLater(31);
    expect(roleOf(viewer)).toBe('viewer');
  });

  test('ask for something that is approved after it has ended', async () => {
    await borrow(viewer, 'member');
    const card = await request(viewer, 'cluster manage edge-01');
    advanceClock(HOUR);
    expect(read(await press(admin, card, 'request.approve'))).toContain('no longer allowed');
  });

  test('keep the standing of a group that its holder has left', async () => {
    await borrow(engineer);
    astra.state.directory.people.find(({ email }) => email === engineer.email).groups = [];
    astra.sync();
    expect(
      read(
        (await press(engineer, await request(member, 'cluster remove lab'), 'request.review')) ??
          slack.modalOf(engineer.id),
      ),
    ).toContain('time-boxed role does not count');
  });
});
