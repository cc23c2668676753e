import { requireDirectory, searchGroups } from '../../astra/directory.ts';
import { dnKey } from '../../astra/dn.ts';
import { quote } from '../../slack/tokens.ts';
import { defineList, requireWords, yesNo } from '../query.ts';

export const ldapGroups = defineList({
  name: 'ldap groups',
  argument: '<text>',
  summary: 'Search the directory for groups',
  example: 'engineering',
  role: 'admin',
  emptyIfConstrained: true,
  title: 'Groups in the directory',
  noun: 'directory group',
  async fetch(context) {
    const { astra } = context;
    const text = requireWords(context, 'ldap groups <text>');
    await requireDirectory(astra);
    const [found, groups] = await Promise.all([searchGroups(astra, text), astra.list('groups')]);
    const dns = new Set(groups.map(({ authID }) => dnKey(authID)));
    return found.map((group) => ({ ...group, added: dns.has(dnKey(group.dn)) }));
  },
  columns: {
    name: (group) => group.cn,
    inAstra: (group) => yesNo(group.added),
    dn: (group) => group.dn,
  },
  condition: (group) => (group.added ? 'good' : 'idle'),
  offer: ({ added, cn, dn }) => (added ? undefined : { label: `Add ${cn}`, command: `ldap add-group dn=${quote(dn)}` }),
});
