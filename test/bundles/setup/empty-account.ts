import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach } from 'vitest';
import { CHANNELS, TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import { astra, aws, sandbox, slack } from '../../support/app.ts';
import { startCloud } from '../../support/cloud.ts';
import { tool } from '../../support/tool.ts';
import { keepOslsWarm } from '../../support/warm-osls.ts';

export const cloud = await startCloud(sandbox);
export const folder = mkdtempSync(join(tmpdir(), 'astra-chatops-test-'));
export const BARE = { ...cloud.environment, SLACK_API_URL: slack.apiUrl };
export const ANSWERS = {
  ...BARE,
  SLACK_BOT_TOKEN: slack.botToken,
  SLACK_SIGNING_SECRET: slack.signingSecret,
  APPROVALS_CHANNEL: CHANNELS.approvals,
  NOTIFY_CHANNEL: CHANNELS.alerts,
  ASTRA_URL: astra.url,
  ASTRA_ACCOUNT_ID: astra.accountId,
  ASTRA_TOKEN: astra.token,
  ASTRA_USER_EMAIL: TOKEN_USER_EMAIL,
};

export const setup = (variables = {}, ...args) => tool(['setup', ...args], { ...ANSWERS, ...variables });
export const changesInAws = () =>
  cloud.server.calls.map(({ name }) => name).filter((name) => /:(Create|Put|Update|Delete|Send|PUT)/.test(name));
export const IDS = {
  slack: 'astra-chatops/prod/slack',
  astra: 'astra-chatops/prod/astra',
  seal: 'astra-chatops/prod/seal',
};
export const deployedTemplate = () => cloud.stacks.get('astra-chatops-prod').template;
export const secret = (id) => JSON.parse(aws.secrets.get(id));

export function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

beforeEach(keepOslsWarm);
beforeEach(async () => {
  await cloud.reset();
  cloud.startsWatcher = false;
  aws.secrets.clear();
  await sandbox.table.drop();
});

afterAll(async () => {
  await cloud.close();
  rmSync(folder, { recursive: true });
});
