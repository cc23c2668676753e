import * as z from 'zod';
import type { Schedule } from '../../astra/app-resources.ts';
import { findApp } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { isFinished, listAllCopies } from '../../astra/copies.ts';
import { keepsInWords, takesBackups } from '../../astra/schedules.ts';
import { selectOne } from '../../astra/select.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { picker } from '../../requests/forms/fields.ts';
import { deletes } from '../../requests/step.ts';
import { clip, count } from '../../words.ts';
import { UTC, whenItRuns } from './local-time.ts';
import { AppTarget, appFacts, appField, appLock, reachOf, readApp, targetOf } from './target.ts';

const schedulesOf = (astra: AstraReader, appId: string): Promise<Schedule[]> =>
  astra.list('schedules', { within: ['apps', appId] });

const isLastForBackups = (schedule: Schedule, all: Schedule[]): boolean =>
  takesBackups(schedule) && all.filter(takesBackups).length === 1;

export const scheduleRemove = defineChange({
  name: 'schedule remove',
  title: 'Remove a schedule',
  summary: "Stop one of an app's schedules",
  mayAsk: 'member',
  needs: 'member',
  approvals: 1,
  byNamespace: 'decide',
  fields: z.object({
    app: appField(),
    schedule: picker('Schedule', {
      noun: 'schedule',
      after: 'app',
      ordered: true,
      choices: async ({ astra, parent, zone = UTC }) =>
        (parent ? await schedulesOf(astra, parent) : [])
          .filter(({ replicate }) => !replicate)
          .sort((a, b) => b.metadata.creationTimestamp.localeCompare(a.metadata.creationTimestamp))
          .map((each) => ({
            label: `${clip(each.name, 36)} · ${whenItRuns(each, zone)}`,
            value: each.id,
            alias: each.name,
          })),
    }),
  }),
  schema: z.object({
    app: AppTarget,
    id: z.string(),
    name: z.string(),
    when: z.string(),
    keeps: z.string(),
    isLast: z.boolean(),
    backups: z.number(),
    snapshots: z.number(),
  }),
  async plan(input, { astra, person }) {
    const app = await findApp(astra, input.app);
    const [all, copies] = await Promise.all([schedulesOf(astra, app.id), listAllCopies(astra, app.id)]);
    const found = selectOne(all, input.schedule, `schedule of ${app.name} called`, ({ name }) => name);
    const taken = copies.filter((copy) => copy.scheduleID === found.id && isFinished(copy));
    const about = {
      when: whenItRuns(found, person.zone ?? UTC),
      keeps: keepsInWords(found),
      isLast: isLastForBackups(found, all),
      backups: taken.filter(({ kind }) => kind === 'backup').length,
      snapshots: taken.filter(({ kind }) => kind === 'snapshot').length,
    };
    return { app: targetOf(app), id: found.id, name: found.name, ...about };
  },
  async check({ app, id, name, keeps, isLast }, { astra }) {
    await readApp(astra, app);
    const all = await schedulesOf(astra, app.id);
    const now = all.find((each) => each.id === id);
    if (!now) throw new Refusal(`The schedule ${name} is no longer in Astra.`);
    if (now.replicate) throw new Refusal(`${name} drives the replication of ${app.name}, and goes only with that.`);
    if (keepsInWords(now) !== keeps || (!isLast && isLastForBackups(now, all)))
      throw new Refusal(`The schedules of ${app.name} have changed since this was asked for. Ask again.`);
  },
  describe: ({ app, name, when, keeps, isLast, backups, snapshots }) => ({
    title: `Remove the schedule ${name} of ${app.name}`,
    target: app.name,
    facts: [...appFacts(app), ['When', when], ['Keeps', keeps]],
    warnings: [
      isLast && `This is the only schedule that backs ${app.name} up.`,
      `It now has ${count(backups, 'backup')} and ${count(snapshots, 'snapshot')}. Astra does not say whether they outlive it.`,
    ],
    locks: [appLock(app, 'schedules')],
    reach: reachOf(app),
  }),
  steps: ({ app, id, name }) => [deletes('schedules', id, { title: `Delete the schedule ${name}` }, ['apps', app.id])],
});
