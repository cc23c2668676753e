import { expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { MINUTE, sandbox } from '../../support/app.ts';
import { CA, secureAstra } from '../../support/misconfigurations.ts';
import { startProxy } from '../../support/proxy.ts';
import { tool } from '../../support/tool.ts';
import { BARE, cloud, deployedTemplate, file, setup } from './empty-account.ts';

const VPC = { VPC_SUBNET_IDS: 'subnet-0a1b2c3d', VPC_SECURITY_GROUP_IDS: 'sg-0a1b2c3d' };

test('setup fails if only this machine can reach Astra, and succeeds once the functions have a way', async ({
  onTestFinished,
}) => {
  const proxy = await startProxy({ login: 'sample:hunter@2' });
  onTestFinished(proxy.close);
  cloud.startsWatcher = true;
  cloud.cutOff = ({ VpcConfig }) => (VpcConfig ? [] : [secureAstra.server]);

  const outside = await setup({ ASTRA_URL: secureAstra.url, ASTRA_CA_FILE: file('ca.pem', CA.cert) });
  expect(outside.out).toMatch(/== Doctor.*ok +Astra address/s);
  expect(outside.out).toMatch(
    /FAIL +Route to Astra +From inside AWS: .*not be reached.*\n +Fix: .*VPC_SUBNET_IDS.*HTTPS_PROXY/,
  );
  expect(outside.status).toBe(1);

  const inside = await tool(['setup'], {
    ...BARE,
    ...VPC,
    FUNCTION_HTTPS_PROXY: `http://sample:hunter%402@${proxy.host}`,
  });
  expect(inside.out).toMatch(/ok +Route to Astra.*\nok +Route to Slack/);
  expect(inside.status).toBe(0);
  expect(new Set(proxy.asked)).toEqual(new Set([new URL(secureAstra.url).host]));
  expect(inside.out).toContain('create the secret astra-chatops/prod/proxy');
  expect(inside.out + JSON.stringify(deployedTemplate()) + sandbox.logs.join()).not.toContain('hunter');

  // A deployment that cuts the watcher off from the table leaves the good report of the one before.
  cloud.schedules = false;
  const onOutput = (text) => text.includes('Waiting up to two minutes') && advanceClock(2 * MINUTE + 1);
  const silent = await tool(['setup'], BARE, { onOutput });
  expect(silent.out).toMatch(/ok +Watcher.*FAIL +Route to Astra +It is unproven.*\n +Fix: .*NAT gateway/s);
  expect(silent.status).toBe(1);
  expect(sandbox.functions.worker.options.environment.HTTPS_PROXY).toBe(`http://sample:hunter%402@${proxy.host}`);
});
