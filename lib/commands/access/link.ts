import * as z from 'zod';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { person } from '../../requests/forms/fields.ts';
import { findTarget, isOwner, requireUnchanged, Target } from '../users/target.ts';
import { userField } from '../users/user-fields.ts';
import { describeUser, readSlackAccount, requireSameAccount, SlackAccount, writesLink } from './linking.ts';

export const userLink = defineChange({
  name: 'user link',
  title: 'Link a Slack account',
  summary: 'Tie a Slack account to an Astra user who has another email',
  example: 'slackUser=@ana user=ana@example.com',
  mayAsk: 'member',
  needs: 'owner',
  approvals: 1,
  // Otherwise an owner could link a second account of their own to another owner, and approve with it.
  alwaysApproved: true,
  fields: z.object({ slackUser: person('Slack account'), user: userField() }),
  schema: z.object({ account: SlackAccount, user: Target }),
  async plan(input, { astra, services }) {
    const [account, user] = await Promise.all([
      readSlackAccount(services, input.slackUser),
      findTarget(astra, input.user),
    ]);
    if (account.outside)
      throw new Refusal(`That Slack account is ${account.outside}. Only full members of this workspace can be linked.`);
    if ((account.byLink ?? account.byEmail)?.id === user.id)
      throw new Refusal(`That Slack account already stands for ${user.email}.`);
    return { account, user };
  },
  check: ({ account, user }, { astra, services }) =>
    Promise.all([requireSameAccount(services, account), requireUnchanged(astra, user)]),
  describe({ account: { slackId, name, byLink, byEmail }, user }) {
    const present = byLink ?? byEmail;
    return {
      title: `Link ${name} in Slack to ${user.email}`,
      target: user.email,
      facts: [
        ['Slack account', [{ user: slackId }]],
        ['Astra user', `${describeUser(present)} → ${user.email} (${user.access?.role ?? 'no role'})`],
      ],
      warnings: ["That account will act with this user's role, and will be sent their new passwords."],
      locks: [`link:${slackId}`],
      touchesOwner: isOwner(user) || present?.role === 'owner',
      beneficiary: { slackId, astraId: present?.id },
    };
  },
  steps: ({ account, user: { id, email } }) => [writesLink('Store the link', account.slackId, { id, email })],
});
