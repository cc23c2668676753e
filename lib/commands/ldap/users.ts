import { requireDirectory, searchPeople } from '../../astra/directory.ts';
import { fullName } from '../../astra/users.ts';
import { quote } from '../../slack/tokens.ts';
import { fold } from '../../words.ts';
import { defineList, requireWords, yesNo } from '../query.ts';

export const ldapUsers = defineList({
  name: 'ldap users',
  argument: '<text>',
  summary: 'Search the directory for people',
  example: 'ana',
  role: 'admin',
  emptyIfConstrained: true,
  title: 'People in the directory',
  noun: 'directory user',
  async fetch(context) {
    const { astra } = context;
    const text = requireWords(context, 'ldap users <text>');
    await requireDirectory(astra);
    const [people, users] = await Promise.all([searchPeople(astra, text), astra.list('users')]);
    const emails = new Set(users.map(({ email }) => fold(email)));
    return people.map((person) => ({ ...person, added: emails.has(fold(person.email)) }));
  },
  columns: {
    email: (person) => person.email,
    name: (person) => fullName(person) || person.cn,
    inAstra: (person) => yesNo(person.added),
    dn: (person) => person.dn,
  },
  more: { cn: (person) => person.cn },
  condition: (person) => (person.added ? 'good' : 'idle'),
  offer: ({ added, email }) =>
    added ? undefined : { label: `Add ${email}`, command: `ldap add-user email=${quote(email)}` },
});
