import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { TOKEN_USER_EMAIL } from '../../sandbox/samples.ts';
import {
  addPerson,
  admin,
  admin2,
  astra,
  aws,
  dms,
  engineer,
  expectNowhere,
  guest,
  HOUR,
  limited,
  member,
  newcomer,
  owner,
  owner2,
  read,
  sandbox,
  slack,
  viewer,
  writes,
} from '../support/app.ts';
import {
  allDms,
  approve,
  change,
  lastDm,
  openReview,
  refusalOf,
  request,
  revealTo,
  states,
  stored,
  submitDecision,
  underEveryFault,
} from '../support/changes.ts';

const NEW = { email: newcomer.email, firstName: 'Sample', lastName: 'Newcomer', role: 'viewer' };
const asked = { by: member, approver: admin };

underEveryFault({
  ...asked,
  command: 'user create',
  values: NEW,
  calls: ['POST core/v1/users', 'POST core/v1/roleBindings', 'POST core/v1/credentials'],
  async expectDone() {
    expect(astra.bindingsOf(NEW.email)).toMatchObject([{ role: 'viewer', roleConstraints: ['*'] }]);
    const { password, mustChange } = astra.passwordOf(NEW.email);
    expect(mustChange).toBe(true);
    expect(await revealTo(newcomer)).toContain(password);
    expectNowhere(password);
  },
});

underEveryFault({
  ...asked,
  command: 'user role',
  values: { user: `${limited.email} (Sample Limited Member)`, role: 'admin' },
  calls: ['PUT core/v1/roleBindings/:id'],
  expectDone: () => expect(astra.bindingsOf(limited.email)).toMatchObject([{ role: 'admin', roleConstraints: ['*'] }]),
});

underEveryFault({
  ...asked,
  name: 'user role, for someone with only a group',
  command: `user role ${engineer.email} role=admin`,
  calls: ['POST core/v1/roleBindings'],
  expectDone: () => expect(astra.bindingsOf(engineer.email)).toMatchObject([{ role: 'admin' }]),
});

underEveryFault({
  ...asked,
  name: 'user role, for someone with two bindings',
  prepare: () =>
    astra.state.roleBindings.push({
      ...structuredClone(astra.bindingsOf(viewer.email)[0]),
      id: crypto.randomUUID(),
      role: 'admin',
    }),
  command: `user role ${viewer.email} role=member`,
  calls: ['PUT core/v1/roleBindings/:id', 'DELETE core/v1/roleBindings/:id'],
  expectDone: () => expect(astra.bindingsOf(viewer.email)).toMatchObject([{ role: 'member' }]),
});

underEveryFault({
  ...asked,
  command: `user remove ${viewer.email}`,
  calls: ['DELETE core/v1/users/:id'],
  expectDone: () => expect(astra.user(viewer.email)).toBeUndefined(),
});

underEveryFault({
  ...asked,
  command: `user reset-password ${viewer.email}`,
  calls: ['PUT core/v1/credentials/:id'],
  expectDone: async () => expect(await revealTo(viewer)).toContain(astra.passwordOf(viewer.email).password),
});

describe('user create', () => {
  test('the card ticks through its steps', async () => {
    const card = await request(member, 'user create', NEW);
    await approve(admin, card);
    const ticks = [...card.history, card].map((version) =>
      read(version)
        .match(/^(▫️|⏳|✅)(?= (Create the|Bind|Set))/gmu)
        .join(''),
    );
    expect(ticks).toEqual(['▫️▫️▫️', '⏳▫️▫️', '✅⏳▫️', '✅✅⏳', '✅✅✅']);
    expect(lastDm(member)).toContain('The password went to @Sample Newcomer');
  });

  test('a member is limited by namespaces and labels, and mustChange can be off', async () => {
    const { id } = astra.state.namespaces.find(({ name }) => name === 'checkout');
    const text = await change(
      member,
      'user create namespaces=checkout',
      { ...NEW, role: 'member', labels: 'team = payments,env=prod', mustChange: false },
      admin,
    );
    expect(text).toContain('Namespaces: checkout; those labelled team=payments or env=prod');
    expect(astra.bindingsOf(NEW.email)[0].roleConstraints).toEqual([
      `namespaces:id='${id}'.*`,
      "namespaces:kubernetesLabels='team=payments'.*",
      "namespaces:kubernetesLabels='env=prod'.*",
    ]);
    expect(astra.passwordOf(NEW.email).mustChange).toBe(false);
  });

  test('a user who is not local gets no password', async () => {
    astra.quirks.service = true;
    expect(await change(member, 'user create', NEW, admin)).toMatch(/➖ Set a generated password[\s\S]*Done/);
    expect(dms(newcomer)).toEqual([]);
  });

  test.each([
    ['between request and approval', undefined],
    ['just before the write', 'POST core/v1/users'],
  ])('a user made directly in Astra %s is neither changed nor deleted', async (_, on) => {
    const card = await request(member, 'user create', NEW);
    let theirs: unknown;
    const intrude = () => {
      astra.addUser({ email: NEW.email, role: 'admin' });
      theirs = astra.snapshot();
    };
    // The app's own write is lost too, so that it has to look, and finds a user that is not its own.
    if (on) astra.server.faults.add({ on, times: 1, before: intrude, drop: 'before' });
    else intrude();
    await approve(admin, card);
    expect(astra.snapshot()).toEqual(theirs);
    expect(lastDm(member)).toContain('Nothing was changed');
  });

  test('a write that lands after the look is recognised, not undone', async () => {
    const card = await request(member, 'user create', NEW);
    let late: unknown;
    astra.server.faults.add({
      on: 'POST core/v1/users',
      times: 1,
      drop: 'after',
      after: () => (late = astra.state.users.pop()),
    });
    astra.server.faults.add({ on: 'POST core/v1/users', times: 1, before: () => astra.state.users.push(late) });
    await approve(admin, card);
    expect(await states()).toEqual(['succeeded']);
    expect(astra.state.users.filter(({ email }) => email === NEW.email)).toHaveLength(1);
  });

  test('when the undo fails too, the card says what is left and how to mend it', async () => {
    astra.server.faults.add({ on: /POST core\/v1\/credentials|DELETE/, status: 400 });
    expect(await change(member, 'user create', NEW, admin)).toMatch(
      /Needs attention[\s\S]*Delete the user newcomer@example.com in Astra/,
    );
    expect(sandbox.logs.join()).toContain('"NeedsAttention":1');
  });

  test('an outage in the middle is waited out', async () => {
    const card = await request(member, 'user create', NEW);
    astra.server.faults.add({
      on: 'POST core/v1/roleBindings',
      times: 1,
      drop: 'after',
      after: () => astra.server.faults.add({ on: /./, html: true }),
    });
    await submitDecision(admin, card);
    await sandbox.settle(HOUR / 6);
    expect(read(card)).toContain('an HTML page');
    astra.server.faults.clear();
    await sandbox.settle();
    expect(await states()).toEqual(['succeeded']);
    expect(astra.bindingsOf(NEW.email)).toHaveLength(1);
  });
});

describe('owners', () => {
  test.each([
    ['user create', { ...NEW, role: 'owner' }],
    [`user role ${viewer.email} role=owner`, {}],
    [`user role ${owner2.email} role=viewer`, {}],
    [`user remove ${owner2.email}`, {}],
    [`user reset-password ${owner2.email}`, {}],
  ])('%s needs an owner', async (command, values) => {
    const card = await request(member, command, values);
    expect(read(await openReview(admin, card))).toContain('needs the owner role');
    await approve(owner, card);
    expect(await states()).toEqual(['succeeded']);
  });

  test('an approval for a viewer does not reach them once they are an owner', async () => {
    const card = await request(member, `user reset-password ${viewer.email}`);
    astra.setRole(viewer.email, 'owner');
    await approve(admin, card);
    expect(lastDm(member)).toContain('has changed since this was asked for');
    expect(writes()).toEqual([]);
  });

  test('nor does a write that is being retried', async () => {
    astra.server.faults.add({
      on: /^DELETE/,
      status: 503,
      times: 1,
      before: () => astra.setRole(viewer.email, 'owner'),
    });
    expect(await change(member, `user remove ${viewer.email}`, {}, admin)).toContain(
      'has changed since this was asked for',
    );
    expect(astra.user(viewer.email)).toBeDefined();
  });

  test.each([`user remove ${TOKEN_USER_EMAIL}`, `user role ${TOKEN_USER_EMAIL} role=admin`])(
    "%s is refused for the token's user",
    async (command) => {
      expect(await refusalOf(member, command)).toContain('whose token this app uses');
    },
  );

  test('of two removals that would each leave one owner, only one happens', async () => {
    const cards = [
      await request(member, `user remove ${owner.email}`),
      await request(member, `user remove ${owner2.email}`),
    ];
    // The token's user stays an owner in Astra, but one who could not sign in.
    astra.user(TOKEN_USER_EMAIL).state = 'pending';
    const modals = [await openReview(owner, cards[0]), await openReview(owner2, cards[1])];
    expect(modals.map(read).join()).toContain('destructive change');
    astra.server.faults.add({ on: /^DELETE/, delayMs: 500 });
    for (const person of [owner, owner2]) await slack.submit(person.id, { decision: 'approve', confirm: person.email });
    await sandbox.settle();
    expect([astra.user(owner.email), astra.user(owner2.email)].filter(Boolean)).toHaveLength(1);
    expect((await states()).sort()).toEqual(['rolled-back', 'succeeded']);
    expect(allDms(member)).toContain('without an enabled owner');
  });
});

test('two changes to one user do not interleave', async () => {
  const cards = [
    await request(member, 'user create', NEW),
    await request(member, 'user create', { ...NEW, email: NEW.email.toUpperCase(), role: 'admin' }),
  ];
  astra.server.faults.add({ on: 'POST core/v1/users', status: 503, times: 2 });
  await slack.click(admin.id, cards[0], 'request.approve');
  await sandbox.drain();
  await slack.click(admin2.id, cards[1], 'request.approve');
  await sandbox.drain();
  expect(read(cards[1])).toContain('Waiting for another change');
  await sandbox.settle();
  expect(await states()).toEqual(['succeeded', 'rolled-back']);
  expect(astra.bindingsOf(NEW.email)).toMatchObject([{ role: 'viewer' }]);
});

test.each([
  [`user role ${viewer.email} role=viewer`, 'already has exactly that role'],
  [`user role analyst@example.com role=member labels=a=b`, 'does not limit an LDAP user'],
])('%s is refused', async (command, why) => expect(await refusalOf(member, command)).toContain(why));

describe('the password', () => {
  const create = (values = {}) => change(member, 'user create', { ...NEW, ...values }, admin);

  test('shows once, and is then kept nowhere', async () => {
    await create();
    const { password } = astra.passwordOf(NEW.email);
    expect(await revealTo(newcomer)).toContain(password);
    expect(await revealTo(newcomer)).toContain('already been shown');
    expect(JSON.stringify([await stored('password'), await stored('request')])).not.toContain('"v1.');
  });

  test('shows in one modal, when two clicks race and every message repeats', async () => {
    await create();
    sandbox.poller.repeats = true;
    const modals = [];
    for (let click = 0; click < 2; click++) {
      await slack.click(newcomer.id, dms(newcomer)[0], 'secret.reveal');
      modals.push(slack.modalOf(newcomer.id));
    }
    // Both stay open, as on two devices.
    slack.modals.set(newcomer.id, modals);
    await sandbox.settle();
    expect(
      slack.modals
        .get(newcomer.id)
        .map((modal) => read(modal).includes(astra.passwordOf(NEW.email).password))
        .sort(),
    ).toEqual([false, true]);
  });

  test('is not used up by a modal that was closed while loading', async () => {
    await create();
    await slack.click(newcomer.id, dms(newcomer)[0], 'secret.reveal');
    await slack.closeModal(newcomer.id);
    await sandbox.settle();
    expect(await revealTo(newcomer)).toContain(astra.passwordOf(NEW.email).password);
    slack.refusals.length = 0;
  });

  test('is not used up by a rate limit, after which the person gave up waiting', async () => {
    await create();
    slack.server.faults.add({ on: 'views.update', status: 429, times: 1 });
    await slack.click(newcomer.id, dms(newcomer)[0], 'secret.reveal');
    await sandbox.drain();
    await slack.closeModal(newcomer.id);
    await sandbox.settle();
    expect(await revealTo(newcomer)).toContain(astra.passwordOf(NEW.email).password);
    slack.refusals.length = 0;
  });

  test('goes to nobody, and the requester is told, if Slack will not say who the person is', async () => {
    slack.server.faults.add({ on: 'users.lookupByEmail', status: 403 });
    await create();
    await sandbox.runMinutes(25);
    expect(slack.messages.filter(({ text }) => text.includes('🔑'))).toEqual([]);
    expect(lastDm(member)).toMatch(/could not be handed over.*user reset-password/);
  });

  test('shows to nobody else, and not after 24 hours', async () => {
    await create();
    await slack.click(owner.id, dms(newcomer)[0], 'secret.reveal');
    await sandbox.settle();
    expect(read(slack.modalOf(owner.id))).toContain('no password here for you');
    advanceClock(24 * HOUR);
    expect(await revealTo(newcomer)).toContain('user reset-password');
  });

  test.each([
    ['is not in the workspace', () => 'nobody@example.com'],
    ['is a guest', () => addPerson('visitor', false, { is_restricted: true }).email],
  ])('goes to the approver if the person %s', async (_, emailOf) => {
    const email = emailOf();
    await create({ email });
    expect(await revealTo(admin)).toContain(astra.passwordOf(email).password);
    expect(slack.messages.filter(({ text }) => text.includes('🔑'))).toHaveLength(1);
  });

  test('goes to the requester where no approval was needed', async () => {
    await sandbox.configure({ POLICY: '{"user reset-password":{"approvals":0}}' });
    await change(admin, `user reset-password ${guest.email}`);
    expect(await revealTo(admin)).toContain(astra.passwordOf(guest.email).password);
  });

  test('is void, with a clear message, once the sealing secret is replaced', async () => {
    await create();
    aws.secrets.put('astra-chatops/seal', 'another random string');
    expect(await revealTo(newcomer)).toContain('sealing secret was replaced');
  });
});

test("a local user's first binding is never undone, since that would delete them", async () => {
  const { email } = astra.addUser({ email: 'bare@example.com' });
  const card = await request(member, `user role ${email} role=viewer`);
  // Astra takes the write, and is then away for just as long as the app keeps asking what became of it.
  const away = () => astra.server.faults.add({ on: /./, status: 401, times: 19 });
  astra.server.faults.add({ on: /^POST/, times: 1, drop: 'after', after: away });
  await approve(admin, card);
  expect(astra.bindingsOf(email)).toHaveLength(1);
  expect(read(card)).toContain('Look in Astra whether this happened: Bind the viewer role');
});
