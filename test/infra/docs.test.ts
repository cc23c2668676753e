import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { USAGE } from '../../infra/cli/usage.ts';
import { commandReference } from '../../infra/docs/command-reference.ts';
import { alarmsOf } from '../../infra/stack/alarms.ts';
import { readDeployment, SETTING_NAMES } from '../../infra/stack/settings.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { BOT_SCOPES } from '../../lib/doctor/scopes.ts';

const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
const missingFrom = (name, terms) => terms.filter((term) => !page(name).includes(`\`${term}\``));
const deployment = readDeployment('prod', { SLACK_TEAM_ID: 'T1', APPROVALS_CHANNEL: 'C1', NOTIFY_CHANNEL: 'C2' });

test('the command reference is current (npm run docs rewrites it)', () => {
  const subjects = readdirSync(new URL('../../docs/commands', import.meta.url)).map((file) => `commands/${file}`);
  const written = ['commands.md', ...subjects].map((path) => [path, page(path.replace(/\.md$/, ''))]);
  expect(Object.fromEntries(written)).toEqual(commandReference(catalogue));
});

test('the configuration page has every variable and scope', () => {
  const answers = USAGE.setup.match(/\b(SLACK|ASTRA)_[A-Z_]+/g);
  const terms = [...SETTING_NAMES, ...Object.keys(deployment.config), ...answers, ...Object.keys(BOT_SCOPES)];
  expect(missingFrom('configuration', terms)).toEqual([]);
});

test('the deploying page has every alarm', () => {
  expect(missingFrom('deploying', Object.keys(alarmsOf(deployment)))).toEqual([]);
});
