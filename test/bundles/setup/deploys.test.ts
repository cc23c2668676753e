import { expect, test } from 'vitest';
import { manifestOf } from '../../../infra/setup/manifest.ts';
import { CHANNELS, TEAM_ID, TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import { admin, ask, astra, aws, guest, member, owner, rows, slack, viewer, writes } from '../../support/app.ts';
import { change } from '../../support/changes.ts';
import { CA, forgive, secureAstra } from '../../support/misconfigurations.ts';
import { tool } from '../../support/tool.ts';
import { ANSWERS, BARE, changesInAws, cloud, file, IDS, secret, setup } from './empty-account.ts';

const deployed = (name) => cloud.stacks.get('astra-chatops-prod').template.Resources[name].Properties;

function expectNoSecretIn(text) {
  for (const each of [ANSWERS.SLACK_BOT_TOKEN, ANSWERS.SLACK_SIGNING_SECRET, ANSWERS.ASTRA_TOKEN])
    expect(text).not.toContain(each);
}

test('setup leads from an empty account to a bot that answers, and is safe to run again', async () => {
  cloud.startsWatcher = true;
  const POLICY = '{"ldap reset":{"approvals":0}}';
  const { status, out, err } = await setup({ POLICY, LOG_RETENTION_DAYS: '90' });
  expect({ status, err }, out).toEqual({ status: 0, err: '' });

  const link = new URL(/^https:\/\/api\.slack\.com\/apps\?\S+/m.exec(out)[0]);
  expect(JSON.parse(link.searchParams.get('manifest_json'))).toEqual(manifestOf());
  expect(JSON.parse(/^\{$.*^\}$/ms.exec(out)[0])).toEqual(manifestOf(`${cloud.api.url}/slack/events`));
  expect(out).toMatch(new RegExp(`owner +${owner.email}.*admin +${admin.email}.*member +${member.email}`, 's'));
  for (const { email } of [viewer, guest]) expect(out).not.toContain(email);
  expect(out).toMatch(/ok +Request URL .*\n\nDoctor found no problem\.\n$/);
  expectNoSecretIn(out + [...cloud.objects.values()].join());
  expect(secret(IDS.slack)).toEqual({ botToken: slack.botToken, signingSecret: slack.signingSecret });
  expect(deployed('SlackLambdaFunction').Environment.Variables.SLACK_TEAM_ID).toBe(TEAM_ID);

  const person = { email: 'new@example.com', firstName: 'Sample', lastName: 'New', role: 'viewer' };
  expect(await change(member, 'user create', person, admin)).toContain('Done.');
  expect(await ask(admin, 'doctor')).toContain('Doctor found no problem');
  const seal = aws.secrets.get(IDS.seal);
  cloud.server.calls.length = 0;

  const again = await tool(['setup'], { ...BARE, LOG_RETENTION_DAYS: '' });
  expect(again.status, again.out + again.err).toBe(0);
  expect(again.out).not.toContain('new_app');
  expect(again.out).toContain('LOG_RETENTION_DAYS is removed (was 90)');
  expect(changesInAws().filter((name) => !name.startsWith('s3:'))).toEqual(['cloudformation:UpdateStack']);
  expect(deployed('WorkerLambdaFunction').Environment.Variables.POLICY).toBe(POLICY);
  expect(deployed('WorkerLogGroup').RetentionInDays).toBe(30);
  expect(aws.secrets.get(IDS.seal)).toBe(seal);
  expect(await rows(admin, 'audit outcome=succeeded')).toHaveLength(1);
});

test('at a terminal it asks, shows no secret, and asks again after a wrong answer', async () => {
  const dialogue = [
    ['Bot User OAuth Token', 'xoxb-mistyped'],
    ['Signing Secret', ''],
    ['Signing Secret', slack.signingSecret],
    ['Bot User OAuth Token', slack.botToken],
    ['Signing Secret, under Basic Information [Enter keeps', ''],
    ['approval cards', '#astra-approvals'],
    ['approval cards', `https://sample-workspace.slack.com/archives/${CHANNELS.approvals}`],
    ['alerts', CHANNELS.alerts],
    ["Astra's address", secureAstra.url],
    ['Account id', astra.accountId],
    ['API token', astra.token],
    ['email', TOKEN_USER_EMAIL],
    ['private CA', ''],
    ...["Astra's address", 'Account id', 'API token', 'email'].map((prompt) => [prompt, '']),
    ['private CA', file('ca.pem', CA.cert)],
    ['Email for alarms', 'platform'],
    ['Email for alarms', 'platform@example.com'],
    ['Go ahead?', ''],
  ];
  const { status, out, unasked } = await tool(['setup'], BARE, { dialogue });
  expect({ status, unasked }, out).toEqual({ status: 0, unasked: [] });
  expect(out).toMatch(/FAIL +Slack token.*FAIL +Approvals channel.*FAIL +Astra TLS/s);
  expect(out).toContain(`That owner's email: ${TOKEN_USER_EMAIL}`);
  expect(out).toContain('AWS will send platform@example.com a link');
  expect(deployed('AlarmSubscription').Endpoint).toBe('platform@example.com');
  expect(out).not.toContain('xoxb-mistyped');
  expectNoSecretIn(out);
  expect(secret(IDS.astra)).toMatchObject({ url: secureAstra.url, token: astra.token, caCert: CA.cert });
  expect(await ask(member, 'clusters')).toContain('Clusters');
  forgive();
});

test('a dry run checks and packages everything, and changes nothing', async () => {
  const { status, out } = await setup({}, '--dry-run', '--stage', 'test', '--region', 'eu-west-1');
  expect(status).toBe(0);
  expect(out).toContain('create the secret astra-chatops/test/astra');
  expect(out).toContain('create the stack astra-chatops-test');
  expect(out).toContain('Packaging astra-chatops for stage test (eu-west-1)');
  expect(out).toContain(owner.email);
  expect([changesInAws(), writes(), slack.messages]).toEqual([[], [], []]);
});
