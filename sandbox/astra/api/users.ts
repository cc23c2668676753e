import * as z from 'zod';
import { createUser, deleteUsers, findUser, roleOf } from '../identity.ts';
import { invalidField, Problem } from '../problem.ts';
import { bodyOf, flag, labelled, readBody, screenedName } from './body.ts';
import { checkDn } from './directory.ts';
import { COUNTED, readable } from './listing.ts';
import { created, NO_CONTENT, parent, type Routes, requireAuthorityOver, requireRole, target } from './request.ts';

const addressLine = z.string().min(1).max(63);

const newUser = bodyOf('user', 2).extend({
  email: z.string().regex(/^[^\s@]+@[^\s@]+$/, 'Not an email address'),
  authProvider: z.enum(['local', 'ldap', 'cloud-central']).optional(),
  authID: z.string().optional(),
  firstName: screenedName(0).optional(),
  lastName: screenedName(0).optional(),
  companyName: screenedName(1).optional(),
  phone: z.string().optional(),
  postalAddress: z
    .strictObject({
      addressCountry: z.string().length(2),
      addressLocality: addressLine,
      addressRegion: addressLine,
      postalCode: addressLine,
      streetAddress1: addressLine,
      streetAddress2: addressLine.default(''),
    })
    .optional(),
  sendWelcomeEmail: flag.optional(),
});

export const userRoutes: Routes = {
  ...readable('core/v1/users', COUNTED, ({ account }) => account.state.users),

  ...readable('core/v1/groups/:id/users', COUNTED, (request) => {
    const { users, groups, memberships } = request.account.state;
    const group = parent(request, groups);
    const members = new Set(memberships.filter(({ groupID }) => groupID === group.id).map(({ userID }) => userID));
    return users.filter(({ id }) => members.has(id));
  }),

  'POST core/v1/users': (request) => {
    requireRole(request, 'admin');
    const { account } = request;
    const { service } = account.quirks;
    const { type: _type, version: _version, metadata, sendWelcomeEmail, ...fields } = readBody(request, newUser);
    const { email, authProvider = service ? 'cloud-central' : 'local' } = fields;
    if (service !== (authProvider === 'cloud-central')) {
      throw invalidField('authProvider', `This deployment does not support ${authProvider} users`);
    }
    const authID = authProvider === 'ldap' ? checkDn(fields.authID) : email;
    if (findUser(account.state, email)) throw new Problem(409, `A user with the email ${email} already exists.`);
    const user = createUser(account, { ...fields, authProvider, authID });
    if (service && sendWelcomeEmail) user.sendWelcomeEmail = sendWelcomeEmail;
    return created(labelled(user, { metadata }));
  },

  'DELETE core/v1/users/:id': (request) => {
    const { state } = request.account;
    const user = target(request, state.users);
    requireAuthorityOver(request, roleOf(state, user.id));
    deleteUsers(state, (candidate) => candidate === user);
    return NO_CONTENT;
  },
};
