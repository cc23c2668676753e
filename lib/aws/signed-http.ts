import { setTimeout as sleep } from 'node:timers/promises';
import aws4 from 'aws4';
import * as z from 'zod';
import type { Environment } from '../config.ts';
import { createHttp, type Http, type HttpReply } from '../http.ts';
import { parseJson } from '../json.ts';
import type { Aws, StoredItem } from './api.ts';

/** The pause before an attempt is random, up to `backOffMs`, which doubles each time. */
export type Patience = { attempts: Record<Service, number>; timeoutMs: number; backOffMs: number };

/** Two attempts fit in the three seconds that Slack waits. */
export const HURRIED: Patience = {
  attempts: { secretsmanager: 2, sqs: 2, dynamodb: 2 },
  timeoutMs: 1200,
  backOffMs: 50,
};
/** The SDK's standard retries. */
export const PATIENT: Patience = {
  attempts: { secretsmanager: 3, sqs: 3, dynamodb: 4 },
  timeoutMs: 5000,
  backOffMs: 50,
};

const SERVICES = {
  secretsmanager: { target: 'secretsmanager', json: '1.1', variable: 'SECRETS_MANAGER' },
  sqs: { target: 'AmazonSQS', json: '1.0', variable: 'SQS' },
  dynamodb: { target: 'DynamoDB_20120810', json: '1.0', variable: 'DYNAMODB' },
};
type Service = keyof typeof SERVICES;

const THROTTLED = /Throttl|ThroughputExceeded|RequestLimitExceeded|TooManyRequests/;

const text = z.string().optional();
// What an item holds is checked when it is decoded.
const Item = z.custom<StoredItem>((item) => typeof item === 'object' && item !== null);
const Secret = z.object({ SecretString: text, VersionId: text });
const Found = z.lazy(() => z.object({ Item: Item.optional() }));
const Page = z.lazy(() => z.object({ Items: z.array(Item).optional(), LastEvaluatedKey: Item.optional() }));
const Queue = z.lazy(() => z.object({ Attributes: z.record(z.string(), z.string()).optional() }));
const Failure = z.lazy(() => z.object({ __type: z.string(), message: text, Message: text }));

/**
 * AWS calls without the SDK, whose loading alone is a third of a cold start. Like the SDK it honours
 * `AWS_ENDPOINT_URL`. Its credentials are those that Lambda puts in the environment.
 */
export function createSignedAws(environment: Environment, http: Http = createHttp(), patience = HURRIED): Aws {
  // Repeating a call is safe: the worker knows a job by its id, and the table a write by its revision.
  async function call(service: Service, action: string, input: object): Promise<unknown> {
    const body = JSON.stringify(input);
    for (let attempt = 1; ; attempt++) {
      const { url, headers } = sign(environment, service, action, body);
      const signal = AbortSignal.timeout(patience.timeoutMs);
      const isLast = attempt === patience.attempts[service];
      const reply = await http(url, { method: 'POST', headers, body, signal }).catch((error) =>
        isLast ? Promise.reject(asTheSdkNamesIt(error)) : undefined,
      );
      if (reply?.status === 200) return parseJson(reply.body.toString());
      if (reply) {
        const error = errorOf(`${service}:${action}`, reply);
        if (isLast || !(reply.status >= 500 || reply.status === 429 || THROTTLED.test(error.name))) throw error;
      }
      await sleep(Math.random() * patience.backOffMs * 2 ** (attempt - 1));
    }
  }

  return {
    getSecretValue: async (input) => Secret.parse(await call('secretsmanager', 'GetSecretValue', input)),
    sendMessage: (input) => call('sqs', 'SendMessage', input),
    changeMessageVisibility: (input) => call('sqs', 'ChangeMessageVisibility', input),
    getQueueAttributes: async (input) => Queue.parse(await call('sqs', 'GetQueueAttributes', input)),
    getItem: async (input) => Found.parse(await call('dynamodb', 'GetItem', input)),
    putItem: (input) => call('dynamodb', 'PutItem', input),
    updateItem: (input) => call('dynamodb', 'UpdateItem', input),
    query: async (input) => Page.parse(await call('dynamodb', 'Query', input)),
  };
}

function sign(
  environment: Environment,
  service: Service,
  action: string,
  body: string,
): { url: URL; headers: Record<string, string> } {
  const { target, json, variable } = SERVICES[service];
  const { AWS_REGION: region = 'us-east-1', AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = environment;
  const standard = `https://${service}.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  const url = new URL(environment[`AWS_ENDPOINT_URL_${variable}`] || environment.AWS_ENDPOINT_URL || standard);
  const unsigned = { 'Content-Type': `application/x-amz-json-${json}`, 'X-Amz-Target': `${target}.${action}` };
  const { headers = {} } = aws4.sign(
    { service, region, method: 'POST', host: url.host, path: url.pathname, headers: unsigned, body },
    {
      accessKeyId: AWS_ACCESS_KEY_ID ?? '',
      secretAccessKey: AWS_SECRET_ACCESS_KEY ?? '',
      sessionToken: AWS_SESSION_TOKEN,
    },
  );
  const signed: Record<string, string> = {};
  for (const name in headers) signed[name] = String(headers[name]);
  return { url, headers: signed };
}

function errorOf(call: string, { status, body }: HttpReply): Error {
  const failure = Failure.safeParse(parseJson(body.toString())).data;
  const name = failure?.__type.replace(/.*#/, '') ?? `HTTP ${status}`;
  const said = failure?.message ?? failure?.Message;
  return Object.assign(new Error(`${call} failed: ${name}${said ? `: ${said}` : ''}`), { name });
}

function asTheSdkNamesIt(error: unknown): unknown {
  const isCutOff =
    error instanceof Error && 'code' in error && /^(ABORT_ERR|ECONNRESET|EPIPE|ETIMEDOUT)$/.test(`${error.code}`);
  return isCutOff ? Object.assign(error, { name: 'TimeoutError' }) : error;
}
