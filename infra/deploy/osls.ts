import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Environment } from '../../lib/config.ts';
import { isExempt, proxyOf } from '../../lib/proxy.ts';
import { Refusal } from '../../lib/refusal.ts';
import { buildAll, ROOT } from '../build/bundle.ts';
import type { Lineage } from '../stack/lineage.ts';
import { type Deployment, SETTING_NAMES } from '../stack/settings.ts';
import { variablesOf } from '../stack/variables.ts';

export type Release = { deployment: Deployment; lineage?: Lineage; region: string; onLine(line: string): void };

type Invocation = { args: string[]; cwd: string; env: Environment };

/** The executable. `run` gives its exit status. */
export const osls = {
  path: createRequire(import.meta.url).resolve('osls/bin/serverless.js'),
  async run({ args, cwd, env }: Invocation, onLine: (line: string) => void): Promise<number | null> {
    const child = spawn(process.execPath, [osls.path, ...args], { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
    for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', onLine);
    const [status] = await once(child, 'close');
    return status;
  },
};

/** Builds and packages, with no call to AWS. The template and the zips are copied to `outDir`, if there is one. */
export function packageStack(release: Release, outDir?: string): Promise<void> {
  return inStagingFolder(async (folder) => {
    await runOsls('package', folder, release);
    if (outDir) await cp(join(folder, '.serverless'), outDir, { recursive: true });
  });
}

export function deployStack(release: Release, credentials: Environment): Promise<void> {
  return inStagingFolder((folder) => runOsls('deploy', folder, release, credentials));
}

/** osls writes beside serverless.yml, and the package may be installed where nothing may be written. */
async function inStagingFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'astra-chatops-'));
  try {
    await copyFile(join(ROOT, 'serverless.yml'), join(folder, 'serverless.yml'));
    await buildAll(join(folder, 'dist'));
    await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function runOsls(command: string, cwd: string, release: Release, credentials: Environment = {}): Promise<void> {
  const { deployment, lineage = {}, region, onLine } = release;
  const { stage, settings } = deployment;
  const env = {
    ...inherited(stage),
    ...credentials,
    ...proxyForOsls(process.env, region),
    // Empty rather than unset, which would let the machine's proxy in.
    FUNCTION_HTTPS_PROXY: '',
    ...settings,
    ASTRA_CHATOPS_LINEAGE: JSON.stringify(lineage),
    ASTRA_CHATOPS_STACK: 'stack.json',
    SLS_TELEMETRY_DISABLED: '1',
  };
  // Worked out here, where the source is already loaded. osls would take seconds to load it again.
  await writeFile(join(cwd, env.ASTRA_CHATOPS_STACK), JSON.stringify(variablesOf(stage, env)));
  const lines: string[] = [];
  const status = await osls.run({ args: [command, '--stage', stage, '--region', region], cwd, env }, (line) => {
    lines.push(line);
    onLine(line);
  });
  if (status !== 0) throw new Refusal(`osls ${command} failed, for the reason above. ${adviceOn(lines.join(' '))}`);
}

function adviceOn(output: string): string {
  const most = /MemorySize'? value failed.{0,80}? less than or equal to (\d+)/.exec(output)?.[1];
  return most
    ? `This account allows a function at most ${most} MB. Run this again with MAX_MEMORY_MB=${most}.`
    : 'Fix that, then run this again.';
}

/** osls prefers HTTP_PROXY to HTTPS_PROXY and ignores NO_PROXY, so it is given only what applies to CloudFormation. */
export function proxyForOsls(environment: Environment, region: string): Environment {
  const proxy = proxyOf(environment);
  if (!proxy) return {};
  const endpoint = new URL(environment.AWS_ENDPOINT_URL || `https://cloudformation.${region}.amazonaws.com`);
  const isDirect =
    endpoint.protocol === 'http:' || isExempt(environment, endpoint.hostname, Number(endpoint.port || 443));
  const whole = `${proxy.url.protocol}//${proxy.login ? `${proxy.login}@` : ''}${proxy.url.host}`;
  const others = { proxy: undefined, HTTP_PROXY: undefined, http_proxy: undefined, https_proxy: undefined };
  return { ...others, HTTPS_PROXY: isDirect ? undefined : whole };
}

function inherited(stage: string): NodeJS.ProcessEnv {
  // Only osls honours these, and they could send the stack to another account than its secrets.
  const ownCredentials = new RegExp(
    `^AWS_(DEFAULT|${stage.toUpperCase()})_(PROFILE|ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN)$`,
  );
  const tokens = /^(SLACK_BOT_TOKEN|SLACK_SIGNING_SECRET|ASTRA_TOKEN)$/;
  return Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !SETTING_NAMES.includes(name) && !ownCredentials.test(name) && !tokens.test(name),
    ),
  );
}
