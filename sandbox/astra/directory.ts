import { type Account, type DirectoryPerson, removeWhere, type State } from './account.ts';
import { timestamp } from './envelope.ts';
import { createUser, deleteUsers, findUser, roleOf, sameText } from './identity.ts';
import { ldapIsEnabled } from './ldap.ts';
import { DIRECTORY_SYNC_MS } from './outcomes.ts';
import type { User } from './resources.ts';

export const userDn = (cn: string): string => `CN=${cn},OU=users,DC=example,DC=com`;
export const groupDn = (cn: string): string => `CN=${cn},OU=groups,DC=example,DC=com`;

export function findPerson(state: State, email: string): DirectoryPerson | undefined {
  return state.directory.people.find((person) => sameText(person.email, email));
}

/**
 * Applies what changed in the directory since these users were last synced. A user whom the directory
 * never knew stays, because Astra lets users be added in advance.
 */
export function syncUsers({ state, synced }: Account, users: User[]): void {
  const people = new Map(state.directory.people.map((person) => [person.email.toLowerCase(), person]));
  const idByDn = new Map(state.groups.map(({ authID, id }) => [authID.toLowerCase(), id]));
  const idByCn = new Map(state.directory.groups.map(({ cn, dn }) => [cn, idByDn.get(dn.toLowerCase())]));
  const held = new Set(state.memberships.map(({ userID, groupID }) => userID + groupID));
  const ended = new Set<string>();
  const departed = new Set<string>();

  for (const { id: userID, email } of users.filter(({ authProvider }) => authProvider === 'ldap')) {
    const person = people.get(email.toLowerCase());
    if (!person) {
      if (synced.delete(userID)) departed.add(userID);
      continue;
    }
    const before = synced.get(userID) ?? [];
    const now = person.groups.flatMap((cn) => idByCn.get(cn) ?? []);
    for (const groupID of before) if (!now.includes(groupID)) ended.add(userID + groupID);
    for (const groupID of now) {
      if (!before.includes(groupID) && !held.has(userID + groupID)) state.memberships.push({ userID, groupID });
    }
    synced.set(userID, now);
  }
  removeWhere(state.memberships, ({ userID, groupID }) => ended.has(userID + groupID));
  deleteUsers(state, ({ id }) => departed.has(id));
}

export function sync(account: Account): void {
  account.nextSyncAt = Date.now() + DIRECTORY_SYNC_MS;
  if (ldapIsEnabled(account.state)) syncUsers(account, account.state.users);
}

export function leaveDirectory(account: Account, email: string): void {
  const { state } = account;
  if (!findPerson(state, email)) throw new Error(`The directory has no person ${email}.`);
  const user = findUser(state, email);
  if (user) syncUsers(account, [user]);
  removeWhere(state.directory.people, (person) => sameText(person.email, email));
  account.nextSyncAt = Date.now() + DIRECTORY_SYNC_MS;
}

/** Gives the user if Astra lets them in. A member of a bound group becomes a user at this moment. */
export function signIn(account: Account, email: string): User | undefined {
  const { state } = account;
  const person = ldapIsEnabled(state) ? findPerson(state, email) : undefined;
  const known = findUser(state, email);
  if (known?.authProvider === 'ldap' && !person) return undefined;
  const user = known ?? (person && importPerson(account, person));
  if (!user) return undefined;
  syncUsers(account, [user]);
  if (user.isEnabled === 'true' && roleOf(state, user.id)) {
    return Object.assign(user, { lastActTimestamp: timestamp() });
  }
  if (!known) deleteUsers(state, ({ id }) => id === user.id);
  return undefined;
}

export function importPerson(account: Account, { email, firstName, lastName, dn }: DirectoryPerson): User {
  return createUser(account, { email, firstName, lastName, authProvider: 'ldap', authID: dn });
}
