import type { AstraClient } from './astra/client.ts';
import type { Aws } from './aws/api.ts';
import type { Sealer } from './aws/sealing.ts';
import type { Table } from './aws/table.ts';
import type { Config } from './config.ts';
import type { Enqueue } from './jobs.ts';
import type { Log } from './log.ts';
import type { Metric } from './metrics.ts';
import type { SlackClient } from './slack/client.ts';

/** Everything that one job, or one run of the watcher, works with. */
export type Services = {
  config: Config;
  astra: AstraClient;
  slack: SlackClient;
  aws: Aws;
  table: Table;
  sealer: Sealer;
  enqueue: Enqueue;
  log: Log;
  count(metric: Metric): void;
  /** When Lambda will stop this invocation. Calls to Astra give up some seconds before. */
  deadline: number;
};

export type ServicesFor = (correlationId: string, deadline: number) => Services;

/** The part of Lambda's context that the app uses. */
export type Invocation = { getRemainingTimeInMillis(): number };
