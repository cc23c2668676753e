import * as z from 'zod';
import { atLeast } from '../../access/roles.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { person } from '../../requests/forms/fields.ts';
import { describeUser, readSlackAccount, requireSameAccount, SlackAccount, writesLink } from './linking.ts';

export const userUnlink = defineChange({
  name: 'user unlink',
  title: 'Unlink a Slack account',
  summary: "Remove a Slack account's link, so that its email counts again",
  example: 'slackUser=@ana',
  mayAsk: 'admin',
  needs: 'admin',
  approvals: 0,
  fields: z.object({ slackUser: person('Slack account') }),
  schema: SlackAccount,
  async plan({ slackUser }, { services }) {
    const account = await readSlackAccount(services, slackUser);
    if (!account.byLink) throw new Refusal('That Slack account has no link.');
    return account;
  },
  check: (account, { services }) => requireSameAccount(services, account),
  describe: ({ slackId, name, byLink, byEmail }) => ({
    title: `Unlink ${name} in Slack from ${byLink?.email}`,
    target: name,
    facts: [
      ['Slack account', [{ user: slackId }]],
      ['Astra user', `${describeUser(byLink)} → ${describeUser(byEmail)}`],
    ],
    locks: [`link:${slackId}`],
    touchesOwner: byLink?.role === 'owner' || byEmail?.role === 'owner',
    // Unlinked, the account becomes another Astra user, who could approve what the first one asks.
    makesApprover: atLeast(byEmail?.role, 'admin'),
    ...(byEmail && { beneficiary: { slackId, astraId: byLink?.id } }),
  }),
  steps: ({ slackId }) => [writesLink('Remove the link', slackId, undefined)],
});
