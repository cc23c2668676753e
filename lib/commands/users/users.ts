import { scopeWord } from '../../access/constraints.ts';
import { accessFrom } from '../../access/roles.ts';
import { listedHolders } from '../../access/roster.ts';
import { fullName } from '../../astra/users.ts';
import { formatDay } from '../../time.ts';
import { defineList } from '../query.ts';

export const users = defineList({
  name: 'users',
  summary: 'Astra users and their roles',
  example: 'role=admin',
  role: 'viewer',
  noun: 'user',
  async fetch({ astra, note }) {
    const [found, bindings] = await Promise.all([astra.list('users'), astra.list('roleBindings')]);
    const holders = await listedHolders({ astra, note }, found, bindings);
    return holders.map(({ user, bindings }) => ({ ...user, access: accessFrom(bindings) }));
  },
  columns: {
    email: (user) => user.email,
    name: (user) => fullName(user),
    role: (user) => user.access?.role ?? 'none',
    namespaces: (user) => scopeWord(user.access?.constraints ?? []),
    authProvider: (user) => user.authProvider,
    state: (user) => (user.isEnabled ? user.state : 'disabled'),
  },
  more: {
    firstName: (user) => user.firstName,
    lastName: (user) => user.lastName,
    lastActive: (user) => formatDay(user.lastActTimestamp),
    id: (user) => user.id,
  },
  condition(user) {
    if (!user.isEnabled || user.state !== 'active') return 'warn';
    return user.access ? 'good' : 'idle';
  },
  open: ({ email, id }) => ({ label: email, command: `user ${id}` }),
});
