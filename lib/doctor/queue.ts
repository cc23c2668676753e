import * as z from 'zod';
import type { Aws } from '../aws/api.ts';
import { MAX_DELIVERIES } from '../jobs.ts';
import { parseJson } from '../json.ts';
import { count } from '../words.ts';
import { bad, causeOf, type Finding, good, skipped, warn } from './finding.ts';

const QUEUE = 'Queue';
const DEAD_LETTERS = 'Dead letters';
const BACKLOG = 50;

const Redrive = z.object({ deadLetterTargetArn: z.string(), maxReceiveCount: z.coerce.number() });
type Redrive = z.infer<typeof Redrive>;

export async function checkQueue(aws: Aws, url: string): Promise<Finding[]> {
  let queue: { waiting: number; redrive: Redrive | undefined };
  try {
    queue = await readQueue(aws, url);
  } catch (error) {
    return [unreadable(QUEUE, url, error), ...skipped([DEAD_LETTERS], 'the queue cannot be read')];
  }
  if (!queue.redrive) {
    const fix = `Give it a redrive policy with a maxReceiveCount of ${MAX_DELIVERIES}.`;
    const found = 'It has no dead-letter queue, so a job that cannot be done keeps coming back.';
    return [bad(QUEUE, found, fix), ...skipped([DEAD_LETTERS], 'there is no dead-letter queue')];
  }
  // SQS keeps a dead-letter queue in the account and region of its source, so only the name differs.
  const name = queue.redrive.deadLetterTargetArn.replace(/.*:/, '');
  return [queueFinding(queue.waiting, queue.redrive), await checkDeadLetters(aws, url.replace(/[^/]+$/, name), name)];
}

function queueFinding(waiting: number, { maxReceiveCount }: Redrive): Finding {
  if (maxReceiveCount < MAX_DELIVERIES) {
    return bad(
      QUEUE,
      `Its maxReceiveCount is ${maxReceiveCount}, so a job can be dead-lettered before the person who asked is told.`,
      `Set it to ${MAX_DELIVERIES}.`,
    );
  }
  const found = `${count(waiting, 'job')} waiting.`;
  return waiting > BACKLOG
    ? warn(QUEUE, found, "Check that the worker's SQS trigger is enabled, and read the worker's log.")
    : good(QUEUE, found);
}

async function checkDeadLetters(aws: Aws, url: string, name: string): Promise<Finding> {
  try {
    const { waiting } = await readQueue(aws, url);
    if (waiting === 0) return good(DEAD_LETTERS, 'There are none.');
    return bad(
      DEAD_LETTERS,
      `${name} holds ${count(waiting, 'job')} that failed every time.`,
      'Search the worker\'s log for "Job not done" and fix the cause, then redrive or purge that queue in the SQS console.',
    );
  } catch (error) {
    return unreadable(DEAD_LETTERS, url, error);
  }
}

async function readQueue(aws: Aws, url: string): Promise<{ waiting: number; redrive: Redrive | undefined }> {
  const { Attributes = {} } = await aws.getQueueAttributes({ QueueUrl: url, AttributeNames: ['All'] });
  return {
    waiting: Number(Attributes.ApproximateNumberOfMessages ?? 0),
    redrive: Redrive.safeParse(parseJson(Attributes.RedrivePolicy ?? '')).data,
  };
}

function unreadable(check: string, url: string, error: unknown): Finding {
  return bad(
    check,
    `${url} could not be read (${causeOf(error)}).`,
    'Check that it exists in this region, and that sqs:GetQueueAttributes is allowed on it.',
  );
}
