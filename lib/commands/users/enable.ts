import * as z from 'zod';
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
  schema: Target,
  plan: ({ user }, { astra }) => findTarget(astra, user),
  check: (user, { astra }) => requireSwitchable(astra, user, true),
  describe: (user) => ({
    ...describeSwitch(user, true),
    warnings: [user.authProvider === 'local' && 'The password that they had works again.'],
    makesApprover: atLeast(user.access?.role, 'admin'),
  }),
  steps: (user) => [switchesSignIn(user, true)],
});
