import { expect, test } from 'vitest';
import { ROOT } from '../../../infra/build/bundle.ts';
import { release } from '../../../infra/deploy/release.ts';
import { TEAM_ID } from '../../../sandbox/samples.ts';
import { execute, tool } from '../../support/tool.ts';
import { BARE, cloud } from './empty-account.ts';

test('npm run deploy deploys a stage, and keeps the settings that it is not given again', async () => {
  const deploy = (env) => tool(['deploy', '--stage', 'test'], { ...BARE, ...env }, { program: release });
  const throughNpm = (env) =>
    execute('npm', ['run', '--silent', 'deploy', '--', '--stage', 'test'], { cwd: ROOT, env: { ...BARE, ...env } });
  cloud.schedules = false;
  expect(await deploy({})).toMatchObject({ status: 2, err: expect.stringContaining('SLACK_TEAM_ID is not set') });

  const first = await deploy({ SLACK_TEAM_ID: TEAM_ID, APPROVALS_CHANNEL: 'C1', NOTIFY_CHANNEL: 'C2' });
  expect(first).toMatchObject({
    status: 0,
    out: expect.stringContaining(`Request URL: ${cloud.api.url}/slack/events`),
  });
  // osls alone would deploy with these, into another account than the one that was read.
  const second = await throughNpm({
    NOTIFY_CHANNEL: 'C3',
    AWS_TEST_ACCESS_KEY_ID: 'other',
    AWS_TEST_SECRET_ACCESS_KEY: 'other',
  });
  expect(second.status).toBe(0);
  expect(cloud.server.calls.filter(({ headers }) => headers.authorization.includes('Credential=other'))).toEqual([]);
  expect(
    cloud.stacks.get('astra-chatops-test').template.Resources.WorkerLambdaFunction.Properties.Environment.Variables,
  ).toMatchObject({
    APPROVALS_CHANNEL: 'C1',
    NOTIFY_CHANNEL: 'C3',
    ASTRA_SECRET_ID: 'astra-chatops/test/astra',
  });
});
