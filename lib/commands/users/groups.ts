import { scopeWord } from '../../access/constraints.ts';
import { accessFrom } from '../../access/roles.ts';
import { bindingsBy } from '../../access/roster.ts';
import { defineList } from '../query.ts';

export const groups = defineList({
  name: 'groups',
  summary: 'LDAP groups that were added to Astra, and their roles',
  role: 'viewer',
  noun: 'group',
  async fetch({ astra }) {
    const [found, bindings] = await Promise.all([astra.list('groups'), astra.list('roleBindings')]);
    const byGroup = bindingsBy(bindings, 'groupID');
    return found.map((group) => ({ ...group, access: accessFrom(byGroup.get(group.id) ?? []) }));
  },
  columns: {
    name: (group) => group.name,
    role: (group) => group.access?.role ?? 'none',
    namespaces: (group) => scopeWord(group.access?.constraints ?? []),
    dn: (group) => group.authID,
  },
  more: { id: (group) => group.id },
  condition: (group) => (group.access ? 'good' : 'idle'),
});
