import type { Message } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import type { buildApp } from 'fauxqs';
import * as z from 'zod';
import { BATCH_SIZE, VISIBILITY_SECONDS } from '../../functions/limits.ts';
import { DEAD_LETTERS, JOBS, type JobQueue, recordOf, redrivePolicy } from './job-queue.ts';
import { TARGETS } from './service.ts';

export type Fauxqs = ReturnType<typeof buildApp>;

type Output = { QueueUrl?: string; Messages?: Message[] };

const Stored = z.object({ body: z.string(), delayUntil: z.number().optional() });
const Inspection = z.object({
  messages: z.object({
    ready: z.array(Stored),
    delayed: z.array(Stored),
    inflight: z.array(z.object({ message: Stored, visibilityDeadline: z.number() })),
  }),
});

/** The queues in fauxqs, which is called with no socket. */
export class LocalQueue implements JobQueue {
  url = '';
  deadLetterUrl = '';
  private readonly sqs: Fauxqs;

  constructor(sqs: Fauxqs) {
    this.sqs = sqs;
  }

  async call(action: string, input: object): Promise<Output> {
    const headers = {
      host: '127.0.0.1:9',
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `${TARGETS.sqs}.${action}`,
    };
    const { statusCode, body } = await this.sqs.inject({
      method: 'POST',
      url: '/',
      headers,
      body: JSON.stringify(input),
    });
    if (statusCode !== 200) throw new Error(`sqs:${action} was refused: ${body}`);
    return JSON.parse(body || '{}');
  }

  async create(maxReceiveCount?: number | null): Promise<void> {
    this.deadLetterUrl = (await this.call('CreateQueue', { QueueName: DEAD_LETTERS })).QueueUrl ?? '';
    const Attributes = {
      VisibilityTimeout: String(VISIBILITY_SECONDS),
      ...(maxReceiveCount !== null && { RedrivePolicy: redrivePolicy(maxReceiveCount) }),
    };
    this.url = (await this.call('CreateQueue', { QueueName: JOBS, Attributes })).QueueUrl ?? '';
  }

  async drop(): Promise<void> {
    for (const QueueUrl of [this.url, this.deadLetterUrl].filter(Boolean))
      await this.call('DeleteQueue', { QueueUrl }).catch(() => {});
  }

  async purge(): Promise<void> {
    await this.call('PurgeQueue', { QueueUrl: this.url });
  }

  async receive(most = BATCH_SIZE): Promise<SQSRecord[]> {
    const { Messages = [] } = await this.call('ReceiveMessage', {
      QueueUrl: this.url,
      MaxNumberOfMessages: most,
      MessageSystemAttributeNames: ['All'],
    });
    return Messages.map(recordOf);
  }

  async send(body: string, delaySeconds = 0): Promise<void> {
    await this.call('SendMessage', { QueueUrl: this.url, MessageBody: body, DelaySeconds: delaySeconds });
  }

  async acknowledge({ receiptHandle }: SQSRecord): Promise<void> {
    await this.call('DeleteMessage', { QueueUrl: this.url, ReceiptHandle: receiptHandle });
  }

  waiting(): Promise<{ body: string; at: number }[]> {
    return this.inspect(JOBS);
  }

  async deadLetters(): Promise<string[]> {
    return (await this.inspect(DEAD_LETTERS)).map(({ body }) => body);
  }

  private async inspect(name: string): Promise<{ body: string; at: number }[]> {
    const { ready, delayed, inflight } = Inspection.parse(
      (await this.sqs.inject(`/_fauxqs/queues/${name}`)).json(),
    ).messages;
    return [
      ...[...ready, ...delayed].map(({ body, delayUntil = 0 }) => ({ body, at: delayUntil })),
      ...inflight.map(({ message, visibilityDeadline }) => ({ body: message.body, at: visibilityDeadline })),
    ];
  }
}
