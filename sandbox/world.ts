import { randomBytes } from 'node:crypto';
import type { FunctionName } from '../functions/limits.ts';
import type { SimulatedAstra } from './astra/index.ts';
import { localAwsEnvironment, QUIET_SDK } from './aws/environment.ts';
import type { JobQueue } from './aws/job-queue.ts';
import type { SimulatedAws } from './aws/service.ts';
import type { AppTable } from './aws/table.ts';
import { advanceClock } from './clock.ts';
import { behindGateway } from './lambda/http-event.ts';
import { Poller } from './lambda/poller.ts';
import type { Lambda } from './lambda/protocol.ts';
import { CHANNELS, TEAM_ID, TOKEN_USER_EMAIL } from './samples.ts';
import type { Server } from './serve.ts';
import type { SimulatedSlack } from './slack/index.ts';

export const SECRET_IDS = { slack: 'astra-chatops/slack', astra: 'astra-chatops/astra', seal: 'astra-chatops/seal' };
export const INPUT_SECRET_PREFIX = 'astra-inputs/';

const MINUTE = 60_000;

export type Parts = {
  slack: SimulatedSlack;
  astra: SimulatedAstra;
  aws: SimulatedAws;
  table: AppTable;
  queue: JobQueue;
  functions: Record<FunctionName, Lambda>;
  logs: string[];
};

/** The three functions among a simulated Slack, Astra and AWS. What is written against this runs on either kind. */
export abstract class World<Own extends Parts = Parts> {
  readonly slack: SimulatedSlack;
  readonly astra: SimulatedAstra;
  readonly aws: Own['aws'];
  readonly table: Own['table'];
  readonly queue: Own['queue'];
  readonly functions: Own['functions'];
  readonly logs: string[];
  readonly poller: Poller;
  protected variables: Record<string, string> = {};
  private readonly servers: Server[];

  protected constructor(parts: Own) {
    this.slack = parts.slack;
    this.astra = parts.astra;
    this.aws = parts.aws;
    this.table = parts.table;
    this.queue = parts.queue;
    this.functions = parts.functions;
    this.logs = parts.logs;
    this.poller = new Poller(parts.queue, parts.functions.worker);
    this.servers = [parts.slack.server, parts.astra.server, parts.aws.server];
    parts.slack.connect(behindGateway(parts.functions.slack));
  }

  /** Back to how it started. */
  abstract reset(seed?: number): Promise<void>;

  /** Waits while whatever is running goes on. */
  abstract sleep(ms: number): Promise<void>;

  abstract close(): Promise<void>;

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
    for (const [name, each] of Object.entries<Lambda>(this.functions)) {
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
  async drain(): Promise<void> {
    await Promise.all(this.servers.map(({ late }) => late.landed()));
    await this.poller.drain();
  }

  /** One scheduled run of the watcher, and the jobs that it queues. */
  async watch(): Promise<void> {
    await this.functions.watcher
      .invoke({ source: 'aws.events' })
      .catch((error) => this.logs.push(`Unhandled: ${error}`));
    await this.drain();
  }

  /** Moves the clock from one delayed message or late write to the next until none is left, or for at most `ms`. */
  async settle(ms = 60 * MINUTE): Promise<void> {
    for (const end = Date.now() + ms; ; ) {
      await this.drain();
      const messages = (await this.queue.waiting()).map(({ at }) => at);
      const next = Math.min(...messages, ...this.servers.map(({ late }) => late.nextAt()));
      if (next > end) return;
      advanceClock(next + 1 - Date.now());
    }
  }

  /** Lets minutes pass, with delayed messages arriving on time and the watcher running after each `step` of them. */
  async runMinutes(minutes: number, step = 1): Promise<void> {
    for (let left = minutes; left > 0; left -= step) {
      const ms = Math.min(step, left) * MINUTE;
      const end = Date.now() + ms;
      await this.settle(ms);
      advanceClock(end - Date.now());
      await this.watch();
    }
  }

  protected forgetCalls(): void {
    for (const server of this.servers) server.reset();
  }

  /** The sample workspace and account, an empty table and queue, and fresh secrets. */
  protected async provision(): Promise<void> {
    this.slack.reset();
    this.astra.reset();
    this.aws.secrets.clear();
    await Promise.all([this.table.drop(), this.queue.drop()]);
    await Promise.all([this.table.create(), this.queue.create()]);
    this.storeSecrets();
    this.aws.secrets.put(SECRET_IDS.seal, randomBytes(32).toString('base64'));
    this.aws.server.reset();
    this.logs.length = 0;
  }
}
