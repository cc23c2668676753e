import * as z from 'zod';
import { createGroup, deleteGroups, groupIdsOf, sameText } from '../identity.ts';
import { invalidField, Problem } from '../problem.ts';
import { bodyOf, labelled, readBody } from './body.ts';
import { checkDn, commonName } from './directory.ts';
import { COUNTED, readable } from './listing.ts';
import { created, NO_CONTENT, parent, type Routes, requireAuthorityOver, requireRole, target } from './request.ts';

const newGroup = bodyOf('group', 1).extend({
  name: z.string().min(1).max(2048).optional(),
  authProvider: z.literal('ldap'),
  authID: z.string().min(1).max(2048),
});

export const groupRoutes: Routes = {
  ...readable('core/v1/groups', COUNTED, ({ account }) => account.state.groups),

  ...readable('core/v1/users/:id/groups', COUNTED, (request) => {
    const { state } = request.account;
    const groupIds = groupIdsOf(state, parent(request, state.users).id);
    return state.groups.filter(({ id }) => groupIds.has(id));
  }),

  'POST core/v1/groups': (request) => {
    requireRole(request, 'admin');
    const { account } = request;
    const body = readBody(request, newGroup);
    if (account.quirks.service) throw invalidField('authProvider', 'This deployment does not support LDAP');
    const dn = checkDn(body.authID);
    if (account.state.groups.some(({ authID }) => sameText(authID, dn))) {
      throw new Problem(409, `A group with the DN ${dn} already exists.`);
    }
    return created(labelled(createGroup(account, body.name ?? commonName(dn), dn), body));
  },

  'DELETE core/v1/groups/:id': (request) => {
    const { state } = request.account;
    const group = target(request, state.groups);
    const bindings = state.roleBindings.filter(({ groupID }) => groupID === group.id);
    requireAuthorityOver(request, ...bindings.map(({ role }) => role));
    deleteGroups(state, (candidate) => candidate === group);
    return NO_CONTENT;
  },
};
