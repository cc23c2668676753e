import * as z from 'zod';
import type { Schedule } from '../../astra/app-resources.ts';
import { findApp } from '../../astra/apps.ts';
import { keepsInWords, shifted, type Timing } from '../../astra/schedules.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { choice, complain, line, text } from '../../requests/forms/fields.ts';
import { creates } from '../../requests/step.ts';
import { BucketChoice, bucketField, chooseBucket, requireBucket } from './bucket-field.ts';
import { inBothZones, readClock, readMinute, readMonthDay, readWeekday, UTC } from './local-time.ts';
import { generatedName } from './names.ts';
import { readNeighbours } from './neighbours.ts';
import { requireNoStandby } from './readiness.ts';
import { AppTarget, appFacts, appField, appLock, reachOf, readApp, targetOf } from './target.ts';

const RANGE = 'Enter a whole number from 0 to 59.';
const Retention = line(4)
  .regex(/^\d+$/, RANGE)
  .transform(Number)
  .refine((amount) => amount <= 59, RANGE);

const fields = z.object({
  app: appField(),
  granularity: choice('How often', ['hourly', 'daily', 'weekly', 'monthly'], { initial: 'daily' }),
  time: text('Time', line(20), {
    placeholder: '02:00',
    hint: 'In your own time zone. 02:00, if this is empty. For an hourly one, the minute.',
  }).optional(),
  day: text('Day', line(20), { hint: 'For a weekly one, such as Sunday. For a monthly one, 1 to 31.' }).optional(),
  snapshots: text('Snapshots to keep', Retention, { initial: '3' }),
  backups: text('Backups to keep', Retention, { initial: '7' }),
  bucket: bucketField(),
});
type Input = z.infer<typeof fields>;

const number = z.number().optional();

export const scheduleAdd = defineChange({
  name: 'schedule add',
  title: 'Add a schedule',
  summary: 'Have Astra take snapshots and backups of an app regularly',
  example: 'shop granularity=daily time=02:00 snapshots=2 backups=7',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  byNamespace: 'decide',
  fields: fields.superRefine((input, context) => {
    const timing = localTiming(input);
    if (Array.isArray(timing)) complain(context, ...timing);
    if (input.snapshots + input.backups === 0)
      complain(context, 'backups', 'Keep at least one snapshot or one backup.');
    if (input.bucket && input.backups === 0)
      complain(context, 'bucket', 'A bucket is for backups, and this keeps none.');
  }),
  schema: z.object({
    app: AppTarget,
    name: z.string(),
    utc: z.object({ granularity: z.string(), minute: number, hour: number, dayOfWeek: number, dayOfMonth: number }),
    zone: z.object({ name: z.string(), minutes: z.number() }),
    snapshotRetention: z.number(),
    backupRetention: z.number(),
    bucket: BucketChoice,
    isShared: z.boolean(),
  }),
  async plan(input, { astra, services, person: { zone = UTC }, requestId }) {
    const [app, bucket] = await Promise.all([findApp(astra, input.app), chooseBucket(astra, input.bucket)]);
    const local = localTiming(input);
    if (Array.isArray(local)) throw new Refusal(local[1]);
    const utc = shifted(local, -zone.minutes);
    if (utc.dayOfMonth === 0 || utc.dayOfMonth === 32)
      throw new Refusal(
        `Astra keeps schedules in UTC, where that time in ${zone.name} falls in another month. Choose another day or time.`,
      );
    const { inside, beyond } = await readNeighbours(services.astra, app);
    const kept = { snapshotRetention: input.snapshots, backupRetention: input.backups };
    return {
      app: targetOf(app),
      name: generatedName(input.granularity, requestId),
      utc,
      zone,
      ...kept,
      bucket,
      isShared: inside.length + beyond.length > 0,
    };
  },
  async check({ app, utc, backupRetention, bucket }, { astra }) {
    requireNoStandby(await readApp(astra, app));
    const [schedules] = await Promise.all([
      astra.list('schedules', { within: ['apps', app.id] }),
      backupRetention > 0 && requireBucket(astra, bucket),
    ]);
    const twin = schedules.find((each) => each.enabled && runsAt(each, utc));
    if (twin)
      throw new Refusal(
        `${app.name} already has a schedule for those times, ${twin.name}. Remove it first, or choose another time.`,
      );
  },
  describe: ({ app, utc, zone, bucket, isShared, ...kept }) => ({
    title: `Add ${utc.granularity === 'hourly' ? 'an' : 'a'} ${utc.granularity} schedule to ${app.name}`,
    target: app.name,
    facts: [
      ...appFacts(app),
      ['When', inBothZones(utc, zone)],
      ['Keeps', keepsInWords(kept)],
      ['Bucket', kept.backupRetention > 0 ? (bucket?.name ?? 'the default') : ''],
    ],
    warnings: [
      kept.backupRetention === 0 && 'It keeps no backups, and snapshots are lost with their cluster.',
      (utc.dayOfMonth ?? 0) > 28 && 'Astra may skip the months that do not have that day.',
      isShared && 'Another app shares its namespaces. If that one has a schedule too, keep their times apart.',
    ],
    locks: [appLock(app, 'schedules')],
    reach: reachOf(app),
    afterwards: `It runs ${inBothZones(utc, zone)}.${zone.name === 'UTC' ? '' : ' Astra keeps UTC, so your own time for it moves when the clocks change.'}`,
  }),
  steps: ({ app, name, utc: { granularity, ...times }, snapshotRetention, backupRetention, bucket }) => [
    creates('schedules', {
      title: 'Create the schedule',
      as: 'schedule',
      within: ['apps', app.id],
      body: () => ({
        name,
        granularity,
        enabled: 'true',
        ...Object.fromEntries(Object.entries(times).map(([field, value]) => [field, String(value)])),
        snapshotRetention: String(snapshotRetention),
        backupRetention: String(backupRetention),
        ...(bucket && { bucketID: bucket.id }),
      }),
      // Deleting it again could take along the copies that it has made by then.
      irreversible: true,
      renamed: true,
      matches: (each) =>
        runsAt(each, { granularity, ...times }) &&
        each.backupRetention === backupRetention &&
        each.snapshotRetention === snapshotRetention,
    }),
  ],
});

/** The timing as typed, or the field that is wrong and why. */
function localTiming({ granularity, time, day }: Input): Timing | [field: string, problem: string] {
  if (day && (granularity === 'hourly' || granularity === 'daily'))
    return ['day', 'A day is for a weekly or monthly schedule. Clear it.'];
  if (granularity === 'hourly') {
    const minute = readMinute(time ?? '0');
    return minute === undefined ? ['time', 'Enter the minute of the hour, from 0 to 59.'] : { granularity, minute };
  }
  const clock = readClock(time ?? '02:00');
  if (!clock) return ['time', 'Enter a time of day, such as 02:00 or 9:30 pm.'];
  if (granularity === 'daily') return { granularity, ...clock };
  const [dayOfWeek, dayOfMonth] = [readWeekday(day ?? ''), readMonthDay(day ?? '')];
  if (granularity === 'weekly')
    return dayOfWeek === undefined
      ? ['day', 'Name a day of the week, such as Sunday.']
      : { granularity, ...clock, dayOfWeek };
  return dayOfMonth === undefined
    ? ['day', 'Enter a day of the month, from 1 to 31.']
    : { granularity, ...clock, dayOfMonth };
}

function runsAt(schedule: Schedule, timing: Timing): boolean {
  return JSON.stringify(shifted(schedule, 0)) === JSON.stringify(shifted(timing, 0));
}
