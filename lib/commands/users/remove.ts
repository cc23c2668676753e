import * as z from 'zod';
import { requireSafe } from '../../access/safeguards.ts';
import { defineChange } from '../../requests/change.ts';
import { userLock } from '../../requests/running/locks.ts';
import { deletes } from '../../requests/step.ts';
import { valueInWords } from '../../words.ts';
import { findTarget, isOwner, requireUnchanged, Target } from './target.ts';
import { userField } from './user-fields.ts';

export const userRemove = defineChange({
  name: 'user remove',
  title: 'Remove a user',
  summary: 'Delete a user, with their role and password',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  destructive: true,
  fields: z.object({ user: userField() }),
  schema: Target,
  plan: ({ user }, { astra }) => findTarget(astra, user),
  check: (user, { astra }) =>
    Promise.all([requireUnchanged(astra, user), requireSafe(astra, { cutsOff: ({ id }) => id === user.id })]),
  describe: (user) => ({
    title: `Remove ${user.email}`,
    target: user.email,
    facts: [
      ['Name', user.name],
      ['Role', user.access?.role ?? 'none'],
      ['Signs in through', valueInWords(user.authProvider)],
    ],
    warnings: [
      user.inherited &&
        'They have a role through an LDAP group, and come back at their next sign-in unless they leave that group.',
    ],
    locks: [userLock(user.email)],
    touchesOwner: isOwner(user),
  }),
  steps: ({ id, email }) => [
    deletes('users', id, { title: `Delete the user ${email}, with their role bindings and password` }),
  ],
});
