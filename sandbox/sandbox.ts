import { setTimeout as sleep } from 'node:timers/promises';
import { DIST } from '../functions/dist.ts';
import type { FunctionName } from '../functions/limits.ts';
import { startAstra } from './astra/index.ts';
import { QUIET_SDK } from './aws/environment.ts';
import { type Gateway, startGateway } from './aws/gateway.ts';
import { LocalQueue } from './aws/queue.ts';
import { LocalTable } from './aws/table.ts';
import { advanceClock } from './clock.ts';
import type { LocalFunction } from './lambda/function.ts';
import { localFunctions } from './lambda/local-functions.ts';
import { startSlack } from './slack/index.ts';
import { type Parts, World } from './world.ts';

export { INPUT_SECRET_PREFIX, SECRET_IDS } from './world.ts';

const PAST_EVERY_CACHE_MS = 10 * 60_000;

export type SandboxOptions = {
  /** The folder that holds the built bundles. */
  dist?: string;
  /** The Node executable that runs them. */
  node?: string;
};

type LocalParts = Omit<Parts, 'functions'> & {
  aws: Gateway;
  table: LocalTable;
  queue: LocalQueue;
  functions: Record<FunctionName, LocalFunction>;
};

/** The built bundles, wired to a simulated Slack, a simulated Astra and local AWS services, all on loopback. */
export class Sandbox extends World<LocalParts> {
  static async start(options: SandboxOptions = {}): Promise<Sandbox> {
    Object.assign(process.env, QUIET_SDK);
    const [slack, astra, aws] = await Promise.all([startSlack(), startAstra(), startGateway()]);
    const logs: string[] = [];
    const functions = localFunctions(options.dist ?? DIST, (line) => logs.push(line), options.node);
    const [table, queue] = [new LocalTable(aws.dynamoUrl), new LocalQueue(aws.sqs)];
    const sandbox = new Sandbox({ slack, astra, aws, table, queue, functions, logs });
    await sandbox.provision();
    await sandbox.configure({});
    return sandbox;
  }

  /** Instances stay warm, so the clock moves past every cache. Processes and sockets take no seed. */
  async reset(): Promise<void> {
    this.forgetCalls();
    advanceClock(PAST_EVERY_CACHE_MS);
    if (Object.keys(this.variables).length > 0) await this.configure({});
    await this.provision();
  }

  sleep(ms: number): Promise<void> {
    return sleep(ms);
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.functions).map((each) => each.stop()));
    this.table.client.destroy();
    await Promise.all([this.slack.close(), this.astra.close(), this.aws.close()]);
  }
}
