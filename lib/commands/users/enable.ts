import * as z from 'zod';
import { readCensus } from '../../access/census.ts';
import { readPresence } from '../../access/presence.ts';
import { atLeast } from '../../access/roles.ts';
import { defineChange } from '../../requests/change.ts';
import { describeSwitch, requireSwitchable, switchesSignIn } from './sign-in.ts';
import { findTarget, Target } from './target.ts';
import { userField } from './user-fields.ts';

export const userEnable = defineChange({
  name: 'user enable',
  title: 'Enable a user',
  summary: 'Let a disabled user sign in again, with the role that they had',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  fields: z.object({ user: userField(({ isEnabled }) => !isEnabled, 'disabled user') }),
  schema: Target.extend({ hasLeft: z.boolean() }),
  async plan(input, { astra, services: { table } }) {
    const [user, { whole }] = await Promise.all([findTarget(astra, input.user), readCensus(table)]);
    const presenceOf = whole && (await readPresence(table, whole));
    return { ...user, hasLeft: presenceOf?.(user)?.standing === 'deactivated' };
  },
  check: (user, { astra }) => requireSwitchable(astra, user, true),
  describe: (user) => ({
    ...describeSwitch(user, true),
    warnings: [
      user.hasLeft && 'Their Slack account was deactivated when the app last looked.',
      user.authProvider === 'local' && 'The password that they had works again.',
    ],
    makesApprover: atLeast(user.access?.role, 'admin'),
  }),
  steps: (user) => [switchesSignIn(user, true)],
});
