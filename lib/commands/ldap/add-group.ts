import * as z from 'zod';
import { atLeast, FULL_SCOPE, Role } from '../../access/roles.ts';
import { searchGroups } from '../../astra/directory.ts';
import { commonName, dnKey } from '../../astra/dn.ts';
import { requireLdap } from '../../astra/ldap.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { line, text } from '../../requests/forms/fields.ts';
import { LDAP_LOCK } from '../../requests/running/locks.ts';
import { creates } from '../../requests/step.ts';
import { roleField } from '../users/user-fields.ts';
import { binds } from '../users/user-steps.ts';
import { Dn } from './configure-form.ts';
import { needsLdap } from './setting-steps.ts';

export const ldapAddGroup = defineChange({
  name: 'ldap add-group',
  title: 'Add an LDAP group',
  summary: 'Give every member of a directory group a role',
  example: 'dn=CN=Engineering,OU=groups,DC=example,DC=com role=member',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  fields: z.object({
    dn: text('DN', Dn, { placeholder: 'CN=Engineering,OU=groups,DC=example,DC=com' }),
    name: text('Name', line(200), { hint: "Without one, it gets the directory's name for it." }).optional(),
    role: roleField,
  }),
  prefill: needsLdap,
  schema: z.object({ dn: z.string(), name: z.string(), role: Role, missing: z.boolean() }),
  async plan({ dn, name, role }, { astra }) {
    const { enabled } = await requireLdap(astra);
    const found = enabled
      ? (await searchGroups(astra, commonName(dn))).find((group) => dnKey(group.dn) === dnKey(dn))
      : undefined;
    return { dn, role, name: name ?? (found?.cn || commonName(dn)), missing: enabled && !found };
  },
  async check({ dn }, { astra }) {
    const taken = (await astra.list('groups')).find(({ authID }) => dnKey(authID) === dnKey(dn));
    if (taken)
      throw new Refusal(
        `Astra already has that group, as ${taken.name}. To change its role, remove it with \`/astra group remove\` and add it again.`,
      );
  },
  describe: ({ dn, name, role, missing }) => ({
    title: `Give the ${role} role to the LDAP group ${name}`,
    target: name,
    facts: [
      ['DN', dn],
      ['Role of every member', role],
    ],
    warnings: [missing && 'The directory has no group with this DN now. It takes effect if one is made.'],
    locks: [LDAP_LOCK],
    touchesOwner: role === 'owner',
    makesApprover: atLeast(role, 'admin'),
    afterwards: 'Each member appears in Astra, and can use this app, after their first sign-in to Astra.',
  }),
  steps: ({ dn, name, role }) => [
    creates('groups', {
      title: `Create the group ${name}`,
      as: 'group',
      noun: `the group ${name}`,
      body: () => ({ name, authProvider: 'ldap', authID: dn }),
      matches: ({ authID }) => dnKey(authID) === dnKey(dn),
    }),
    binds('groupID', (run) => run.need('group'), { role, constraints: [FULL_SCOPE] }),
  ],
});
