import { findApp } from '../../astra/apps.ts';
import { namer } from '../../astra/clusters.ts';
import { takesBackups } from '../../astra/schedules.ts';
import { defineList, requireWords, yesNo } from '../query.ts';
import { UTC, whenItRuns } from './local-time.ts';

export const schedules = defineList({
  name: 'schedules',
  argument: '<app>',
  summary: "When an app's snapshots and backups are taken, and how many are kept",
  role: 'viewer',
  noun: 'schedule',
  async fetch(context) {
    const { astra, person } = context;
    const app = await findApp(astra, requireWords(context, 'schedules <app>'));
    context.entitle(`Schedules of ${app.name}`);
    const [found, buckets] = await Promise.all([
      astra.list('schedules', { within: ['apps', app.id] }),
      astra.list('buckets'),
    ]);
    const bucketName = namer(buckets, ({ name }) => name);
    return found.map((each) => ({
      ...each,
      appId: app.id,
      when: whenItRuns(each, person.zone ?? UTC),
      bucket: bucketName(each.bucketID),
    }));
  },
  columns: {
    name: (schedule) => schedule.name,
    when: (schedule) => `${schedule.when}${schedule.replicate ? ', for replication' : ''}`,
    backups: (schedule) => schedule.backupRetention ?? 0,
    snapshots: (schedule) => schedule.snapshotRetention ?? 0,
    enabled: (schedule) => yesNo(schedule.enabled),
  },
  more: {
    granularity: (schedule) => schedule.granularity,
    utc: (schedule) => whenItRuns(schedule, UTC),
    bucket: (schedule) => schedule.bucket,
    id: (schedule) => schedule.id,
  },
  condition: (schedule) =>
    !schedule.enabled ? 'warn' : takesBackups(schedule) || schedule.replicate ? 'good' : 'idle',
  offer: ({ name, id, appId, replicate }) =>
    replicate ? undefined : { label: `Remove ${name}`, command: `schedule remove app=${appId} schedule=${id}` },
});
