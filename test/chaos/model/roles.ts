/** Who holds which role, by the rules in docs/security.md. Nothing here asks the app. */
import { withId } from '../history/picture.ts';

export const ROLES = ['viewer', 'member', 'admin', 'owner'];

export const rank = (role) => ROLES.indexOf(role);

export const isLdapEnabled = (world) => world.ldap[0]?.current.isEnabled === 'true';

export const canSignIn = (world, user) => user.isActive && (user.authProvider !== 'ldap' || isLdapEnabled(world));

export const userWithEmail = (world, email) =>
  email ? world.users.find((user) => user.email.toLowerCase() === email.toLowerCase()) : undefined;

/** The Astra user that a Slack account stands for, whether or not either of them is let in. */
export function userOf(world, slackId) {
  const link = withId(world.links, slackId);
  return link ? withId(world.users, link.userID) : userWithEmail(world, withId(world.accounts, slackId)?.email);
}

const known = new WeakMap();

function bindingsOf(world, id) {
  if (!known.has(world)) known.set(world, new Map());
  const byId = known.get(world);
  if (byId.has(id)) return byId.get(id);
  const groups = world.memberships.filter(({ userID }) => userID === id).map(({ groupID }) => groupID);
  const bindings = world.roleBindings.filter(
    ({ userID, groupID }) => userID === id || groupID === id || groups.includes(groupID),
  );
  byId.set(id, bindings);
  return bindings;
}

/** What bindings give a user or a group. Of `loans`, each counts as the binding that it replaced. */
export function accessOf(world, id, loans = []) {
  const access = { role: undefined, constraints: [] };
  for (const held of bindingsOf(world, id)) {
    const loan = loans.find(({ lent }) => lent === held);
    const binding = loan ? loan.replaced : held;
    if (!binding || rank(binding.role) < rank(access.role)) continue;
    const others = binding.role === access.role ? access.constraints : [];
    Object.assign(access, { role: binding.role, constraints: [...others, ...binding.constraints.split(' ')] });
  }
  return access;
}

export const isOwner = (world, id) => accessOf(world, id).role === 'owner';

/** A Slack account as the app must take it: `access` with the loans that still run at that time, `standing` with none. */
export function personOf(world, slackId, loans = [], at = 0) {
  const user = withId(world.accounts, slackId)?.isMember && userOf(world, slackId);
  if (!user || !canSignIn(world, user)) return undefined;
  const unsettled = loans.filter(({ settledAt }) => at < settledAt);
  const ended = unsettled.filter(({ endsAt }) => endsAt < at);
  return { id: user.id, world, access: accessOf(world, user.id, ended), standing: accessOf(world, user.id, unsettled) };
}

/** A full member whom neither a link nor their email ties to an Astra user. They have no access. */
export function newcomerOf(world, slackId) {
  const isNew = withId(world.accounts, slackId)?.isMember && !withId(world.links, slackId) && !userOf(world, slackId);
  return isNew ? { id: slackId, world } : undefined;
}

export const reaches = (access, role) => rank(access?.role) >= rank(role);

/** The role, over the whole account. */
export const holds = (access, role) => reaches(access, role) && access.constraints.includes('*');

export const maySee = ({ constraints }, { id, labels = [] }) =>
  constraints.includes('*') ||
  [id, ...labels.map(({ name, value }) => `${name}=${value}`)].some((key) =>
    constraints.some((constraint) => constraint.includes(`'${key}'`)),
  );
