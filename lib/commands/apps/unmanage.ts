import * as z from 'zod';
import { findApp } from '../../astra/apps.ts';
import { type AppCopy, isUnderWay, listAllCopies, listCopies } from '../../astra/copies.ts';
import { listMirrors } from '../../astra/mirrors.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { type Loss, Marks, marksOf } from '../../requests/deciding/losses.ts';
import { deletes } from '../../requests/step.ts';
import { count } from '../../words.ts';
import { awaitsRemoval } from './copy-steps.ts';
import { requireIdle } from './readiness.ts';
import { AppTarget, appFacts, appField, reachOf, readApp, targetOf, wholeAppLocks } from './target.ts';

const Plan = z.object({
  app: AppTarget,
  backups: z.number(),
  snapshots: z.number(),
  schedules: z.number(),
  marks: Marks,
});

/** A schedule replaces its copies as it goes, so only the others are told apart one by one. */
const unscheduled = (copies: AppCopy[]): AppCopy[] => copies.filter(({ scheduleID }) => !scheduleID);

export const appUnmanage = defineChange({
  name: 'app unmanage',
  title: 'Unmanage an app',
  summary: 'Stop protecting an app and delete all its snapshots and backups. The app itself keeps running',
  mayAsk: 'member',
  needs: 'admin',
  approvals: 1,
  destructive: true,
  byNamespace: 'ask',
  fields: z.object({ app: appField() }),
  schema: Plan,
  async plan(input, { astra }) {
    const app = await findApp(astra, input.app);
    const [copies, schedules] = await Promise.all([
      listAllCopies(astra, app.id),
      astra.list('schedules', { within: ['apps', app.id] }),
    ]);
    const backups = copies.filter(({ kind }) => kind === 'backup').length;
    return {
      app: targetOf(app),
      backups,
      snapshots: copies.length - backups,
      schedules: schedules.length,
      marks: marksOf(unscheduled(copies)),
    };
  },
  async check({ app }, { astra }) {
    const now = await readApp(astra, app);
    requireIdle(now);
    const [copies, mirrors] = await Promise.all([listAllCopies(astra, app.id), listMirrors(astra, app.id)]);
    if (mirrors.length > 0) throw new Refusal(`${app.name} is replicated. Its replication has to be removed first.`);
    const busy = copies.find(isUnderWay);
    if (busy) throw new Refusal(`The ${busy.kind} ${busy.name} is still being taken. Ask again once it has finished.`);
  },
  losses: lossesOf,
  describe: ({ app, backups, snapshots, schedules }) => ({
    title: `Unmanage the app ${app.name}`,
    target: app.name,
    facts: [
      ...appFacts(app),
      [
        'What is erased',
        `${count(backups, 'backup')}, ${count(snapshots, 'snapshot')} and ${count(schedules, 'schedule')}`,
      ],
    ],
    warnings: ['The app keeps running, but nothing of it can be restored afterwards.'],
    locks: wholeAppLocks(app),
    reach: reachOf(app),
  }),
  steps: ({ app }) => [
    deletes('apps', app.id, { title: `Delete ${app.name} from Astra, with its copies and schedules` }),
    awaitsRemoval(({ astra }) => astra.get('apps', app.id)),
  ],
});

function lossesOf({ app, backups, snapshots, schedules, marks }: z.infer<typeof Plan>): Loss[] {
  return [
    { noun: 'backup', shown: backups, now: (astra) => listCopies(astra, 'backup', app.id) },
    { noun: 'snapshot', shown: snapshots, now: (astra) => listCopies(astra, 'snapshot', app.id) },
    { noun: 'schedule', shown: schedules, now: (astra) => astra.list('schedules', { within: ['apps', app.id] }) },
    { noun: 'copy', shown: Infinity, marks, now: async (astra) => unscheduled(await listAllCopies(astra, app.id)) },
  ];
}
