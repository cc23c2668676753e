import * as z from 'zod';
import { requireSafe } from '../../access/safeguards.ts';
import { defineChange } from '../../requests/change.ts';
import { describeSwitch, requireSwitchable, switchesSignIn } from './sign-in.ts';
import { findTarget, Target } from './target.ts';
import { userField } from './user-fields.ts';

export const userDisable = defineChange({
  name: 'user disable',
  title: 'Disable a user',
  summary: 'Stop a user from signing in, and keep their role',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  fields: z.object({ user: userField(({ isEnabled }) => isEnabled, 'enabled user') }),
  schema: Target,
  plan: ({ user }, { astra }) => findTarget(astra, user),
  async check(user, { astra }) {
    await requireSwitchable(astra, user, false);
    await requireSafe(astra, { cutsOff: ({ id }) => id === user.id });
  },
  describe: (user) => ({ ...describeSwitch(user, false), afterwards: '`/astra user enable` lets them in again.' }),
  steps: (user) => [switchesSignIn(user, false)],
});
