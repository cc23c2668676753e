import * as z from 'zod';
import {
  backendCondition,
  backendReasons,
  bucketCondition,
  clusterCondition,
  clusterReasons,
} from '../astra/condition.ts';
import type { Condition } from '../condition.ts';
import type { Services } from '../services.ts';
import { type Line, paragraph } from '../slack/blocks.ts';
import { type Message, message } from '../slack/message.ts';
import { verbatim } from '../slash-command.ts';
import { HOUR, MINUTE } from '../time.ts';
import { clip, count } from '../words.ts';
import { observe, subject, type Verdict } from './observe.ts';

/** Recovery is announced once it has held this long, so that flapping does not flood the channel. */
export const HOLD_MS = 5 * MINUTE;
/** A resource that is missing from one reading may only be missing from that reading. */
const FORGOTTEN_MS = HOUR;
const MOST_LINES = 10;

/** By id: what is bad, or was until lately. */
export const Troubles = z.record(
  z.string(),
  z.object({ wellSince: z.number().optional(), missingSince: z.number().optional() }),
);
type Troubles = z.infer<typeof Troubles>;

/** A resource in a pending or unknown state is neither bad nor well. */
type Reading = { id: string; name: string; bad: boolean; well: boolean; why: string };

const reading = (id: string, name: string, condition: Condition, state: string, reasons: string[]): Reading => ({
  id,
  name,
  bad: condition === 'bad',
  well: condition === 'good',
  why: reasons.join(' ') || `Its state is ${state}.`,
});

export function watchClusters(services: Services): Promise<void> {
  return watchTroubles(services, 'cluster', async () =>
    (await services.astra.list('clusters')).map((each) => ({
      ...reading(each.id, each.name, clusterCondition(each), each.state, clusterReasons(each)),
      // One that runs again has recovered, however well it is protected.
      well: each.state === 'running' && clusterCondition(each) !== 'bad',
    })),
  );
}

export function watchBuckets(services: Services): Promise<void> {
  return watchTroubles(services, 'bucket', async () =>
    (await services.astra.list('buckets')).map((each) =>
      reading(each.id, each.name, bucketCondition(each), each.state, each.stateDetails),
    ),
  );
}

export function watchBackends(services: Services): Promise<void> {
  return watchTroubles(services, 'backend', async () =>
    (await services.astra.list('storageBackends')).map((each) =>
      reading(each.id, each.backendName, backendCondition(each), each.state, [
        ...(each.healthState === 'critical' ? ['Its health is critical.'] : []),
        ...backendReasons(each),
      ]),
    ),
  );
}

async function watchTroubles(services: Services, noun: string, read: () => Promise<Reading[]>): Promise<void> {
  const readAt = Date.now();
  const readings = await read();
  await observe(services, subject(`${noun}s`, Troubles), readAt, (last) => judge(noun, last, readings));
}

function judge(noun: string, last: Troubles | undefined, readings: Reading[]): Verdict<Troubles> {
  const now = Date.now();
  const state: Troubles = {};
  const [turnedBad, recovered]: [Reading[], Reading[]] = [[], []];
  for (const each of readings) {
    const trouble = last?.[each.id];
    if (each.bad && !trouble && last) turnedBad.push(each);
    if (!each.bad && !trouble) continue;
    const wellSince = each.well ? (trouble?.wellSince ?? now) : undefined;
    if (wellSince !== undefined && now - wellSince >= HOLD_MS) recovered.push(each);
    else state[each.id] = { wellSince };
  }
  const present = new Set(readings.map(({ id }) => id));
  for (const [id, { missingSince = now }] of Object.entries(last ?? {})) {
    if (!present.has(id) && now - missingSince < FORGOTTEN_MS) state[id] = { missingSince };
  }
  const bold = ({ name }: Reading): { bold: string } => ({ bold: clip(name, 100) });
  const news = [
    ...digest(
      `${count(turnedBad.length, noun)} in trouble`,
      turnedBad.map((each) => [`🔴 The ${noun} `, bold(each), ` is in trouble. ${verbatim(clip(each.why, 300))}`]),
      '`/astra health` says what to do.',
    ),
    ...digest(
      `${count(recovered.length, noun)} recovered`,
      recovered.map((each) => [
        `🟢 The ${noun} `,
        bold(each),
        ' has recovered, and has been healthy for five minutes.',
      ]),
    ),
  ];
  return { state, news };
}

/** One message for any number of lines, or none for none. */
export function digest(summary: string, lines: Line[], ...after: Line[]): Message[] {
  const more = lines.length > MOST_LINES ? [`And ${lines.length - MOST_LINES} more.`] : [];
  return lines.length > 0 ? [message(summary, [paragraph(...lines.slice(0, MOST_LINES), ...more, ...after)])] : [];
}
