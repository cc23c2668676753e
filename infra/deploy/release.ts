// `npm run package` and `npm run deploy`.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { EXIT, statusOf, UsageError } from '../cli/exit.ts';
import type { Terminal } from '../cli/terminal.ts';
import { givenProxy, proxyNote } from '../stack/proxy.ts';
import { DEFAULT_STAGE, readDeployment, secretIdsOf, settingsFrom } from '../stack/settings.ts';
import { AwsAccount, chooseRegion } from './account.ts';
import { packageStack } from './osls.ts';
import { prepare, rollOut, stepsOf } from './roll-out.ts';

type Where = { region?: string; profile?: string };

async function pack(terminal: Terminal, stage: string, where: Where): Promise<void> {
  if (givenProxy(process.env)?.login) {
    throw new UsageError(
      'FUNCTION_HTTPS_PROXY holds a password, which goes to Secrets Manager, and packaging is offline. Use `npm run deploy` or `astra-chatops setup`.',
    );
  }
  const deployment = readDeployment(stage, settingsFrom(process.env));
  const note = proxyNote(process.env, deployment.settings);
  if (note) terminal.say(note);
  const outDir = resolve('.serverless');
  // The template takes its region from CloudFormation, so any will do.
  const region = await chooseRegion(where.region, 'us-east-1');
  await packageStack(
    { deployment, lineage: { id: randomUUID() }, region, onLine: (line) => terminal.say(line) },
    outDir,
  );
  terminal.say(`The template and the zips are in ${outDir}.`);
}

async function deploy(terminal: Terminal, stage: string, where: Where): Promise<void> {
  const account = await AwsAccount.open(terminal, where);
  const before = await account.outputs(stage);
  const settings = settingsFrom(process.env, before?.Settings);
  const rollout = await prepare(account, readDeployment(stage, settings), before);
  for (const line of [...rollout.notes, ...stepsOf(rollout).map((step) => `This will ${step}.`)]) terminal.say(line);
  const outputs = await rollOut(account, rollout, (line) => terminal.say(line));
  const { slack, astra } = secretIdsOf(stage, settings);
  terminal.say(`\nRequest URL: ${outputs.RequestUrl}\nIt reads the secrets ${slack} and ${astra}.`);
  const profile = where.profile ? ` --profile ${where.profile}` : '';
  terminal.say(
    `In two minutes, check it with: npx astra-chatops doctor --stage ${stage} --region ${account.region}${profile}`,
  );
}

export function release([action, ...args]: string[], terminal: Terminal): Promise<number> {
  return statusOf(terminal, async () => {
    const { values } = parseArgs({
      args,
      options: { stage: { type: 'string' }, region: { type: 'string' }, profile: { type: 'string' } },
    });
    await (action === 'deploy' ? deploy : pack)(terminal, values.stage ?? DEFAULT_STAGE, values);
    return EXIT.done;
  });
}
