import type { State } from '../account.ts';
import { NIL_ID, stableId } from '../envelope.ts';
import { connectionFault, findLdapSetting } from '../ldap.ts';
import { invalidField, NO_COLLECTION, Problem } from '../problem.ts';
import type { Resource } from '../resources.ts';
import { PAGED, readable } from './listing.ts';
import type { Request, Routes } from './request.ts';

function parts(dn: string): string[] {
  return dn.match(/(?:\\.?|[^,\\])+/g) ?? [];
}

/** The first CN of a DN, or else the whole DN. */
export function commonName(dn: string): string {
  const part = parts(dn).find((candidate) => /^\s*cn=/i.test(candidate));
  return part?.replace(/^\s*cn=/i, '').replace(/\\(\W)/g, '$1') ?? dn;
}

export function checkDn(dn: string | undefined): string {
  if (!dn) throw invalidField('authID', 'An LDAP entry needs its distinguished name');
  if (parts(dn).some((part) => /[\\ ]$/.test(part))) {
    throw invalidField('authID', 'A part of the name ends in a backslash or a space');
  }
  return dn;
}

/** These collections search the LDAP server itself, so they need a working connection. */
function connect({ account: { state } }: Request): State['directory'] {
  const config = findLdapSetting(state)?.currentConfig;
  if (!config) throw new Problem(404, 'This deployment does not support LDAP.', { kind: NO_COLLECTION });
  const fault = config.isEnabled === 'true' ? connectionFault(state, config) : 'LDAP is not enabled';
  if (fault) throw new Problem(500, `${fault}.`);
  return state.directory;
}

const entryIds = new WeakMap<object, string>();

function entry(kind: string, source: { dn: string }): Resource & { dn: string } {
  const id = entryIds.get(source) ?? stableId(source.dn);
  entryIds.set(source, id);
  const metadata = { labels: [], creationTimestamp: '', modificationTimestamp: '', createdBy: NIL_ID };
  return { type: `application/astra-${kind}`, version: '1.0', id, dn: source.dn, metadata };
}

export const directoryRoutes: Routes = {
  ...readable('core/v1/ldapUsers', PAGED, (request) =>
    connect(request).people.map((person) => {
      const { email, firstName, lastName, dn } = person;
      return Object.assign(entry('ldapUser', person), { email, firstName, lastName, cn: commonName(dn) });
    }),
  ),
  ...readable('core/v1/ldapGroups', PAGED, (request) =>
    connect(request).groups.map((group) => Object.assign(entry('ldapGroup', group), { cn: group.cn })),
  ),
};
