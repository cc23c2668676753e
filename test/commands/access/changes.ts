import { expect } from 'vitest';
import { borrow, roleOf } from '../../grants/loans.ts';
import { admin, ask, astra, engineer, member, newcomer, owner, viewer } from '../../support/app.ts';
import { change, revealTo, stored } from '../../support/changes.ts';

const LINK = `user link slackUser=${newcomer.id} user=ana+ops@example.com`;

export const CHANGES = [
  {
    by: newcomer,
    approver: admin,
    command: 'join role=member',
    calls: ['POST core/v1/users', 'POST core/v1/roleBindings', 'POST core/v1/credentials'],
    hidesCause: true,
    async expectDone() {
      expect(roleOf(newcomer)).toBe('member');
      expect(await revealTo(newcomer)).toContain(astra.passwordOf(newcomer.email).password);
    },
  },
  ...[
    ['a local user', viewer, 'PUT', 'PUT'],
    ['a group member', engineer, 'POST', 'DELETE'],
  ].flatMap(([who, person, verb, undone]) => {
    const call = (method) => `${method} core/v1/roleBindings${method === 'POST' ? '' : '/:id'}`;
    return [
      {
        name: `access request by ${who}`,
        by: person,
        approver: admin,
        command: 'access request role=admin duration=2h',
        calls: [call(verb)],
        expectDone: async () => expect([roleOf(person), (await stored('grant'))[0].state]).toEqual(['admin', 'active']),
      },
      {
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
      },
    ];
  }),

  {
    name: 'user link',
    by: member,
    approver: owner,
    command: LINK,
    expectDone: async () => expect(await ask(newcomer, 'whoami')).toContain('Matched by: a stored link'),
  },
  {
    prepare: () => change(member, LINK, {}, owner),
    by: admin,
    command: 'user unlink @newcomer',
    expectDone: async () => expect(await ask(newcomer, 'clusters')).toContain('Astra has no user with your email'),
  },
];
