import { expect } from 'vitest';
import { admin, astra, engineer, expectNowhere, limited, member, newcomer, viewer } from '../../support/app.ts';
import { revealTo } from '../../support/changes.ts';
import { NEW } from '../../support/inputs.ts';
import { many, upload } from './people-files.ts';

const asked = { by: member, approver: admin };

export const CHANGES = [
  {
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
  },
  {
    ...asked,
    command: 'user role',
    values: { user: `${limited.email} (Sample Limited Member)`, role: 'admin' },
    calls: ['PUT core/v1/roleBindings/:id'],
    expectDone: () =>
      expect(astra.bindingsOf(limited.email)).toMatchObject([{ role: 'admin', roleConstraints: ['*'] }]),
  },
  {
    ...asked,
    name: 'user role, for someone with only a group',
    command: `user role ${engineer.email} role=admin`,
    calls: ['POST core/v1/roleBindings'],
    expectDone: () => expect(astra.bindingsOf(engineer.email)).toMatchObject([{ role: 'admin' }]),
  },
  {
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
  },
  ...[
    ['disable', viewer.email, 'false'],
    ['enable', 'disabled@example.com', 'true'],
  ].map(([verb, email, isEnabled]) => ({
    ...asked,
    command: `user ${verb} ${email}`,
    calls: ['PUT core/v1/users/:id'],
    expectDone: () => expect([astra.user(email).isEnabled, astra.bindingsOf(email).length]).toEqual([isEnabled, 1]),
  })),
  {
    ...asked,
    command: `user remove ${viewer.email}`,
    calls: ['DELETE core/v1/users/:id'],
    expectDone: () => expect(astra.user(viewer.email)).toBeUndefined(),
  },
  {
    ...asked,
    command: `user reset-password ${viewer.email}`,
    calls: ['PUT core/v1/credentials/:id'],
    expectDone: async () => expect(await revealTo(viewer)).toContain(astra.passwordOf(viewer.email).password),
  },
  {
    ...asked,
    command: 'users import',
    values: upload(many(2)),
    expectDone() {
      for (const email of ['new0@example.com', 'new1@example.com'])
        expect(astra.bindingsOf(email)).toMatchObject([{ role: 'viewer' }]);
    },
  },
];
