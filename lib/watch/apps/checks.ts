import { ago } from '../../amounts.ts';
import type { App, License, Mirror } from '../../astra/app-resources.ts';
import { appCondition, qualifiedName } from '../../astra/apps.ts';
import { licensedUntil } from '../../astra/licenses.ts';
import { isBehind, isUnhealthy, lastTransferOf } from '../../astra/mirrors.ts';
import { type Mishap, overdue, type Protection } from '../../astra/protection.ts';
import { DAY, formatDay } from '../../time.ts';
import { clip } from '../../words.ts';
import type { Alert, Check } from './alert.ts';

const LICENCE_DAYS = [0, 1, 7, 30];

const about = (app: App, detail = ''): Alert => ({ appId: app.id, name: clip(qualifiedName(app), 130), detail });

export function stateCheck(app: App): Check {
  const kind = 'unavailable';
  if (appCondition(app) !== 'bad') return { ...about(app), kind, verdict: app.state === 'ready' ? 'well' : 'unknown' };
  const detail = clip(app.stateDetails.join(' '), 120) || `Its state is ${app.state}.`;
  return { ...about(app, detail), kind, verdict: 'bad', cause: '' };
}

export function backupChecks(app: App, protection: Protection, isShort: boolean): Check[] {
  const mishap = (kind: 'failed' | 'hook', found: Mishap | undefined): Check =>
    found
      ? {
          ...about(app, found.why || 'Astra gave no reason.'),
          ...(kind === 'failed' && { bucket: found.bucketId }),
          kind,
          verdict: 'bad',
          cause: String(found.at),
          since: found.at,
        }
      : { ...about(app), kind, verdict: 'well' };
  return [
    mishap('failed', protection.failure),
    mishap('hook', protection.doubt),
    overdueCheck(app, protection, isShort),
  ];
}

function overdueCheck(app: App, protection: Protection, isShort: boolean): Check {
  const kind = 'overdue';
  const { readAt, failure, busySince, cadences } = protection;
  const late = overdue(protection, readAt);
  if (!late)
    return { ...about(app, cadences.length > 0 ? '' : 'It has no backup schedule now.'), kind, verdict: 'well' };
  // A schedule that still runs is slow, or fails, and a failure has an alert of its own.
  const tried = Math.max(failure?.at ?? 0, busySince ?? 0);
  const isRunning = !overdue({ ...protection, cadences: cadences.map((each) => ({ ...each, last: tried })) }, readAt);
  if (isShort || isRunning) return { ...about(app), kind, verdict: 'unknown' };
  const detail = late.last
    ? `Its schedule last completed a backup ${ago(late.last)}.`
    : 'Its schedule has no completed backup.';
  return { ...about(app, detail), kind, verdict: 'bad', cause: String(late.since), since: late.since };
}

/** Without Astra's reasons, which can name the other end. Its lag is not judged until its schedules have been read. */
export function mirrorCheck(source: App, mirror: Mirror | undefined, protection: Protection | undefined): Check {
  const kind = 'replication';
  if (!mirror) return { ...about(source, 'It is no longer the source of a replication.'), kind, verdict: 'well' };
  if (mirror.state === 'failedOver') return { ...about(source, 'It has failed over.'), kind, verdict: 'well' };
  const last = lastTransferOf(mirror);
  const lag = Number.isNaN(last) ? 'Astra reports no transfer.' : `The last transfer ended ${ago(last)}.`;
  const isSick = isUnhealthy(mirror) && mirror.healthState !== 'indeterminate';
  if (isSick)
    return { ...about(source, `Its health is ${mirror.healthState}. ${lag}`), kind, verdict: 'bad', cause: '' };
  if (!protection) return { ...about(source), kind, verdict: 'unknown' };
  const period = protection.transferPeriod;
  if (isBehind(mirror, period))
    return { ...about(source, lag), kind, verdict: 'bad', cause: '', since: last + 2 * (period ?? 0) };
  const isWell = mirror.state === 'established' && !isUnhealthy(mirror);
  return { ...about(source, lag), kind, verdict: isWell ? 'well' : 'unknown' };
}

export function licenceChecks(licenses: readonly License[]): Check[] {
  if (licenses.length === 0) return [];
  const until = licensedUntil(licenses) ?? Infinity;
  const passed = LICENCE_DAYS.find((days) => until - Date.now() <= days * DAY);
  const detail = until === Infinity ? '' : `It ${passed === 0 ? 'ended' : 'ends'} on ${formatDay(until)}.`;
  const check = { kind: 'licence', appId: '', name: "Astra's license", detail } as const;
  return [passed === undefined ? { ...check, verdict: 'well' } : { ...check, verdict: 'bad', cause: String(passed) }];
}
