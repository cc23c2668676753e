import * as z from 'zod';
import type { AstraReader } from '../../astra/client.ts';
import { labelled, makerOf } from '../../astra/labels.ts';
import type { Credential } from '../../astra/resources.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { userLock } from '../../requests/running/locks.ts';
import { Unproven } from '../../requests/step.ts';
import { valueInWords } from '../../words.ts';
import { findTarget, isOwner, requireUnchanged, Target } from './target.ts';
import { userField } from './user-fields.ts';
import { passwordBody } from './user-steps.ts';

export const userResetPassword = defineChange({
  name: 'user reset-password',
  title: 'Reset a password',
  summary: 'Give a local user a new, generated password',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  fields: z.object({ user: userField(({ authProvider }) => authProvider === 'local', 'local user') }),
  schema: Target,
  plan: ({ user }, { astra }) => findTarget(astra, user),
  async check(user, { astra }) {
    if (user.authProvider !== 'local')
      throw new Refusal(
        `${user.email} signs in through ${valueInWords(user.authProvider)}, so their password is not Astra's to reset.`,
      );
    await requireUnchanged(astra, user);
  },
  describe: (user) => ({
    title: `Reset the password of ${user.email}`,
    target: user.email,
    facts: [
      ['Name', user.name],
      ['Role', user.access?.role ?? 'none'],
    ],
    warnings: ['Their present password stops working.'],
    locks: [userLock(user.email)],
    touchesOwner: isOwner(user),
  }),
  steps: (user) => [
    {
      title: 'Set a generated password, to be changed at the next sign-in',
      irreversible: true,
      repeatable: true,
      handsOver: () => ({ id: user.id, email: user.email }),
      async look({ astra, requestId, doubted }) {
        const credential = await passwordOf(astra, user.id);
        const maker = credential && makerOf(credential);
        if (credential && !maker && doubted) throw new Unproven('Astra does not show whether the password was set.');
        return maker === requestId ? {} : undefined;
      },
      async act(run) {
        const { astra, requestId } = run;
        const [credential, body] = await Promise.all([passwordOf(astra, user.id), passwordBody(run, user, true)]);
        if (credential)
          await astra.replace('credentials', credential.id, (now) => ({
            ...body,
            metadata: labelled(requestId, now.metadata.labels),
          }));
        else await astra.create('credentials', { ...body, metadata: labelled(requestId) });
        return {};
      },
    },
  ],
});

async function passwordOf(astra: AstraReader, userId: string): Promise<Credential | undefined> {
  return (await astra.list('credentials', { where: ['name', 'eq', userId] })).find(
    ({ keyType }) => keyType === 'passwordHash',
  );
}
