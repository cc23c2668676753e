import { randomBytes } from 'node:crypto';
import { bundlePath, DIST } from '../infra/build.ts';
import { type FunctionName, MEMORY_MB, TIMEOUT_SECONDS } from '../infra/functions.ts';
import { type SimulatedAstra, startAstra } from './astra/index.ts';
import { localAwsEnvironment, QUIET_SDK } from './aws/environment.ts';
import { type Gateway, startGateway } from './aws/gateway.ts';
import { LocalQueue } from './aws/queue.ts';
import { LocalTable } from './aws/table.ts';
import { advanceClock } from './clock.ts';
import { LocalFunction } from './lambda/function.ts';
import { behindGateway } from './lambda/http-event.ts';
import { Poller } from './lambda/poller.ts';
import { CHANNELS, TEAM_ID, TOKEN_USER_EMAIL } from './samples.ts';
import { type SimulatedSlack, startSlack } from './slack/index.ts';

export const SECRET_IDS = { slack: 'astra-chatops/slack', astra: 'astra-chatops/astra', seal: 'astra-chatops/seal' };
export const INPUT_SECRET_PREFIX = 'astra-inputs/';

const MINUTE = 60_000;

export type SandboxOptions = {
  /** The folder that holds the built bundles. */
  dist?: string;
  /** The Node executable that runs them. */
  node?: string;
};

/** The built bundles, wired to a simulated Slack, a simulated Astra and local AWS services, all on loopback. */
export class Sandbox {
  readonly slack: SimulatedSlack;
  readonly astra: SimulatedAstra;
  readonly aws: Gateway;
  readonly table: LocalTable;
  readonly queue: LocalQueue;
  readonly functions: Record<FunctionName, LocalFunction>;
  readonly poller: Poller;
  readonly logs: string[] = [];
  private variables: Record<string, string> = {};

  static async start(options: SandboxOptions = {}): Promise<Sandbox> {
    Object.assign(process.env, QUIET_SDK);
    const sandbox = new Sandbox(...(await Promise.all([startSlack(), startAstra(), startGateway()])), options);
    await sandbox.provision();
    await sandbox.configure({});
    return sandbox;
  }

  private constructor(slack: SimulatedSlack, astra: SimulatedAstra, aws: Gateway, options: SandboxOptions) {
    this.slack = slack;
    this.astra = astra;
    this.aws = aws;
    this.table = new LocalTable(aws.dynamoUrl);
    this.queue = new LocalQueue(aws.sqsUrl);
    const local = (name: FunctionName): LocalFunction =>
      new LocalFunction({
        bundle: bundlePath(options.dist ?? DIST, name),
        environment: {},
        timeoutSeconds: TIMEOUT_SECONDS[name],
        memoryMb: MEMORY_MB[name],
        node: options.node ?? process.execPath,
        onLog: (line) => this.logs.push(line),
      });
    this.functions = { slack: local('slack'), worker: local('worker'), watcher: local('watcher') };
    this.poller = new Poller(this.queue, this.functions.worker);
    slack.connect(behindGateway(this.functions.slack));
  }

  /** The variables that a function, or a tool under another name, runs with. None is inherited. */
  environment(caller: string): Record<string, string> {
    return {
      ...localAwsEnvironment(this.aws.server.url, caller),
      ...QUIET_SDK,
      SLACK_SECRET_ID: SECRET_IDS.slack,
      ASTRA_SECRET_ID: SECRET_IDS.astra,
      SEAL_SECRET_ID: SECRET_IDS.seal,
      INPUT_SECRET_PREFIX,
      TABLE_NAME: this.table.name,
      QUEUE_URL: this.queue.url,
      SLACK_TEAM_ID: TEAM_ID,
      APPROVALS_CHANNEL: CHANNELS.approvals,
      NOTIFY_CHANNEL: CHANNELS.alerts,
      SLACK_API_URL: this.slack.apiUrl,
      ...this.variables,
    };
  }

  /** Deploys again, with these variables over the defaults. */
  async configure(variables: Record<string, string>): Promise<void> {
    this.variables = variables;
    for (const [name, each] of Object.entries(this.functions)) {
      await each.stop();
      each.options.environment = this.environment(name);
    }
  }

  /** Writes the Slack and Astra secrets from the simulators' present tokens. */
  storeSecrets(astraOverrides: object = {}): void {
    const { slack, astra, aws } = this;
    aws.secrets.put(SECRET_IDS.slack, { botToken: slack.botToken, signingSecret: slack.signingSecret });
    const connection = { url: astra.url, accountId: astra.accountId, token: astra.token, userEmail: TOKEN_USER_EMAIL };
    aws.secrets.put(SECRET_IDS.astra, { ...connection, ...astraOverrides });
  }

  /** Runs every job that can run now. */
  drain(): Promise<void> {
    return this.poller.drain();
  }

  /** One scheduled run of the watcher, and the jobs that it queues. */
  async watch(): Promise<void> {
    await this.functions.watcher
      .invoke({ source: 'aws.events' })
      .catch((error) => this.logs.push(`Unhandled: ${error}`));
    await this.drain();
  }

  /** Moves the clock from one delayed message to the next until the queue is empty, or for at most `ms`. */
  async settle(ms = 60 * MINUTE): Promise<void> {
    for (const end = Date.now() + ms; ; ) {
      await this.drain();
      const next = Math.min(...(await this.queue.waiting()).map(({ at }) => at));
      if (next > end) return;
      advanceClock(next + 1 - Date.now());
    }
  }

  /** Lets minutes pass, with delayed messages arriving on time and the watcher running after each. */
  async runMinutes(minutes: number): Promise<void> {
    for (let minute = 0; minute < minutes; minute++) {
      const end = Date.now() + MINUTE;
      await this.settle(MINUTE);
      advanceClock(end - Date.now());
      await this.watch();
    }
  }

  /** Back to how it started, except that the clock has moved past every cache. */
  async reset(): Promise<void> {
    advanceClock(10 * MINUTE);
    this.slack.reset();
    this.astra.reset();
    this.aws.server.faults.clear();
    this.aws.secrets.clear();
    await Promise.all([this.table.drop(), this.queue.drop()]);
    await this.provision();
    if (Object.keys(this.variables).length > 0) await this.configure({});
    this.aws.server.calls.length = 0;
    this.logs.length = 0;
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.functions).map((each) => each.stop()));
    this.table.client.destroy();
    this.queue.client.destroy();
    await Promise.all([this.slack.close(), this.astra.close(), this.aws.close()]);
  }

  private async provision(): Promise<void> {
    await Promise.all([this.table.create(), this.queue.create()]);
    this.storeSecrets();
    this.aws.secrets.put(SECRET_IDS.seal, randomBytes(32).toString('base64'));
  }
}
