import * as z from 'zod';
import { clip } from '../words.ts';
import type { Schedule } from './app-resources.ts';
import type { AstraClient } from './client.ts';
import { type AppCopy, copyReasons, isDoubtful, isFinished, isSound, isUnderWay, listCopies } from './copies.ts';
import { AstraError } from './errors.ts';
import { transferPeriodOf } from './mirrors.ts';
import { periodOf, takesBackups } from './schedules.ts';

const Mishap = z.object({ at: z.number(), why: z.string(), bucketId: z.string() });
export type Mishap = z.infer<typeof Mishap>;

/** A schedule that takes backups. It has done so since `from`, and its newest completed one was taken at `last`. */
const Cadence = z.object({ id: z.string(), period: z.number().optional(), from: z.number(), last: z.number() });
type Cadence = z.infer<typeof Cadence>;

/** What one app's backups, snapshots and schedules come to, small enough to keep for every app. */
export const Protection = z.object({
  readAt: z.number(),
  /** When the newest sound backup was taken. */
  soundAt: z.number().optional(),
  completed: z.number(),
  /** When the newest backup that is still under way began. */
  busySince: z.number().optional(),
  /** The newest backup that failed, until a later one completes. */
  failure: Mishap.optional(),
  /** The newest backup whose hook failed, until a later one is sound. */
  doubt: Mishap.optional(),
  /** The best of its snapshots. They are read only where there is no sound backup. */
  snapshots: z.enum(['sound', 'doubtful']).optional(),
  cadences: z.array(Cadence),
  /** Why its other schedules take no backups. */
  idle: z.enum(['keeps-none', 'off']).optional(),
  transferPeriod: z.number().optional(),
});
export type Protection = z.infer<typeof Protection>;

/** Two calls, or three. Throws unless every list was read whole. */
export async function readProtection(client: AstraClient, appId: string, earlier?: Protection): Promise<Protection> {
  const readAt = Date.now();
  // A client of its own counts only this app's unreadable items.
  const astra = client.watchedBy((send) => send());
  const [backups, all] = await Promise.all([
    listCopies(astra, 'backup', appId),
    astra.list('schedules', { within: ['apps', appId] }),
  ]);
  const sound = backups.find(isSound);
  const snapshots = sound ? [] : await listCopies(astra, 'snapshot', appId);
  if (astra.unreadable.size > 0) throw new AstraError('not-api', 'Astra listed a copy or a schedule with no id.');

  const completed = backups.filter(isFinished);
  const failed = backups.find(({ state }) => state === 'failed');
  const idle = all.filter((each) => !each.replicate && !takesBackups(each));
  return {
    readAt,
    soundAt: sound && timeOf(sound),
    completed: completed.length,
    busySince: backups.find(isUnderWay)?.at || undefined,
    failure: standing(failed, earlier?.failure, completed[0]),
    doubt: standing(backups.find(isDoubtful), earlier?.doubt, sound),
    snapshots: snapshots.some(isSound) ? 'sound' : snapshots.some(isDoubtful) ? 'doubtful' : undefined,
    cadences: all.filter(takesBackups).map((schedule) => cadenceOf(schedule, completed, earlier, readAt)),
    idle: idle.some(({ enabled }) => enabled) ? 'keeps-none' : idle.length > 0 ? 'off' : undefined,
    transferPeriod: transferPeriodOf(all),
  };
}

/** Since when a schedule has been a whole period late, if one is by `time`. */
export function overdue({ cadences }: Protection, time: number): { since: number; last: number } | undefined {
  return cadences
    .map(({ period = Infinity, from, last }) => ({ since: Math.max(from, last) + 2 * period, last }))
    .filter(({ since }) => since < time)
    .sort((a, b) => a.since - b.since)[0];
}

function timeOf(copy: AppCopy | undefined): number {
  return copy?.at || 0;
}

/** Deleting a bad backup fixes nothing, so what was known of it is kept. */
function standing(bad: AppCopy | undefined, known: Mishap | undefined, good: AppCopy | undefined): Mishap | undefined {
  const found = bad && { at: timeOf(bad), why: clip(copyReasons(bad).join(' '), 120), bucketId: bad.bucketID };
  const mishap = found && found.at >= (known?.at ?? 0) ? found : known;
  return mishap && (!good || mishap.at > timeOf(good)) ? mishap : undefined;
}

function cadenceOf(schedule: Schedule, completed: AppCopy[], earlier: Protection | undefined, now: number): Cadence {
  const { id, metadata } = schedule;
  const created = Date.parse(metadata.creationTimestamp) || now;
  // One that was off at the last reading owes nothing for the time before it.
  const from = earlier?.cadences.find((each) => each.id === id)?.from ?? Math.max(created, earlier?.readAt ?? 0);
  // Where Astra does not say which schedule took a backup, any backup counts.
  const own = completed.some(({ scheduleID }) => scheduleID)
    ? completed.find(({ scheduleID }) => scheduleID === id)
    : completed[0];
  return { id, period: periodOf(schedule), from, last: timeOf(own) };
}
