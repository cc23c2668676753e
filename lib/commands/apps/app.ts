import { ago, formatBytes } from '../../amounts.ts';
import type { App } from '../../astra/app-resources.ts';
import { appCondition, findApp, namespacesOf } from '../../astra/apps.ts';
import { type AppCopy, isDoubtful, isFinished, isSound, listCopies } from '../../astra/copies.ts';
import { keepsInWords, takesBackups } from '../../astra/schedules.ts';
import { type Condition, worstFirst } from '../../condition.ts';
import type { Line } from '../../slack/blocks.ts';
import { type Link, MARKS } from '../../slack/report.ts';
import { formatTime } from '../../time.ts';
import { count } from '../../words.ts';
import { defineQuery, ifAllowed, requireWords } from '../query.ts';
import { backupStrip } from './backup-strip.ts';
import { UTC, whenItRuns } from './local-time.ts';

export const app = defineQuery({
  name: 'app',
  argument: '<name>',
  summary: 'Whether one app could be recovered, and from when',
  role: 'viewer',
  async answer(context) {
    const { astra, person } = context;
    const zone = person.zone ?? UTC;
    const found = await findApp(astra, requireWords(context, 'app <name>'));
    const [backups, snapshots, all] = await Promise.all([
      listCopies(astra, 'backup', found.id),
      listCopies(astra, 'snapshot', found.id),
      astra.list('schedules', { within: ['apps', found.id] }),
    ]);
    const schedules = all.filter(({ replicate }) => !replicate);
    const inWords = schedules.map(
      (each) => `${whenItRuns(each, zone)}, keeping ${keepsInWords(each)}${each.enabled ? '' : ' (turned off)'}`,
    );
    const [condition, verdict] = verdictOn(found, backups, snapshots);
    const [backup, snapshot] = [backups.find(isSound), snapshots.find(isSound)];
    const { strip, legend } = backupStrip(backups, zone);
    const isUnscheduled = !schedules.some(takesBackups) && !found.replicationSourceAppID;
    const worst = [condition, appCondition({ ...found, protectionState: isUnscheduled ? 'none' : 'protected' })].sort(
      worstFirst,
    )[0];
    return {
      title: `${MARKS[worst ?? condition]} ${found.name}`,
      lead: [`${MARKS[condition]} `, { bold: verdict }],
      facts: [
        [
          'Runs in',
          `${namespacesOf(found).join(', ')} on ${found.clusterName || 'a cluster that Astra does not name'}`,
        ],
        ['State', [found.state, ...found.stateDetails].join('. ')],
        ['Newest good backup', described(backup)],
        ['Newest good snapshot', described(snapshot)],
        ['Newest backup', backups[0] === backup ? '' : troubleOf(backups[0])],
        ['Schedule', inWords.join('; ') || 'none'],
        [
          'Kept',
          `${count(backups.filter(isFinished).length, 'backup')} and ${count(snapshots.filter(isFinished).length, 'snapshot')}`,
        ],
      ],
      sections: [{ heading: 'Backups of the last two weeks, today last', lines: [strip, legend] }],
      data: [
        {
          name: found.name,
          cluster: found.clusterName,
          namespaces: namespacesOf(found).join(', '),
          state: found.state,
          protectionState: found.protectionState,
          newestSoundBackup: backup?.name ?? '',
          newestSoundBackupTaken: backup ? formatTime(backup.at) : '',
          newestSoundSnapshot: snapshot?.name ?? '',
          schedules: schedules.map((each) => whenItRuns(each, UTC)).join('; '),
          id: found.id,
        },
      ],
      links: linksFor(found, backup, [...backups, ...snapshots].some(isFinished), isUnscheduled).flatMap(
        (link) => ifAllowed(link, context) ?? [],
      ),
    };
  },
});

function verdictOn(found: App, backups: AppCopy[], snapshots: AppCopy[]): [Condition, string] {
  const [sound, doubtful, snapshot] = [backups.find(isSound), backups.find(isDoubtful), snapshots.find(isFinished)];
  if (sound)
    return [
      'good',
      `It can be recovered from a backup taken ${ago(sound.at) || 'at a time that Astra does not give'}.`,
    ];
  if (found.replicationSourceAppID) return ['idle', 'It is the standby of a replicated app.'];
  if (doubtful)
    return ['warn', `It has only doubtful backups, whose hooks failed. The newest was taken ${ago(doubtful.at)}.`];
  if (!snapshot) return ['bad', 'It could not be recovered: it has no backup and no snapshot.'];
  const doubt = isDoubtful(snapshot) ? ', and is doubtful' : '';
  return [
    'warn',
    `It has only snapshots, which are lost with their cluster. The newest was taken ${ago(snapshot.at)}${doubt}.`,
  ];
}

function described(copy: AppCopy | undefined): Line {
  return copy ? [copy.name, ago(copy.at), formatBytes(copy.totalBytes)].filter(Boolean).join(' · ') : 'none';
}

function troubleOf(copy: AppCopy | undefined): Line {
  return copy ? `${copy.name} · ${ago(copy.at)} · ${isDoubtful(copy) ? 'doubtful: a hook failed' : copy.state}` : '';
}

function linksFor(
  { id, state, replicationSourceAppID }: App,
  backup: AppCopy | undefined,
  hasCopy: boolean,
  isUnscheduled: boolean,
): Link[] {
  const isSource = !replicationSourceAppID;
  const isReady = state === 'ready' && isSource;
  return [
    isReady && { label: 'Back up', command: `backup create ${id}` },
    isReady && { label: 'Take a snapshot', command: `snapshot create ${id}` },
    isSource && hasCopy && { label: 'Restore', command: `app restore app=${id}${backup ? ` from=${backup.id}` : ''}` },
    isSource && (isReady || hasCopy) && { label: 'Clone', command: `app clone ${id}` },
    isUnscheduled && { label: 'Add a schedule', command: `schedule add ${id}` },
    { label: 'Backups', command: `backups ${id}` },
    { label: 'Snapshots', command: `snapshots ${id}` },
    { label: 'Schedules', command: `schedules ${id}` },
  ].flatMap((link) => link || []);
}
