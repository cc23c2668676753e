import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR } from '../../support/app.ts';
import { MFA_CODE, SSO_TOKEN } from '../../support/cloud.ts';
import { OPERATOR } from '../../support/grants.ts';
import { startProxy } from '../../support/proxy.ts';
import { tool } from '../../support/tool.ts';
import { ANSWERS, cloud, file, folder } from './empty-account.ts';

const CONFIG = `
[profile keys]
region = eu-west-2
aws_access_key_id = ${OPERATOR}
aws_secret_access_key = sample
aws_session_token = from-profile

[profile mfa]
region = eu-west-2
source_profile = keys
role_arn = arn:aws:iam::000000000000:role/deployer
mfa_serial = arn:aws:iam::000000000000:mfa/sample

[profile sso]
region = eu-west-2
sso_session = sample
sso_account_id = 000000000000
sso_role_name = Deployer

[sso-session sample]
sso_region = eu-west-1
sso_start_url = https://sso.invalid/start
`;

/** A machine with those profiles and nothing else. Each has a home of its own, since the SDK remembers what it has read. */
function machine(ssoToken?) {
  const home = randomUUID();
  mkdirSync(join(folder, home, '.aws/sso/cache'), { recursive: true });
  const cache = `${home}/.aws/sso/cache/${createHash('sha1').update('sample').digest('hex')}.json`;
  if (ssoToken) {
    const { accessToken = SSO_TOKEN, lasts = HOUR } = ssoToken;
    file(cache, JSON.stringify({ accessToken, expiresAt: new Date(Date.now() + lasts).toISOString() }));
  }
  return {
    ...ANSWERS,
    HOME: join(folder, home),
    // osls takes seconds to compile its schema, and keeps the result in the home folder.
    SLS_SCHEMA_CACHE_BASE_DIR: homedir(),
    AWS_CONFIG_FILE: file(`${home}/.aws/config`, CONFIG),
    AWS_SHARED_CREDENTIALS_FILE: file(`${home}/.aws/credentials`, ''),
    AWS_EC2_METADATA_DISABLED: 'true',
    ...Object.fromEntries(
      [
        ...[
          'ACCESS_KEY_ID',
          'SECRET_ACCESS_KEY',
          'SESSION_TOKEN',
          'REGION',
          'DEFAULT_REGION',
          'WEB_IDENTITY_TOKEN_FILE',
        ],
        ...['CONTAINER_CREDENTIALS_RELATIVE_URI', 'CONTAINER_CREDENTIALS_FULL_URI'],
      ].map((name) => [`AWS_${name}`, undefined]),
    ),
  };
}

const sessions = (calls = cloud.server.calls) => [
  ...new Set(calls.flatMap(({ headers }) => headers['x-amz-security-token'] ?? [])),
];
const NOT_DEPLOYED = { status: 1, err: expect.stringContaining('is not deployed in eu-west-2') };

test('--profile gives the credentials and the region, over keys in the environment', async () => {
  const keys = { AWS_ACCESS_KEY_ID: 'other', AWS_SECRET_ACCESS_KEY: 'other', AWS_SESSION_TOKEN: 'other' };
  expect(await tool(['doctor', '--profile', 'keys'], { ...machine(), ...keys })).toMatchObject(NOT_DEPLOYED);
  expect(sessions()).toEqual(['from-profile']);
});

test('an MFA profile is asked for one code, which also serves osls', async () => {
  const dialogue = [
    ['MFA code from arn:aws:iam::000000000000:mfa/sample', '12345'],
    ['MFA code', MFA_CODE],
    ['private CA', ''],
    ['Go ahead?', ''],
  ];
  const { status, out, err, unasked } = await tool(
    ['setup', '--profile', 'mfa'],
    { ...machine(), ALARM_EMAIL: '' },
    { dialogue },
  );
  expect({ status, unasked }, out + err).toEqual({ status: 0, unasked: [] });
  expect(out).not.toContain('MFA');
  const [first, ...rest] = cloud.server.calls;
  expect([first.name, sessions([first]), sessions(rest)]).toEqual(['sts:AssumeRole', ['from-profile'], ['assumed']]);
  expect(first.headers.authorization).toContain('/eu-west-2/sts/');
});

test('an SSO profile works, also from AWS_PROFILE', async () => {
  expect(await tool(['doctor'], { ...machine({}), AWS_PROFILE: 'sso' })).toMatchObject(NOT_DEPLOYED);
  expect(sessions()).toEqual(['from-sso']);
});

test.each(['sso', 'mfa'])('signing in with the %s profile goes through HTTPS_PROXY', async (profile) => {
  const proxy = Object.assign(await startProxy(), { fault: 403 });
  const variables = { ...machine({}), AWS_ENDPOINT_URL: 'https://127.0.0.1:9', HTTPS_PROXY: proxy.url };
  const dialogue = [['MFA code', MFA_CODE]];
  const { err } = await tool(['doctor', '--profile', profile], variables, { dialogue }).finally(proxy.close);
  expect(err).toContain('HTTPS_PROXY: HTTP 403');
});

test.each([
  ['no credentials', [], undefined, undefined, 1, 'Could not load credentials from any providers'],
  ['an unknown profile', ['--profile', 'typo'], undefined, undefined, 1, 'using profile: [typo]'],
  ['an empty profile', ['--profile', ''], undefined, undefined, 2, '--profile takes'],
  ['no SSO session', ['--profile', 'sso'], undefined, undefined, 1, 'aws sso login'],
  ['an expired SSO session', ['--profile', 'sso'], { lasts: -HOUR }, undefined, 1, /Cannot refresh.*aws sso login/],
  ['a revoked SSO session', ['--profile', 'sso'], { accessToken: 'old' }, undefined, 1, 'The session has ended.'],
  ['a wrong MFA code', ['--profile', 'mfa'], undefined, [['MFA code', '000000']], 1, 'The MFA code is not valid.'],
  ['no terminal for an MFA code', ['--profile', 'mfa'], undefined, undefined, 2, 'no terminal to ask in'],
  ['Ctrl+C at the MFA code', ['--profile', 'mfa'], undefined, [], 130, 'Stopped.'],
])('%s is given as the reason', async (_, args, ssoToken, dialogue, status, reason) => {
  expect(await tool(['setup', '--region', 'eu-west-2', ...args], machine(ssoToken), { dialogue })).toMatchObject({
    status,
    err: expect.stringMatching(reason instanceof RegExp ? reason : reason.replace(/[[\].]/g, '\\$&')),
  });
});
