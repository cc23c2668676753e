import { SQS } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import * as z from 'zod';
import { BATCH_SIZE, VISIBILITY_SECONDS } from '../../infra/functions.ts';
import { MAX_DELIVERIES } from '../../lib/jobs.ts';
import { clientOptions, REGION } from './environment.ts';

const NAME = 'jobs';
const DEAD_LETTERS = 'dead-letters';
const arn = (name: string): string => `arn:aws:sqs:${REGION}:000000000000:${name}`;

const Stored = z.object({ body: z.string(), delayUntil: z.number().optional() });
const Inspection = z.object({
  messages: z.object({
    ready: z.array(Stored),
    delayed: z.array(Stored),
    inflight: z.array(z.object({ message: Stored, visibilityDeadline: z.number() })),
  }),
});

/** The app's queue and its dead-letter queue, as Lambda's poller and an operator see them. */
export class LocalQueue {
  url = '';
  deadLetterUrl = '';
  readonly client: SQS;
  private readonly endpoint: string;

  constructor(endpoint: string) {
    this.endpoint = endpoint;
    this.client = new SQS({ ...clientOptions(endpoint), useQueueUrlAsEndpoint: false });
  }

  async create(): Promise<void> {
    this.deadLetterUrl = (await this.client.createQueue({ QueueName: DEAD_LETTERS })).QueueUrl ?? '';
    const RedrivePolicy = JSON.stringify({ deadLetterTargetArn: arn(DEAD_LETTERS), maxReceiveCount: MAX_DELIVERIES });
    const Attributes = { RedrivePolicy, VisibilityTimeout: String(VISIBILITY_SECONDS) };
    this.url = (await this.client.createQueue({ QueueName: NAME, Attributes })).QueueUrl ?? '';
  }

  async drop(): Promise<void> {
    for (const QueueUrl of [this.url, this.deadLetterUrl]) await this.client.deleteQueue({ QueueUrl }).catch(() => {});
  }

  async receive(most = BATCH_SIZE): Promise<SQSRecord[]> {
    const { Messages = [] } = await this.client.receiveMessage({
      QueueUrl: this.url,
      MaxNumberOfMessages: most,
      MessageSystemAttributeNames: ['All'],
    });
    return Messages.map(({ MessageId = '', ReceiptHandle = '', Body = '', MD5OfBody = '', Attributes = {} }) => ({
      messageId: MessageId,
      receiptHandle: ReceiptHandle,
      body: Body,
      md5OfBody: MD5OfBody,
      attributes: {
        ApproximateReceiveCount: '1',
        SentTimestamp: '',
        SenderId: '',
        ApproximateFirstReceiveTimestamp: '',
        ...Attributes,
      },
      messageAttributes: {},
      eventSource: 'aws:sqs',
      eventSourceARN: arn(NAME),
      awsRegion: REGION,
    }));
  }

  async send(body: string, delaySeconds = 0): Promise<void> {
    await this.client.sendMessage({ QueueUrl: this.url, MessageBody: body, DelaySeconds: delaySeconds });
  }

  async acknowledge({ receiptHandle }: SQSRecord): Promise<void> {
    await this.client.deleteMessage({ QueueUrl: this.url, ReceiptHandle: receiptHandle });
  }

  /** Each message that is still in the queue, and when it can next be received. */
  waiting(): Promise<{ body: string; at: number }[]> {
    return this.inspect(NAME);
  }

  async deadLetters(): Promise<string[]> {
    return (await this.inspect(DEAD_LETTERS)).map(({ body }) => body);
  }

  private async inspect(name: string): Promise<{ body: string; at: number }[]> {
    const { ready, delayed, inflight } = Inspection.parse(
      await (await fetch(`${this.endpoint}/_fauxqs/queues/${name}`)).json(),
    ).messages;
    return [
      ...[...ready, ...delayed].map(({ body, delayUntil = 0 }) => ({ body, at: delayUntil })),
      ...inflight.map(({ message, visibilityDeadline }) => ({ body: message.body, at: visibilityDeadline })),
    ];
  }
}
