import { userDn } from '../../../sandbox/astra/index.ts';
import { PEOPLE, TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';

export const sample = (key, email = `${key}@example.com`) => ({
  id: `U0${key.toUpperCase()}`,
  name: `Sample ${key}`,
  email,
});

export const limitedTo = (team) => [`namespaces:kubernetesLabels='team=${team}'.*`];

/** The people who use the app, each with what Astra gives them at the start, and again whenever they are restored. */
export const REGULARS = [
  ...[PEOPLE.owner, PEOPLE.owner2, sample('owner3')].map((person) => ({ ...person, role: 'owner' })),
  ...[PEOPLE.admin, PEOPLE.admin2, sample('admin3')].map((person) => ({ ...person, role: 'admin' })),
  ...[PEOPLE.member, sample('member2')].map((person) => ({ ...person, role: 'member' })),
  { ...PEOPLE.viewer, role: 'viewer' },
  { ...PEOPLE.limited, role: 'member', constraints: limitedTo('payments') },
  { ...PEOPLE.teammate, role: 'member', constraints: limitedTo('payments') },
  { ...sample('shopkeeper'), role: 'member', constraints: limitedTo('storefront') },
  { ...sample('limited2'), role: 'viewer', constraints: limitedTo('storefront') },
  { ...PEOPLE.engineer, groups: ['Engineering'] },
  { ...sample('auditor'), groups: ['Auditors'] },
];

/** Further Slack accounts: two with a regular's email, and two that stand for nobody until they are linked. */
export const SPARES = [
  sample('adminsOther', PEOPLE.admin.email),
  sample('ownersOther', PEOPLE.owner.email),
  sample('spare0'),
  sample('spare1'),
];

/** The users whom most changes are about. Few, so that changes collide. The first six are not in Slack. */
export const SUBJECTS = Array.from({ length: 24 }, (_, index) => sample(`subject${index}`));

export const CAST = [...REGULARS, ...SPARES, PEOPLE.guest, PEOPLE.outsider];

/** A directory entry with no email. Its group has the owner role in some rounds. */
export const MAILLESS = {
  email: '',
  firstName: 'Sample',
  lastName: 'Service',
  dn: userDn('service'),
  groups: ['Leads'],
};

/** Texts that only answers for a role contain. */
export const LEAST_ROLE_TO_SEE = { 'backups-west-keys': 'admin', 'ontap-west': 'viewer' };

export function populate({ slack, astra }, { hasOwnerGroup, isTokenUserLdap }) {
  for (const { id, name, email } of [...CAST, ...SUBJECTS.slice(6)])
    if (!slack.users.has(id)) slack.addUser({ id, name, email });
  for (const { email, role, constraints, groups } of REGULARS)
    if (!astra.user(email)) astra.addUser({ email, role, constraints, groups });
  for (const { email } of SUBJECTS.filter((_, index) => index % 2 === 0)) astra.addUser({ email, role: 'viewer' });

  astra.state.directory.people.push({ ...MAILLESS });
  for (const cn of ['subject7', 'subject9'])
    astra.state.directory.people.push({
      email: `${cn}@example.com`,
      firstName: 'Sample',
      lastName: cn,
      dn: userDn(cn),
      groups: [],
    });
  if (hasOwnerGroup) {
    astra.addGroup({ name: 'Leads', role: 'owner' });
    astra.addUser({ email: 'lead@example.com', groups: ['Leads'] });
  }
  if (isTokenUserLdap) astra.user(TOKEN_USER_EMAIL).authProvider = 'ldap';

  // Astra's reasons are free text, and may name any namespace.
  const reason = 'The volume of hr-portal is full';
  astra.state.buckets.find(({ state }) => state === 'failed').stateDetails[0].detail = reason;
  astra.cluster('dr-site').stateUnready.push(reason);
  astra.state.storageBackends.find(({ state }) => state === 'failed').stateUnready.push(reason);
}
