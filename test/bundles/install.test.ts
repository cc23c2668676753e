import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../infra/build/bundle.ts';
import { setClockOffset } from '../../sandbox/clock.ts';
import { CHANNELS, TOKEN_USER_EMAIL } from '../../sandbox/samples.ts';
import { ask, astra, member, sandbox, slack } from '../support/app.ts';
import { startCloud } from '../support/cloud.ts';
import { seedDependencies } from '../support/seed-install.ts';
import { execute } from '../support/tool.ts';

/** Only ends an install that hangs. */
const timeout = 15 * 60_000;

const works = (command, ...args) =>
  execute(command, args, { cwd: ROOT }).then(
    ({ status }) => status === 0,
    () => false,
  );
/** Whether npm fetches the dependencies, at the versions that a user would get. */
const isFresh = process.env.TEST_FRESH_INSTALL === '1';
const lacksRegistry = isFresh && !(await works('npm', 'view', 'tsx', 'version', '--fetch-retries=0'));
const hasGit = await works('git', 'rev-parse', 'HEAD');

const cloud = await startCloud(sandbox);
const scratch = mkdtempSync(join(tmpdir(), 'astra-chatops-test-'));
afterAll(async () => {
  await cloud.close();
  rmSync(scratch, { recursive: true });
}, timeout);

async function succeed(cwd, command, args, env = {}) {
  const { status, out, err } = await execute(command, args, { cwd, env });
  expect(status, `${command} ${args.join(' ')}\n${out}\n${err}`).toBe(0);
  return out;
}

/**
 * A later install takes over the dependencies of the one before, which are the same 20,000 files, but not the package.
 * It has the same path too, under which tsx has cached what it compiled, and reuses the build if its source is the same.
 */
async function install(source, env?) {
  const folder = join(scratch, 'installed');
  if (!isFresh && !existsSync(folder)) seedDependencies(folder);
  mkdirSync(folder, { recursive: true });
  const own = ['astra-chatops', '.bin/astra-chatops', '.package-lock.json'].map((path) => `node_modules/${path}`);
  for (const path of [...own, ...readdirSync(folder).filter((name) => name !== 'node_modules')])
    rmSync(join(folder, path), { recursive: true, force: true });
  await succeed(
    folder,
    'npm',
    ['install', '--prefix', '.', '--no-audit', '--no-fund', isFresh ? '--prefer-offline' : '--offline', source],
    env,
  );
  return folder;
}

const npx = (folder, args) => succeed(folder, 'npx', ['--no', '--', 'astra-chatops', ...args]);
/** What npx runs, without the wait for npm to start. */
const bin = (folder, args, env?) => succeed(folder, join(folder, 'node_modules/.bin/astra-chatops'), args, env);

function contentsOf(folder) {
  const installed = join(folder, 'node_modules/astra-chatops');
  return ['.', ...readdirSync(installed, { recursive: true })].map((path) => [
    path,
    statSync(join(installed, path)).mtimeMs,
  ]);
}

describe.skipIf(lacksRegistry)('installed in an empty folder (a fresh install needs an npm registry)', () => {
  test('from npm pack, it runs the demo and sets a bot up, and writes nothing into itself', { timeout }, async () => {
    const tarball = (await succeed(ROOT, 'npm', ['pack', '--silent', '--pack-destination', scratch])).trim();
    const folder = await install(join(scratch, tarball));
    const before = contentsOf(folder);
    expect(before.map(([path]) => path)).toContain(join('sandbox/page/client/index.html'));
    expect(before.filter(([path]) => /^(test|dist|\.serverless)\b/.test(path))).toEqual([]);
    // tsx would refuse this file, if it read it.
    writeFileSync(join(folder, 'tsconfig.json'), '{ "extends": "./absent.json" }');

    expect(await npx(folder, ['demo', '--run', 'clusters'])).toContain(astra.state.clusters[0].name);
    expect(readdirSync(join(folder, 'node_modules/.cache/astra-chatops'))).toContain('build.json');
    expect(JSON.parse(await bin(folder, ['manifest'])).display_information.name).toBe('Astra');

    // The tool runs on the real clock, and signs a request to the slack function.
    setClockOffset(0);
    const environment = { ...cloud.environment, SLACK_API_URL: slack.apiUrl };
    const printed = await bin(folder, ['setup'], {
      ...environment,
      SLACK_BOT_TOKEN: slack.botToken,
      SLACK_SIGNING_SECRET: slack.signingSecret,
      APPROVALS_CHANNEL: CHANNELS.approvals,
      NOTIFY_CHANNEL: CHANNELS.alerts,
      ASTRA_URL: astra.url,
      ASTRA_ACCOUNT_ID: astra.accountId,
      ASTRA_TOKEN: astra.token,
      ASTRA_USER_EMAIL: TOKEN_USER_EMAIL,
    });
    expect(printed).toContain('Doctor found no problem.');
    expect(await ask(member, 'clusters')).toContain(astra.state.clusters[0].name);
    await sandbox.watch();
    expect(await bin(folder, ['doctor'], environment)).toContain('Doctor found no problem.');
    expect(contentsOf(folder)).toEqual(before);
    expect(readdirSync(folder).sort()).toEqual(['node_modules', 'package-lock.json', 'package.json', 'tsconfig.json']);
  });

  test.skipIf(!hasGit)('from a git URL, it runs the demo (needs a git checkout)', { timeout }, async () => {
    // A repository of the files as they are now, so that uncommitted work is tested too.
    const repository = join(scratch, 'repository');
    const paths = await succeed(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
    for (const path of paths.split('\0').filter((each) => each && existsSync(join(ROOT, each))))
      cpSync(join(ROOT, path), join(repository, path));
    // A git hook that runs the tests sets these, and they would point at the project's own repository.
    const unset = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };
    const git = (...args) => succeed(repository, 'git', args, unset);
    await git('init');
    await git('add', '.');
    await git(
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'commit.gpgsign=false',
      'commit',
      '-m',
      'Test',
    );

    const url = `git+${pathToFileURL(repository)}`;
    // npm would install the whole lockfile in a clone that it throws away, for a `prepare` script that does not exist.
    const folder = await install(url, { _PACOTE_NO_PREPARE_: `${url}#${(await git('rev-parse', 'HEAD')).trim()}` });
    expect(await npx(folder, ['demo', '--run', 'clusters'])).toContain(astra.state.clusters[0].name);
  });
});
