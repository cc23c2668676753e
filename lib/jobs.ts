import { createHash } from 'node:crypto';
import * as z from 'zod';
import type { FrontAws } from './aws/api.ts';
import { Values } from './slack/view-state.ts';

const JOB_FORMAT = 1;

/** The queue's `maxReceiveCount`. The last delivery only tells the person, since the job may be what kills workers. */
export const MAX_DELIVERIES = 8;

const MAX_DELAY_SECONDS = 900;

/** `id` is the same for every delivery of one act, by Slack or by SQS. `at` is when the person acted. */
const Asked = z.object({ id: z.string(), at: z.number(), slackId: z.string() });

/** A job that fills in the loading modal which the slack function opened. */
const InModal = Asked.extend({ viewId: z.string(), requestId: z.string() });
/** `home`: the act came from App Home, which is then drawn again. */
const OnRequest = Asked.extend({
  requestId: z.string(),
  responseUrl: z.string().optional(),
  home: z.boolean().optional(),
});

export const Job = z.discriminatedUnion('kind', [
  Asked.extend({
    kind: z.literal('query'),
    text: z.string(),
    channelId: z.string().optional(),
    responseUrl: z.string().optional(),
    /** The answer takes the place of the message that was clicked. */
    replace: z.boolean(),
  }),
  Asked.extend({
    kind: z.literal('form'),
    viewId: z.string(),
    command: z.string(),
    values: Values,
    needsReason: z.boolean().optional(),
  }),
  Asked.extend({
    kind: z.literal('submit'),
    requestId: z.string(),
    command: z.string(),
    values: Values,
    sealed: z.string().optional(),
  }),
  Asked.extend({ kind: z.literal('home') }),
  /** Text in the Messages tab that is no query: why it cannot run, or the command whose form to offer. */
  Asked.extend({
    kind: z.literal('message'),
    answer: z.union([z.object({ refusal: z.string() }), z.object({ title: z.string(), command: z.string() })]),
  }),
  InModal.extend({ kind: z.literal('edit') }),
  InModal.extend({ kind: z.literal('review'), home: z.boolean().optional() }),
  InModal.extend({ kind: z.literal('reveal') }),
  OnRequest.extend({
    kind: z.literal('decide'),
    decision: z.enum(['approve', 'deny']),
    comment: z.string(),
    confirm: z.string().optional(),
  }),
  OnRequest.extend({ kind: z.literal('cancel') }),
  z.object({ kind: z.literal('advance'), requestId: z.string() }),
  z.object({ kind: z.literal('revoke'), requestId: z.string(), userId: z.string() }),
  z.object({ kind: z.literal('notice'), key: z.string() }),
]);
export type Job = z.infer<typeof Job>;
export type JobOf<K extends Job['kind']> = Extract<Job, { kind: K }>;

export type AskedJob = Extract<Job, { slackId: string }>;

export type Enqueue = (job: Job, delaySeconds?: number) => Promise<void>;

export function createEnqueue(aws: FrontAws, queueUrl: string): Enqueue {
  return async (job, delaySeconds = 0) => {
    await aws.sendMessage({
      QueueUrl: queueUrl,
      MessageBody: JSON.stringify({ v: JOB_FORMAT, ...job }),
      DelaySeconds: Math.max(0, Math.min(Math.ceil(delaySeconds), MAX_DELAY_SECONDS)),
    });
  };
}

export function readJob(body: unknown): Job | undefined {
  const hasFormat = typeof body === 'object' && body !== null && 'v' in body && body.v === JOB_FORMAT;
  return hasFormat ? Job.safeParse(body).data : undefined;
}

/** A short id that the same parts always give. */
export function idFrom(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
}

/** What ties a job's log lines and Astra calls to the act that caused it. */
export function correlationIdOf(job: Job): string {
  if ('requestId' in job) return job.requestId;
  return 'id' in job ? job.id : idFrom(JSON.stringify(job));
}
