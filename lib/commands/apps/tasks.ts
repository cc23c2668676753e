import { ago } from '../../amounts.ts';
import type { Task } from '../../astra/app-resources.ts';
import { appIdsOf, listApps, qualifiedName } from '../../astra/apps.ts';
import type { Condition } from '../../condition.ts';
import { formatTime } from '../../time.ts';
import { defineList } from '../query.ts';

const CONDITIONS: Record<string, Condition> = {
  failed: 'bad',
  completed: 'good',
  cancelled: 'idle',
  notStarted: 'busy',
  running: 'busy',
  cancelling: 'busy',
};

const startOf = ({ startTime, metadata }: Task): number => Date.parse(startTime || metadata.creationTimestamp);

export const tasks = defineList({
  name: 'tasks',
  summary: 'What Astra is working on, and what it did in the last day',
  example: 'state=failed',
  role: 'viewer',
  noun: 'task',
  async fetch({ astra }) {
    const [found, apps] = await Promise.all([astra.list('tasks'), listApps(astra)]);
    const byId = new Map(apps.map((app) => [app.id, app]));
    return found
      .filter(({ parentTaskID }) => !parentTaskID)
      .map((task) => ({ ...task, app: [task.resourceID, ...appIdsOf(task)].flatMap((id) => byId.get(id) ?? [])[0] }))
      .sort((a, b) => (startOf(b) || 0) - (startOf(a) || 0));
  },
  columns: {
    task: (task) => task.summary || task.name,
    app: (task) => task.app?.name ?? '',
    state: (task) => task.state,
    done: ({ percentDone }) => (percentDone === undefined ? '' : `${Math.floor(percentDone)}%`),
    age: (task) => ago(startOf(task)),
    reason: (task) => task.stateDetails.join(' '),
  },
  more: {
    cluster: (task) => task.app?.clusterName ?? '',
    started: (task) => formatTime(startOf(task)),
    ended: (task) => formatTime(task.endTime),
    description: (task) => task.description,
    id: (task) => task.id,
  },
  condition: ({ state }) => CONDITIONS[state] ?? 'warn',
  order: 'trouble',
  opens: 'app',
  open: ({ app }) => app && { label: qualifiedName(app), command: `app ${app.id}` },
});
