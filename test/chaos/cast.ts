import { PEOPLE } from '../../sandbox/samples.ts';

export const RANKS = ['viewer', 'member', 'admin', 'owner'];

const sample = (key, email = `${key}@example.com`) => ({ id: `U0${key.toUpperCase()}`, name: `Sample ${key}`, email });

/** Nothing in a run changes the lasting role of these people, so the checks know it without asking the app. */
export const CAST = [
  ...['owner', 'owner2'].map((key) => ({ ...PEOPLE[key], role: 'owner' })),
  ...['admin', 'admin2'].map((key) => ({ ...PEOPLE[key], role: 'admin' })),
  { ...sample('adminsOther', PEOPLE.admin.email), role: 'admin' },
  ...['member', 'engineer'].map((key) => ({ ...PEOPLE[key], role: 'member' })),
  { ...sample('member2'), role: 'member' },
  { ...PEOPLE.viewer, role: 'viewer' },
  ...['limited', 'guest', 'outsider'].map((key) => ({ ...PEOPLE[key], role: undefined })),
];

/** The users whom changes are about. Few, so that changes collide. */
export const SUBJECTS = Array.from({ length: 14 }, (_, index) => sample(`subject${index}`));

export const has = ({ role }, needed) => RANKS.indexOf(role) >= RANKS.indexOf(needed);

export function populate({ slack, astra }) {
  for (const { role: _, ...person } of [...CAST, ...SUBJECTS.slice(3)])
    if (!slack.users.has(person.id)) slack.addUser(person);
  astra.addUser({ email: 'member2@example.com', role: 'member' });
  for (const { email } of SUBJECTS.slice(0, 7)) astra.addUser({ email, role: 'viewer' });
}
