import { afterAll } from 'vitest';
import { makeCertificate, startAstra } from '../../sandbox/astra/index.ts';
import { CHANNELS, TOKEN_USER_EMAIL } from '../../sandbox/samples.ts';
import { astra, slack } from './app.ts';

export const CA = makeCertificate({ cn: 'Sample CA', days: 3650, ca: true });
export const secureAstra = await startAstra({
  tls: makeCertificate({ cn: 'astra.example.com', days: 3650, issuer: CA, ipSan: true }),
});
afterAll(() => secureAstra.close());

const leave = (id) => {
  const channel = slack.channels.get(id);
  channel.members = channel.members.filter((member) => member !== slack.botUserId);
  return channel;
};

/**
 * What both setup and doctor must catch. Each breaks something in the sandbox, or gives fields of the Astra secret
 * that are wrong. `inSlack` marks those that still let an admin run a command.
 */
export const MISCONFIGURATIONS = [
  {
    what: 'a revoked Slack token',
    spoil: () => Object.assign(slack, { botToken: 'xoxb-another' }),
    check: 'Slack token',
    found: 'invalid_auth',
    fix: 'Bot User OAuth Token',
  },
  {
    what: 'no route to Slack',
    spoil: () => slack.server.faults.add({ on: 'auth.test', drop: 'before' }),
    check: 'Slack token',
    found: 'unreachable',
    fix: 'route to Slack',
    inSlack: true,
  },
  {
    what: 'a token of another workspace',
    variables: { SLACK_TEAM_ID: 'T0OTHER' },
    check: 'Slack token',
    found: 'SLACK_TEAM_ID is T0OTHER',
    fix: 'right workspace',
  },
  {
    what: 'a missing scope',
    spoil: () => slack.scopes.delete('files:read'),
    check: 'Slack scopes',
    found: 'files:read',
    fix: 'install it again',
    inSlack: true,
  },
  ...[
    ['Approvals channel', 'APPROVALS_CHANNEL', CHANNELS.approvals],
    ['Alerts channel', 'NOTIFY_CHANNEL', CHANNELS.alerts],
  ].flatMap(([check, variable, id]) =>
    [
      { what: 'without the app', spoil: () => leave(id), found: 'The app is not in #astra-', fix: '/invite' },
      {
        what: 'that is private and without the app',
        spoil: () => Object.assign(leave(id), { is_private: true }),
        found: 'is private',
        fix: '/invite',
      },
      {
        what: 'that does not exist',
        variables: { [variable]: 'C0NONE' },
        found: 'C0NONE does not exist',
        fix: variable,
      },
      {
        what: 'that is archived',
        spoil: () => Object.assign(slack.channels.get(id), { is_archived: true }),
        found: 'archived',
        fix: 'Unarchive',
      },
      {
        what: 'with outsiders',
        variables: { [variable]: CHANNELS.partners },
        found: 'another organisation',
        fix: variable,
      },
      {
        what: 'to which outsiders are invited',
        spoil: () => Object.assign(slack.channels.get(id), { is_pending_ext_shared: true }),
        found: 'another organisation',
        fix: 'Stop sharing',
      },
    ].map((each) => ({ ...each, what: `an ${check.toLowerCase()} ${each.what}`, check, inSlack: true })),
  ),
  {
    what: 'an Astra that cannot be reached',
    connection: { url: 'http://127.0.0.1:9' },
    check: 'Astra address',
    found: 'ECONNREFUSED',
    fix: 'VPC_SUBNET_IDS',
  },
  {
    what: 'an ingress page in place of Astra',
    spoil: () => astra.server.faults.add({ on: /./, status: 502, html: true }),
    check: 'Astra address',
    found: 'HTML page',
    fix: 'ingress',
  },
  {
    what: 'a certificate from an unknown CA',
    connection: { url: secureAstra.url },
    check: 'Astra TLS',
    found: 'could not be verified',
    fix: 'ASTRA_CA_FILE',
  },
  {
    what: 'a revoked Astra token',
    connection: { token: 'a-revoked-token' },
    check: 'Astra token',
    found: 'HTTP 401',
    fix: 'Generate an API token',
  },
  {
    what: 'a wrong account id',
    connection: { accountId: '11111111-1111-4111-8111-111111111111' },
    check: 'Astra token',
    found: 'HTTP 404',
    fix: 'account id',
    isOffApi: true,
  },
  {
    what: "a wrong email for the token's user",
    connection: { userEmail: 'nobody@example.com' },
    check: 'Astra token',
    found: 'no user nobody@example.com',
    fix: 'who generated the token',
    inSlack: true,
  },
  {
    what: "a token that is not an owner's",
    spoil: () => astra.setRole(TOKEN_USER_EMAIL, 'admin'),
    check: 'Astra token',
    found: 'is an admin',
    fix: 'owner',
    inSlack: true,
  },
];

/** These tests provoke refusals that no other test may cause. */
export function forgive({ isOffApi = false } = {}) {
  slack.refusals.length = 0;
  if (isOffApi) astra.server.calls.length = 0;
}
