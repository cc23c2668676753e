import type { Condition } from '../../condition.ts';
import { formatTime } from '../../time.ts';
import { defineList } from '../query.ts';

const CONDITIONS: Record<string, Condition> = { critical: 'bad', warning: 'warn', cleared: 'good' };

export const notifications = defineList({
  name: 'notifications',
  summary: "Astra's notifications, the most severe first",
  example: 'severity=critical',
  role: 'viewer',
  noun: 'notification',
  fetch: async ({ astra }) =>
    (await astra.list('notifications')).sort((a, b) => (b.sequenceCount ?? 0) - (a.sequenceCount ?? 0)),
  columns: {
    summary: (notification) => notification.summary,
    severity: (notification) => notification.severity,
    time: (notification) => formatTime(notification.eventTime),
    description: (notification) => notification.description,
  },
  more: {
    correctiveAction: (notification) => notification.correctiveAction,
    source: (notification) => notification.source,
    id: (notification) => notification.id,
  },
  condition: ({ severity }) => CONDITIONS[severity] ?? 'idle',
  order: 'trouble',
});
