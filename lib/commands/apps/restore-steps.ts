import type { App, Task } from '../../astra/app-resources.ts';
import { appIdsOf } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { isUnderWay, listAllCopies } from '../../astra/copies.ts';
import { Refusal } from '../../refusal.ts';
import { AT_MOST_ONCE_MS, LONG_WORK_MS, type Made, NotYet, type Run, type Step } from '../../requests/step.ts';
import { bar } from '../../slack/report.ts';
import { MINUTE } from '../../time.ts';
import type { CopyTarget } from './copy-fields.ts';
import type { AppTarget } from './target.ts';

/** A write that landed late may have yet to show, while someone else's restore of a moment before already does. */
const SHOWS_WITHIN_MS = 3 * MINUTE;

/**
 * An app still reads `ready` for a while after a restore is sent, and keeps the id of its last restore's copy for good.
 * So a restore has begun only once the app is seen `restoring`, or has a task for it that it did not have before.
 */
export function restoreSteps(target: AppTarget, from: CopyTarget): [Step, Step] {
  const field = from.kind === 'backup' ? 'backupID' : 'snapshotID';
  const mend = `Look at \`/astra app ${target.id}\` and \`/astra tasks\`, and at the app's own data, before you ask for another restore.`;
  const namesAnother = (app: App): boolean => Boolean(app.backupID || app.snapshotID) && app[field] !== from.id;

  async function observe(
    { astra, made }: Run,
    isNew: (task: Task) => boolean,
  ): Promise<{ app: App; task?: Task; seen: Made }> {
    // The task first: an app that is `ready` after its task has completed is ready for good.
    const tasks = await restoreTasks(astra, target.id);
    const known = tasks.find((each) => (made.task ? each.id === made.task : isNew(each)));
    const task = known && made.unanswered ? latestSince(known, tasks) : known;
    const app = await astra.get('apps', target.id);
    if (!app) throw new Refusal(`The app ${target.name} is no longer in Astra.`);
    return {
      app,
      task,
      seen: { ...((task || app.state === 'restoring') && { begun: 'yes' }), ...(task && { task: task.id }) },
    };
  }

  const send: Step = {
    title: `Overwrite ${target.name} from the ${from.kind} ${from.name}`,
    irreversible: true,
    atMostOnce: true,
    cancellable: true,
    patienceMs: LONG_WORK_MS,
    survey: async ({ astra }) => (await restoreTasks(astra, target.id)).map(({ id }) => id),
    async look(run) {
      if (!run.sent) return undefined;
      const { app, seen } = await observe(run, (task) => !run.wasThere(task));
      return seen.begun && !namesAnother(app) ? { made: { ...seen, unanswered: 'yes' } } : undefined;
    },
    async act({ astra }) {
      const [copies, earlier] = await Promise.all([listAllCopies(astra, target.id), restoreTasks(astra, target.id)]);
      const busy = copies.find(isUnderWay);
      if (busy) throw new NotYet(`The ${busy.kind} ${busy.name} is still being taken.`);
      await astra.restoreApp(target.id, { [field]: from.id });
      return { made: { earlierTasks: earlier.map(({ id }) => id).join() } };
    },
  };

  const follow: Step = {
    title: 'Wait until it is restored',
    patienceMs: LONG_WORK_MS,
    mend,
    async act(run) {
      const earlier = run.made.earlierTasks?.split(',');
      const { app, task, seen } = await observe(run, ({ id }) => earlier !== undefined && !earlier.includes(id));
      if (!(run.made.begun || seen.begun)) {
        if (run.waitedMs < AT_MOST_ONCE_MS)
          throw new NotYet('Astra has taken it, and has yet to begin.', {}, 'closely');
        throw new Refusal('Astra took the restore, and showed no sign of it for ten minutes. It was not sent again.');
      }
      if (run.made.unanswered && run.waitedMs < SHOWS_WITHIN_MS)
        throw new NotYet('Astra gave no answer, so the app is making sure that it follows the right restore.', seen);
      const isUnfinished = task !== undefined && task.state !== 'completed';
      const hasFailed = task
        ? ['failed', 'cancelled'].includes(task.state) || (!isUnfinished && app.state === 'failed')
        : app.state === 'failed';
      if (hasFailed) {
        const reasons = [...new Set([...app.stateDetails, ...(task?.stateDetails ?? [])])].join(' ');
        throw new Refusal(
          `The restore failed, and ${target.name} may be left part restored: ${reasons || 'Astra gave no reason.'}`,
        );
      }
      if (app.state === 'ready' && !isUnfinished) {
        if (!namesAnother(app)) return {};
        throw new Refusal(
          `Astra now names another copy as the source of ${target.name}, so another restore may have replaced this one.`,
        );
      }
      const percent = isUnfinished ? task.percentDone : undefined;
      throw new NotYet(
        percent === undefined
          ? `It is ${app.state === 'ready' ? 'about to begin' : app.state}.`
          : `${bar(percent, 100)} ${Math.floor(percent)}%`,
        seen,
      );
    },
  };
  return [send, follow];
}

/** Of a task and those that began after it, one that is still going, or else the last. */
function latestSince(first: Task, tasks: Task[]): Task {
  const startOf = ({ startTime, metadata }: Task): number => Date.parse(startTime || metadata.creationTimestamp);
  const since = tasks.filter((task) => startOf(task) >= startOf(first)).sort((a, b) => startOf(b) - startOf(a));
  return since.find(({ state }) => !['completed', 'failed', 'cancelled'].includes(state)) ?? since[0] ?? first;
}

/** No source names a restore's task. It is taken to be any of the app's own that is not plainly about something else. */
async function restoreTasks(astra: AstraReader, appId: string): Promise<Task[]> {
  return (await astra.list('tasks', { where: ['resourceID', 'eq', appId] })).filter(
    (task) =>
      !task.parentTaskID &&
      appIdsOf(task).every((id) => id === appId) &&
      (/restor/i.test(task.name + task.summary) ||
        !/backup|snap|clon|mirror|replic|hook|discover|manag/i.test(task.name + task.summary)),
  );
}
