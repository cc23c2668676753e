import { ago } from '../../amounts.ts';
import { namespacesOf } from '../../astra/apps.ts';
import { lastTransferOf, mirrorCondition, mirrorReasons, transferPeriodOf } from '../../astra/mirrors.ts';
import { readEach } from '../../astra/read-each.ts';
import { formatDuration, formatTime } from '../../time.ts';
import { defineList } from '../query.ts';
import { endsOf, listReplications } from './target.ts';

export const replications = defineList({
  name: 'replications',
  summary: 'Which apps have a standby, and how old its data is',
  example: 'state=established',
  role: 'viewer',
  noun: 'replication',
  async fetch({ astra }) {
    return readEach((await listReplications(astra)).all, async (each) => {
      const { mirror, source } = each;
      const everyMs = source && transferPeriodOf(await astra.list('schedules', { within: ['apps', source.id] }));
      // Someone who sees only the standby cannot be told when a transfer is due.
      const periodMs = source ? everyMs : Infinity;
      const isUnscheduled = !periodMs && mirror.state === 'established';
      const condition = mirrorCondition(mirror, periodMs);
      return {
        ...each,
        app: endsOf(each)[0],
        everyMs,
        condition: isUnscheduled && condition === 'good' ? 'warn' : condition,
        reasons: [...mirrorReasons(mirror, periodMs), ...(isUnscheduled ? ['No schedule drives its transfers.'] : [])],
      };
    });
  },
  columns: {
    app: ({ app }) => app?.name ?? '',
    from: ({ from }) => from,
    to: ({ to }) => to,
    state: ({ mirror }) => mirror.state,
    lastTransfer: ({ mirror }) => ago(lastTransferOf(mirror)),
    every: ({ everyMs }) => (everyMs ? formatDuration(everyMs) : ''),
    reason: ({ reasons }) => reasons.join(' '),
  },
  more: {
    healthState: ({ mirror }) => mirror.healthState,
    transferState: ({ mirror }) => mirror.transferState,
    transferred: ({ mirror }) => formatTime(lastTransferOf(mirror)),
    sourceNamespaces: ({ source }) => (source ? namespacesOf(source).join(', ') : ''),
    destinationNamespaces: ({ destination }) => (destination ? namespacesOf(destination).join(', ') : ''),
    id: ({ mirror }) => mirror.id,
  },
  condition: ({ condition }) => condition,
  opens: 'app',
  open: ({ app }) => app && { label: `${app.name} on ${app.clusterName}`, command: `app ${app.id}` },
  offer({ mirror: { state }, source, destination, to }) {
    if (!source || !destination) return undefined;
    if (state === 'failedOver')
      return { label: `Resync ${source.name}`, command: `replication resync ${destination.id}` };
    return state === 'established'
      ? { label: `Fail ${source.name} over to ${to}`, command: `replication failover ${destination.id}` }
      : undefined;
  },
});
