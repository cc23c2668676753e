import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import dynalite from 'dynalite';
import { buildApp } from 'fauxqs';
import { bodyOf, type Call, closeServer, portOf, type Reply, serve } from '../serve.ts';
import { REGION } from './environment.ts';
import { MAX_DELAY_SECONDS } from './job-queue.ts';
import type { Fauxqs } from './queue.ts';
import { awsError, SecretsManager } from './secrets-manager.ts';
import { awsService, type SimulatedAws } from './service.ts';

export type Gateway = SimulatedAws & { sqs: Fauxqs; dynamoUrl: string; close(): Promise<void> };

/** dynalite, fauxqs and Secrets Manager behind one address. */
export async function startGateway(): Promise<Gateway> {
  const secrets = new SecretsManager();
  const dynamo = dynalite({ createTableMs: 0, deleteTableMs: 0 });
  dynamo.keepAliveTimeout = 0;
  await once(dynamo.listen(0, '127.0.0.1'), 'listening');
  const dynamoUrl = `http://127.0.0.1:${portOf(dynamo)}`;
  const sqs = buildApp({ logger: false, defaultRegion: REGION });
  const agent = new Agent({ keepAlive: true });

  async function toDynalite({ method, headers, body }: Call): Promise<Reply> {
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      request(dynamoUrl, { method, headers, agent }, resolve).on('error', reject).end(body);
    });
    const contentType = reply.headers['content-type'] ?? 'application/json';
    return { status: reply.statusCode ?? 500, headers: { 'content-type': contentType }, body: await bodyOf(reply) };
  }

  async function toFauxqs({ headers, body }: Call): Promise<Reply> {
    const reply = await sqs.inject({ method: 'POST', url: '/', headers, body });
    const contentType = String(reply.headers['content-type'] ?? 'application/json');
    return { status: reply.statusCode, headers: { 'content-type': contentType }, body: reply.rawPayload };
  }

  const server = await serve(
    awsService(secrets, {
      dynamodb: (_, call) => toDynalite(call),
      // fauxqs accepts delays that SQS refuses.
      sqs: (_, call) =>
        JSON.parse(call.body.toString()).DelaySeconds > MAX_DELAY_SECONDS
          ? awsError(400, 'InvalidParameterValue', 'DelaySeconds is over 900.')
          : toFauxqs(call),
    }),
  );

  return {
    server,
    secrets,
    sqs,
    dynamoUrl,
    async close() {
      agent.destroy();
      await Promise.all([server.close(), sqs.close(), closeServer(dynamo)]);
    },
  };
}
