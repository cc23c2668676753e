import { describe, expect, test } from 'vitest';
import {
  admin,
  alerts,
  ask,
  astra,
  engineer,
  member,
  owner,
  press,
  read,
  sandbox,
  viewer,
  writes,
} from '../support/app.ts';
import { allDms, change, refusalOf, request } from '../support/changes.ts';
import { NEW } from '../support/inputs.ts';
import { borrow, minutesLater, roleOf } from './loans.ts';

describe('revocation', () => {
  test("the card names what a group member's own binding goes back to", async () => {
    astra.setRole(engineer.email, 'viewer');
    await borrow(engineer, 'admin');
    expect(await change(engineer, 'access revoke')).toContain(
      'admin → member through a group, and viewer by their own',
    );
  });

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
    expect(alerts()).toEqual([expect.stringContaining('goes on treating that as temporary')]);
    const card = await request(member, 'user create', NEW);
    expect(read(await press(viewer, card, 'request.approve'))).toContain('time-boxed role does not count');
    expect(await refusalOf(admin, `access revoke ${viewer.email}`)).toContain('Settle it with /astra user role');
    expect(await change(member, `user role ${viewer.email} role=admin`, {}, owner)).toMatch(
      /Role: viewer \(\w+ temporarily\) → admin[\s\S]*Done/,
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
