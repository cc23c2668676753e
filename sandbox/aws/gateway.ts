import { once } from 'node:events';
import { Readable } from 'node:stream';
import dynalite from 'dynalite';
import { buildApp } from 'fauxqs';
import { type Call, closeServer, portOf, type Reply, serve } from '../serve.ts';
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

  /** Straight to its request listener: a second hop over a socket would cost more than the call. */
  function toDynalite({ method, url, headers, body }: Call): Promise<Reply> {
    return new Promise((resolve) => {
      const request = Object.assign(Readable.from([body]), { method, url: url.pathname, headers });
      const given: Record<string, string> = {};
      const response = {
        statusCode: 200,
        setHeader: (name: string, value: unknown) => Object.assign(given, { [name.toLowerCase()]: String(value) }),
        end: (text?: string) =>
          resolve({
            status: response.statusCode,
            headers: { 'content-type': given['content-type'] ?? 'application/json' },
            body: text ?? '',
          }),
      };
      dynamo.emit('request', request, response);
    });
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
      await Promise.all([server.close(), sqs.close(), closeServer(dynamo)]);
    },
  };
}
