import { beforeEach, describe, expect, test } from 'vitest';
import {
  admin,
  ask,
  astra,
  engineer,
  MINUTE,
  member,
  newcomer,
  read,
  sandbox,
  viewer,
  writes,
} from '../support/app.ts';
import { allDms, approve, change, request, revealTo, stored, submitDecision } from '../support/changes.ts';
import { BUCKET, ended, NEW } from './samples.ts';

const LOST = [
  ['its reply is lost', { drop: 'after' }],
  ['it lands a minute after a timeout', { lateMs: 75_000 }],
  ['it lands four minutes after a 504', { lateMs: 4 * MINUTE, status: 504, html: true }],
  ['it lands a minute after a cut connection', { lateMs: MINUTE, drop: 'before' }],
  ['it never arrives', { drop: 'before' }],
];
const named = (kind, name) => astra.state[kind].filter((each) => each.name === name);

describe.each([true, false])('with no labels, and reportsCreator %s', (reportsCreator) => {
  beforeEach(() => {
    Object.assign(astra.quirks, { labels: 'none', reportsCreator });
  });

  test('a role lent to a group member is taken back', async () => {
    const before = astra.snapshot();
    await change(engineer, 'access request role=admin duration=15m', {}, admin);
    await sandbox.runMinutes(16);
    expect(astra.snapshot()).toEqual(before);
    expect(await stored('grant')).toMatchObject([{ state: 'ended' }]);
  });

  test('a binding whose reply is lost is not made again because someone has changed its role', async () => {
    const after = () => astra.setRole(NEW.email, 'owner');
    astra.server.faults.add({ on: 'POST core/v1/roleBindings', times: 1, drop: 'after', after });
    await change(member, 'user create', NEW, admin);
    expect(await ended()).toBe('needs-attention');
    expect(astra.bindingsOf(NEW.email)).toMatchObject([{ role: 'owner' }]);
  });

  describe.each(LOST)('where a write fails so that %s', (_, fault) => {
    test.each(['users', 'roleBindings', 'credentials'])('user create makes one of its %s', async (collection) => {
      astra.server.faults.add({ on: `POST core/v1/${collection}`, times: 1, ...fault });
      await change(member, 'user create', NEW, admin);
      expect(await ended()).toBe('succeeded');
      await sandbox.runMinutes(5, 3);
      expect(astra.bindingsOf(NEW.email)).toHaveLength(1);
      expect(await revealTo(newcomer)).toContain(astra.passwordOf(NEW.email).password);
    });

    test.each(['core/v1/credentials', 'topology/v1/buckets'])('bucket add makes one of %s', async (path) => {
      astra.server.faults.add({ on: `POST ${path}`, times: 1, ...fault });
      await change(admin, 'bucket add', BUCKET);
      expect(await ended()).toBe('succeeded');
      await sandbox.runMinutes(5, 3);
      expect([named('buckets', 'offsite').length, named('credentials', 'offsite-s3').length]).toEqual([1, 1]);
    });

    test.each([engineer, viewer])('nothing of the role lent to $name outlives it', async (person) => {
      astra.quirks.etags = false;
      const before = astra.snapshot();
      astra.server.faults.add({ on: /^(POST|PUT) core\/v1\/roleBindings/, times: 1, ...fault });
      await change(person, 'access request role=admin duration=15m', {}, admin);
      expect(await ended()).toBe('succeeded');
      await sandbox.runMinutes(17, 5);
      expect(astra.snapshot()).toEqual(before);
    });

    test('a reset password is the one that its user is shown', async () => {
      astra.server.faults.add({ on: /^PUT/, times: 1, ...fault });
      await change(member, `user reset-password ${viewer.email}`, {}, admin);
      expect(await ended()).toBe('succeeded');
      expect(await revealTo(viewer)).toContain(astra.passwordOf(viewer.email).password);
    });
  });
});

test('a write that landed late is undone with the rest', async () => {
  const before = astra.snapshot();
  astra.server.faults.add({ on: 'POST core/v1/users', times: 1, status: 504, lateMs: 3 * MINUTE });
  astra.server.faults.add({ on: 'POST core/v1/roleBindings', status: 400 });
  await change(member, 'user create', NEW, admin);
  expect(await ended()).toBe('rolled-back');
  expect(astra.snapshot()).toEqual(before);
});

test('a request does not end while its write may land, though every look fails', async () => {
  astra.server.faults.add({
    on: 'POST core/v1/users',
    times: 1,
    status: 504,
    lateMs: 2 * MINUTE,
  });
  const card = await request(member, 'user create', NEW);
  await submitDecision(admin, card);
  await sandbox.drain();
  astra.server.faults.add({ on: 'GET core/v1/users', status: 403, times: 3 });
  await sandbox.runMinutes(1);
  expect(read(card)).toContain('Astra may still apply that');
  expect(await ended()).toBe('succeeded');
});

test('a late write that takes a role back cannot land on a later change', async () => {
  astra.quirks.etags = false;
  await change(member, 'access request role=admin duration=15m', {}, admin);
  astra.server.faults.add({ on: /^PUT/, times: 1, status: 504, lateMs: 4 * MINUTE });
  await sandbox.runMinutes(18);
  expect(astra.bindingsOf(member.email)).toMatchObject([{ role: 'member' }]);
  expect(await stored('grant')).toMatchObject([{ state: 'active', takenBack: true }]);
  await sandbox.runMinutes(4);
  expect(await stored('grant')).toMatchObject([{ state: 'ended' }]);
});

describe("what may be someone else's", () => {
  const meanwhile = (act) =>
    astra.server.faults.add({ on: 'POST core/v1/users', times: 1, drop: 'before', before: act });

  test('is named and left, where it has all the values that were sent', async () => {
    meanwhile(() => astra.addUser({ ...NEW, role: undefined }));
    const text = await change(member, 'user create', NEW, admin);
    expect(await ended()).toBe('needs-attention');
    for (const told of [text, allDms(member)]) expect(told).toContain(astra.user(NEW.email).id);
    expect(writes()).toHaveLength(1);
  });

  test('is neither adopted nor undone, where it is plainly theirs', async () => {
    meanwhile(() => astra.addUser({ email: NEW.email, lastName: 'Another', role: 'member' }));
    await change(member, 'user create', NEW, admin);
    expect(await ended()).toBe('rolled-back');
    expect(astra.bindingsOf(NEW.email)).toMatchObject([{ role: 'member' }]);
  });

  test('is not adopted if it was there before the write', async () => {
    Object.assign(astra.quirks, { labels: 'none', reportsCreator: false });
    await change(admin, 'bucket add', BUCKET);
    astra.state.buckets.pop();
    const [earlier] = named('credentials', 'offsite-s3');
    astra.server.faults.add({ on: 'POST core/v1/credentials', times: 1, drop: 'before' });
    astra.server.faults.add({ on: 'POST topology/v1/buckets', status: 400 });
    await change(admin, 'bucket add', BUCKET);
    expect(await ended()).toBe('rolled-back');
    expect(named('credentials', 'offsite-s3')).toEqual([earlier]);
  });
});

describe('a borrowed role is not honoured', () => {
  test('where someone has made it impossible to take back', async () => {
    await change(viewer, 'access request role=member duration=15m', {}, admin);
    astra.setRole(viewer.email, 'admin');
    await sandbox.runMinutes(17);
    expect(await ask(viewer, 'credentials')).toContain('you are a viewer');
    expect(await ask(viewer, 'whoami')).toContain('Astra still has you as admin');
  });

  test('from the moment that it is revoked, whatever Astra answers', async () => {
    await approve(admin, await request(viewer, 'access request role=admin duration=2h'));
    expect(await ask(viewer, 'credentials')).not.toContain('needs the admin role');
    astra.server.faults.add({ on: /^PUT/, status: 400 });
    await change(admin, `access revoke ${viewer.email}`);
    expect(await ask(viewer, 'credentials')).toContain('you are a viewer');
  });
});

test('a rollback keeps a credential that something else has come to use', async () => {
  const before = () => {
    astra.bucket('backups-east').credentialID = named('credentials', 'offsite-s3')[0].id;
  };
  astra.server.faults.add({ on: 'POST topology/v1/buckets', status: 400, before });
  await change(admin, 'bucket add', BUCKET);
  expect(await ended()).toBe('rolled-back');
  expect(named('credentials', 'offsite-s3')).toHaveLength(1);
  expect(allDms(admin)).toContain('The credential was kept, for backups-east.');
});
