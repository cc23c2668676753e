import { afterAll, beforeEach } from 'vitest';
import { createSdkAws } from '../../../lib/aws/sdk.ts';
import { createHttp } from '../../../lib/http.ts';
import { localAwsEnvironment } from '../../../sandbox/aws/environment.ts';
import { startGateway } from '../../../sandbox/aws/gateway.ts';
import { MemoryQueue } from '../../../sandbox/aws/memory/queue.ts';
import { memoryService } from '../../../sandbox/aws/memory/service.ts';
import { MemoryTable } from '../../../sandbox/aws/memory/table.ts';
import { LocalQueue } from '../../../sandbox/aws/queue.ts';
import { SecretsManager } from '../../../sandbox/aws/secrets-manager.ts';
import { LocalTable } from '../../../sandbox/aws/table.ts';
import { serve } from '../../../sandbox/serve.ts';
import { createRetryingAws } from '../../../sandbox/simulation/aws-client.ts';

const gateway = await startGateway();
const local = {
  server: gateway.server,
  table: new LocalTable(gateway.dynamoUrl),
  queue: new LocalQueue(gateway.sqs),
};
Object.assign(process.env, localAwsEnvironment(gateway.server.url, 'tests'));

const [table, queue] = [new MemoryTable(), new MemoryQueue()];
const server = await serve(memoryService(table, queue, new SecretsManager()));

/** What the bundles work with, and what the simulation has in its place. `aws` is the client that `lib/` is given. */
export const STAND_INS = [
  ['the SDK on dynalite and fauxqs', { ...local, aws: createSdkAws() }],
  [
    "the simulation's client in memory",
    { server, table, queue, aws: createRetryingAws(localAwsEnvironment(server.url, 'tests'), createHttp()) },
  ],
];

beforeEach(async () => {
  for (const [, each] of STAND_INS) {
    each.server.reset();
    await Promise.all([each.table.drop(), each.queue.drop()]);
    await Promise.all([each.table.create(), each.queue.create()]);
  }
});

afterAll(async () => {
  local.table.client.destroy();
  await Promise.all([gateway.close(), server.close()]);
});

/** The name of the error, or `accepted`. */
export const outcomeOf = (call) =>
  call.then(
    () => 'accepted',
    ({ name }) => name,
  );
