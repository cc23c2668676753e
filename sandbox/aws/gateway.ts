import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import dynalite from 'dynalite';
import { buildApp } from 'fauxqs';
import { bodyOf, type Call, closeServer, portOf, type Received, type Reply, type Server, serve } from '../serve.ts';
import { REGION } from './environment.ts';
import { awsError, SecretsManager } from './secrets-manager.ts';

const SERVICES: Record<string, string> = {
  DynamoDB_20120810: 'dynamodb',
  AmazonSQS: 'sqs',
  secretsmanager: 'secretsmanager',
};
const MAX_DELAY_SECONDS = 900;

export type Gateway = {
  server: Server;
  secrets: SecretsManager;
  sqsUrl: string;
  dynamoUrl: string;
  close(): Promise<void>;
};

/** Who made a call: the access key id, which the sandbox sets to the function's name. */
export function callerOf({ headers }: Received): string {
  return /Credential=([^/]+)/.exec(headers.authorization ?? '')?.[1] ?? '';
}

/** One endpoint, as `AWS_ENDPOINT_URL` needs, in front of dynalite, fauxqs and Secrets Manager. */
export async function startGateway(): Promise<Gateway> {
  const secrets = new SecretsManager();
  const dynamo = dynalite({ createTableMs: 0, deleteTableMs: 0 });
  dynamo.keepAliveTimeout = 0;
  await once(dynamo.listen(0, '127.0.0.1'), 'listening');
  const dynamoUrl = `http://127.0.0.1:${portOf(dynamo)}`;
  const sqs = buildApp({ logger: false, defaultRegion: REGION });
  sqs.server.keepAliveTimeout = 0;
  const sqsUrl = await sqs.listen({ host: '127.0.0.1', port: 0 });
  const agent = new Agent({ keepAlive: true });

  async function forward(url: string, { method, headers, body }: Call): Promise<Reply> {
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, { method, headers, agent }, resolve).on('error', reject).end(body);
    });
    const contentType = reply.headers['content-type'] ?? 'application/json';
    return { status: reply.statusCode ?? 500, headers: { 'content-type': contentType }, body: await bodyOf(reply) };
  }

  const server = await serve({
    name({ headers }) {
      const [target = '', action] = String(headers['x-amz-target']).split('.');
      return `${SERVICES[target]}:${action}`;
    },
    handle(call) {
      const [service, action = ''] = call.name.split(':');
      if (service === 'dynamodb') return forward(dynamoUrl, call);
      if (service !== 'sqs' && service !== 'secretsmanager')
        return awsError(400, 'UnknownOperationException', 'Not simulated.');
      const input = JSON.parse(call.body.toString());
      if (service === 'secretsmanager') return secrets.handle(action, input);
      // fauxqs accepts delays that SQS refuses.
      if (input.DelaySeconds > MAX_DELAY_SECONDS)
        return awsError(400, 'InvalidParameterValue', 'DelaySeconds is over 900.');
      return forward(sqsUrl, call);
    },
    fail: (status) =>
      awsError(status, status < 500 ? 'AccessDeniedException' : 'InternalServerError', 'Injected fault.'),
  });

  return {
    server,
    secrets,
    sqsUrl,
    dynamoUrl,
    async close() {
      agent.destroy();
      sqs.server.closeAllConnections();
      await Promise.all([server.close(), sqs.close(), closeServer(dynamo)]);
    },
  };
}
