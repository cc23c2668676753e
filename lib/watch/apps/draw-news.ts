import { ALERT_ACTION } from '../../slack/answer.ts';
import { actions, button, type Line, paragraph } from '../../slack/blocks.ts';
import { type Message, message } from '../../slack/message.ts';
import type { Link } from '../../slack/report.ts';
import { verbatim } from '../../slash-command.ts';
import { figure, firstFew } from '../../words.ts';
import type { Alert, AlertKind, News } from './alert.ts';

const MOST_LINES = 10;

type Wording = {
  /** What is said of one app and of several, when it starts and when it clears. */
  started: [one: string, several: string];
  cleared: [one: string, several: string];
  /** The next step for one app, and where to look for several. */
  next(id: string): Link[];
  overview: Link;
};

const COVERAGE = { label: 'Coverage', command: 'coverage' };
const REPLICATIONS = { label: 'Replications', command: 'replications' };
const LICENCES = { label: 'Licenses', command: 'licenses' };
const open = (id: string): Link => ({ label: 'Open the app', command: `app ${id}` });
const backUp = (id: string): Link => ({ label: 'Back up now', command: `backup create ${id}` });

const WORDINGS: Record<AlertKind, Wording> = {
  failed: {
    started: ['had a backup fail', 'had a backup fail'],
    cleared: ['has been backed up again', 'have been backed up again'],
    next: (id) => [backUp(id), { label: 'Backups', command: `backups ${id}` }],
    overview: COVERAGE,
  },
  hook: {
    started: ['has a doubtful backup, whose hook failed', 'have a doubtful backup, whose hook failed'],
    cleared: ['has a good backup again', 'have a good backup again'],
    next: (id) => [{ label: 'Hooks', command: `hooks ${id}` }, backUp(id)],
    overview: COVERAGE,
  },
  overdue: {
    started: ['is overdue for a backup', 'are overdue for a backup'],
    cleared: ['is no longer overdue', 'are no longer overdue'],
    next: (id) => [backUp(id), { label: 'Schedules', command: `schedules ${id}` }],
    overview: COVERAGE,
  },
  unavailable: {
    started: ['is unavailable', 'are unavailable'],
    cleared: ['is ready again', 'are ready again'],
    next: (id) => [open(id), { label: 'Health', command: 'health' }],
    overview: { label: 'Apps', command: 'apps' },
  },
  replication: {
    started: ['has replication that is unhealthy or behind', 'have replication that is unhealthy or behind'],
    cleared: ['has no more trouble with replication', 'have no more trouble with replication'],
    next: (id) => [REPLICATIONS, { label: 'Fail over', command: `replication failover ${id}` }],
    overview: REPLICATIONS,
  },
  licence: {
    started: ['needs renewing, since without one Astra stops all backups', ''],
    cleared: ['has been renewed', ''],
    next: () => [LICENCES],
    overview: LICENCES,
  },
};

/** One message for any number of apps. */
export function drawNews({ kind, turn, alerts }: Pick<News, 'kind' | 'turn' | 'alerts'>): Message {
  const { next, overview, [turn]: words } = WORDINGS[kind];
  const mark = turn === 'cleared' ? '🟢' : kind === 'hook' || kind === 'licence' ? '🟡' : '🔴';
  const only = alerts.length === 1 ? alerts[0] : undefined;
  const lines: Line[] = only
    ? [[`${mark} `, { bold: only.name }, ` ${words[0]}${onBuckets(alerts)}.`, detailOf(only)]]
    : [
        [`${mark} `, { bold: `${figure(alerts.length)} apps` }, ` ${words[1]}${onBuckets(alerts)}.`],
        ...alerts.slice(0, MOST_LINES).map((alert): Line => ['• ', { bold: alert.name }, detailOf(alert)]),
        ...(alerts.length > MOST_LINES ? [`And ${figure(alerts.length - MOST_LINES)} more.`] : []),
      ];
  const forOne = only && (turn === 'started' ? next(only.appId) : only.appId && [open(only.appId)]);
  const links = forOne || [overview, ...(onBuckets(alerts) ? [{ label: 'Buckets', command: 'buckets' }] : [])];
  const buttons = links.map(({ label, command }, index) => button(label, `${ALERT_ACTION}:${index}`, command));
  return message('', [paragraph(...lines), ...actions(buttons)]);
}

function detailOf({ detail }: Alert): string {
  return verbatim(detail && ` ${detail}`);
}

function onBuckets(alerts: Alert[]): string {
  const names = [...new Set(alerts.flatMap(({ bucket }) => bucket || []))];
  return names.length > 0 ? `, on the bucket${names.length > 1 ? 's' : ''} ${verbatim(firstFew(names, 3))}` : '';
}
