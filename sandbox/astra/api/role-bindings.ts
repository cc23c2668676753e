import * as z from 'zod';
import { removeWhere, type State } from '../account.ts';
import { ACCOUNT_ID, NIL_ID, touch } from '../envelope.ts';
import { bind, deleteUsers, type Principal } from '../identity.ts';
import { invalidField } from '../problem.ts';
import { ROLES, type Role } from '../resources.ts';
import { bodyOf, id, labelled, readBody, unique } from './body.ts';
import { COUNTED, readable } from './listing.ts';
import {
  created,
  NO_CONTENT,
  parent,
  type Routes,
  requireAuthorityOver,
  requireSame,
  requireUnchanged,
  target,
} from './request.ts';

const CONSTRAINT = /^(\*|namespaces:(\*|id='[\da-f-]{36}'|kubernetesLabels='[^'=]+=[^']*')(\.\*)?)$/;

const newBinding = bodyOf('roleBinding', 1).extend({
  userID: id.optional(),
  groupID: id.optional(),
  accountID: id,
  role: z.enum(ROLES),
  roleConstraints: unique(z.string().regex(CONSTRAINT, 'Not a role constraint')).optional(),
});
const changedBinding = newBinding.extend({ id: id.optional(), accountID: id.optional() });

function principalOf(state: State, { userID = NIL_ID, groupID = NIL_ID }: z.infer<typeof newBinding>): Principal {
  if ((userID === NIL_ID) === (groupID === NIL_ID)) throw invalidField('userID', 'Give either userID or groupID');
  if (userID === NIL_ID) {
    if (!state.groups.some((group) => group.id === groupID)) throw invalidField('groupID', 'No such group');
    return { groupID };
  }
  if (!state.users.some((user) => user.id === userID)) throw invalidField('userID', 'No such user');
  return { userID };
}

function checkConstraints(role: Role, constraints = ['*']): void {
  if ((role === 'admin' || role === 'owner') && constraints.join() !== '*') {
    throw invalidField('roleConstraints', 'Only members and viewers can be constrained');
  }
}

export const roleBindingRoutes: Routes = {
  ...readable('core/v1/roleBindings', COUNTED, ({ account }) => account.state.roleBindings),

  ...readable('core/v1/users/:id/roleBindings', COUNTED, (request) => {
    const { users, roleBindings } = request.account.state;
    const user = parent(request, users);
    return roleBindings.filter(({ userID }) => userID === user.id);
  }),

  ...readable('core/v1/groups/:id/roleBindings', COUNTED, (request) => {
    const { groups, roleBindings } = request.account.state;
    const group = parent(request, groups);
    return roleBindings.filter(({ groupID }) => groupID === group.id);
  }),

  'POST core/v1/roleBindings': (request) => {
    const { account } = request;
    const body = readBody(request, newBinding);
    requireAuthorityOver(request, body.role);
    if (body.accountID !== ACCOUNT_ID) throw invalidField('accountID', 'Not the account in the path');
    checkConstraints(body.role, body.roleConstraints);
    return created(labelled(bind(account, principalOf(account.state, body), body.role, body.roleConstraints), body));
  },

  'PUT core/v1/roleBindings/:id': (request) => {
    const binding = target(request, request.account.state.roleBindings);
    const { role, roleConstraints = binding.roleConstraints, metadata, ...fixed } = readBody(request, changedBinding);
    requireAuthorityOver(request, binding.role, role);
    requireUnchanged(request, binding);
    requireSame(binding, fixed, ['id', 'userID', 'groupID', 'accountID']);
    checkConstraints(role, roleConstraints);
    touch(request.account, Object.assign(binding, { role, roleConstraints }), metadata?.labels);
    return NO_CONTENT;
  },

  'DELETE core/v1/roleBindings/:id': (request) => {
    const { state } = request.account;
    const binding = target(request, state.roleBindings);
    requireAuthorityOver(request, binding.role);
    removeWhere(state.roleBindings, (candidate) => candidate === binding);
    if (!state.roleBindings.some(({ userID }) => userID === binding.userID)) {
      deleteUsers(state, (user) => user.id === binding.userID && user.authProvider !== 'ldap');
    }
    return NO_CONTENT;
  },
};
