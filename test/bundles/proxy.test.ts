import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { makeCertificate } from '../../sandbox/astra/index.ts';
import { ask, astra, aws, member, sandbox, slack } from '../support/app.ts';
import { OPERATOR } from '../support/grants.ts';
import { secure, startProxy } from '../support/proxy.ts';
import { tool } from '../support/tool.ts';

const [PUBLIC_CA, PRIVATE_CA] = ['Public', 'Private'].map((cn) => makeCertificate({ cn, days: 3650, ca: true }));
const signedBy = (issuer) => makeCertificate({ cn: 'localhost', days: 3650, issuer, ipSan: true });
const folder = mkdtempSync(join(tmpdir(), 'astra-chatops-test-'));
writeFileSync(join(folder, 'ca.pem'), PUBLIC_CA.cert);

const proxy = await startProxy({ login: 'sample:hunter2' });
const PROXY_URL = `http://sample:hunter2@${proxy.host}`;
const secureSlack = await secure(slack.apiUrl, signedBy(PUBLIC_CA));
const secureAws = await secure(aws.server.url, signedBy(PUBLIC_CA));
const secureAstra = await secure(astra.url, signedBy(PRIVATE_CA));
const ALL = [secureSlack, secureAws, secureAstra];

async function tunnelsOf(work) {
  proxy.asked.length = 0;
  await work();
  return new Set(proxy.asked);
}
const hostsOf = (...servers) => new Set(servers.map(({ host }) => host));

beforeEach(() => sandbox.storeSecrets({ url: secureAstra.url, caCert: PRIVATE_CA.cert }));

afterAll(() => {
  for (const each of [proxy, ...ALL]) each.close();
  rmSync(folder, { recursive: true });
});

test('each function reaches Astra, Slack and AWS through the proxy, and never logs its password', async () => {
  await sandbox.configure({
    https_proxy: PROXY_URL,
    SLACK_API_URL: secureSlack.url,
    AWS_ENDPOINT_URL: secureAws.url,
    NODE_EXTRA_CA_CERTS: join(folder, 'ca.pem'),
  });
  const opening = () => slack.command(member.id, 'user create');
  expect(await tunnelsOf(opening)).toEqual(hostsOf(secureSlack, secureAws));
  expect(await tunnelsOf(() => sandbox.drain())).toEqual(hostsOf(...ALL));
  expect(await ask(member, 'clusters')).toContain(astra.state.clusters[0].name);
  expect(await tunnelsOf(() => sandbox.watch())).toEqual(hostsOf(...ALL));
  expect(sandbox.logs.join()).not.toContain('hunter2');
});

test("the tool does too, apart from NO_PROXY's hosts, and never prints the password", async () => {
  let printed = '';
  const doctor = (variables) => () =>
    tool(
      ['doctor'],
      { ...sandbox.environment(OPERATOR), HTTPS_PROXY: PROXY_URL, ...variables },
      {
        onOutput: (text) => (printed += text),
      },
    );
  // This process does not trust the sample public CA, so Slack and AWS fail once their tunnel is open.
  expect(await tunnelsOf(doctor({ SLACK_API_URL: secureSlack.url }))).toEqual(hostsOf(secureSlack, secureAstra));
  expect(printed).toMatch(/ok +Astra token/);
  expect(await tunnelsOf(doctor({ AWS_ENDPOINT_URL: secureAws.url }))).toEqual(hostsOf(secureAws));
  expect(printed).toContain('could not be read (UNABLE_TO_VERIFY_LEAF_SIGNATURE)');
  expect(await tunnelsOf(doctor({ NO_PROXY: secureAstra.host }))).toEqual(hostsOf());
  expect(printed).not.toContain('hunter2');
});
