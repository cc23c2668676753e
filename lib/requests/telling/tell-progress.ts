import { type AuditEntry, appendAudit } from '../../audit/trail.ts';
import { idFrom } from '../../jobs.ts';
import { ignoring } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { linkButtons } from '../../slack/answer.ts';
import { actions, type Inline, type Line, paragraph } from '../../slack/blocks.ts';
import { channelFix } from '../../slack/channel-fix.ts';
import { isLasting, isUndeliverable, SlackError } from '../../slack/errors.ts';
import { exportRows } from '../../slack/export.ts';
import { message, say } from '../../slack/message.ts';
import { worded } from '../../slash-command.ts';
import type { Description, Planned } from '../change.ts';
import { inWords } from '../deciding/summary.ts';
import { standInOf } from '../passwords/hand-over.ts';
import { isFinal, type Request } from '../request.ts';
import { allResults, partsEnded } from '../running/batch-store.ts';
import type { Lease } from '../running/lease.ts';
import { tally } from '../running/outcome.ts';
import { approvalCard, asRequesterSees, failureBlocks, requesterCard, STATE_MARKS, standing } from './draw-cards.ts';
import { announce } from './post-once.ts';
import { hasRoomForProgress, withoutNotes } from './ration-progress.ts';

/** The detail of these is the app's own account. That of the others is what a person wrote. */
const RAN: AuditEntry['outcome'][] = ['succeeded', 'rolled-back', 'needs-attention'];

/** Each of these tells one thing about a request if it has not been told, and may be called again after any failure. */

export async function tellAudit(
  { table, config }: Services,
  lease: Lease,
  { details = [], listing = [] }: Description,
): Promise<void> {
  const { events, told } = lease.request;
  if (told.events === events.length) return;
  // What grows with a batch is not in the request's own item.
  const rowsOf = async ({ outcome }: AuditEntry): Promise<string[]> => {
    const { summary, state } = lease.request;
    if (outcome === 'requested') return summary.unlisted ? listing : [];
    if (outcome !== state || !isFinal(lease.request)) return [];
    const results = summary.parts === undefined ? [] : await allResults(table, lease.request);
    // A request that was stored without `unlisted` has neither of these in its first entry.
    const untold = summary.unlisted === undefined ? [...inWords({ facts: details, warnings: [] }), ...listing] : [];
    return [...results.map((result) => `${result.name}: ${result.outcome}`), ...untold];
  };
  for (const event of events.slice(told.events)) {
    const detail = RAN.includes(event.outcome) ? worded(event.detail, config.SLASH_COMMAND) : event.detail;
    await appendAudit(table, { ...event, detail: `${detail} ${(await rowsOf(event)).join('; ')}`.trim() });
  }
  await lease.note({ events: events.length });
}

export async function showCard(services: Services, lease: Lease, which: 'card' | 'dm'): Promise<void> {
  const { slack, config } = services;
  const { request } = lease;
  const draw = which === 'card' ? approvalCard : requesterCard;
  const content = draw(request);
  const digest = idFrom(JSON.stringify(content));
  const posted = request.told[which];
  if (posted?.digest === digest) return;
  const hasNotes = request.journal.steps.some(({ note }) => note !== undefined);
  const shape = hasNotes ? idFrom(JSON.stringify(draw(withoutNotes(request)))) : digest;
  const drawn = { digest, shape, at: Date.now() };
  if (posted) {
    const isProgress = request.state === 'running' && posted.shape === drawn.shape;
    if (isProgress && !(await hasRoomForProgress(services.table, digest + which, posted.at ?? 0))) return;
    // A card that someone deleted, or whose channel is gone, cannot be brought up to date.
    await slack.update(posted, content).catch(ignoring(isLasting));
    return lease.note({ [which]: { ...posted, ...drawn } });
  }
  if (which === 'dm' && request.told.unreachable) return;
  // The requester's outcome says all that a first card would say now.
  // An approval card may be in the channel unnoted, if its reply was lost, and must not have the last word there.
  if (isFinal(request) && which === 'dm') return;
  try {
    const place = await slack.post(which === 'card' ? config.APPROVALS_CHANNEL : request.requester.slackId, content);
    await lease.note({ [which]: { ...place, ...drawn } });
  } catch (error) {
    if (which === 'dm' && isUndeliverable(error, request.requester.slackId)) return lease.note({ unreachable: true });
    if (which === 'card' && request.state === 'pending' && error instanceof SlackError && !error.retryAfter)
      await tellCardFailed(services, request, error);
    if (request.state === 'pending' || !isLasting(error)) throw error;
  }
}

function tellCardFailed(services: Services, { id, requester, summary }: Request, error: SlackError): Promise<void> {
  const fix = error.transient ? '' : ` ${channelFix(error, 'APPROVALS_CHANNEL')}`;
  const line = [
    '⚠️ The approval card for ',
    { bold: summary.title },
    ' could not be posted in ',
    { channel: services.config.APPROVALS_CHANNEL },
    ` (${error.code}).${fix} The request stands and the app keeps trying. Meanwhile an approver can find it with \`/astra requests\`.`,
  ];
  return announce(services, `no-card/${id}`, requester.slackId, say(line));
}

export async function tellOutcome(services: Services, lease: Lease, description: Description): Promise<void> {
  const request = asRequesterSees(lease.request);
  const { id, state, summary, requester, told, journal } = request;
  if (!isFinal(request) || told.outcome) return;
  const notes = summary.parts === undefined ? journal.steps.flatMap(({ note }) => note ?? []) : [];
  const afterwards =
    state === 'succeeded'
      ? [...notes, ...passwordLines(lease.request), ...(description.afterwards ? [description.afterwards] : [])]
      : notes.filter(() => state === 'needs-attention');
  const blocks = [
    paragraph([`${STATE_MARKS[state]} `, { bold: summary.title }], standing(request)),
    ...failureBlocks(request),
    ...(afterwards.length > 0 ? [paragraph(...afterwards)] : []),
    ...actions(linkButtons(request.offers ?? [])),
  ];
  await announce(services, `outcome/${id}`, requester.slackId, message(`${summary.title}: ${state}`, blocks));
  await lease.note({ outcome: true });
}

function passwordLines(request: Request): Line[] {
  const handovers = request.results.flatMap(({ handover }) => handover ?? []);
  const [only] = handovers;
  const standIn: Inline = { user: standInOf(request) };
  const filed = request.filed?.handovers ?? 0;
  if (filed === 0 && (!only || only.to === '')) return [];
  if (only?.to === request.requester.slackId && request.summary.requesterFacts) return [];
  if (filed > 0 || handovers.length > 1 || !only?.to)
    return [['Each password goes to its user by DM, or to ', standIn, ' for anyone who is not in this workspace.']];
  return [
    only.to === standInOf(request)
      ? ['The password went to ', standIn, ' by DM, to pass on.']
      : ['The password went to ', { user: only.to }, ' by DM.'],
  ];
}

export async function tellResultFile(
  { slack, table, log, config }: Services,
  lease: Lease,
  { parts, description: { skipped = [] } }: Planned,
): Promise<void> {
  const { request } = lease;
  if (!isFinal(request) || request.told.file || request.summary.parts === undefined || request.results.length === 0)
    return;
  const words = { done: 'done', undone: 'failed', stuck: 'needs attention' };
  const rows = [
    ...(await allResults(table, request)).map(({ name, outcome, note = '' }) => ({
      name,
      result: words[outcome],
      note,
    })),
    ...parts.slice(partsEnded(request)).map(({ name }) => ({ name, result: 'not begun', note: request.halted ?? '' })),
    ...skipped.map(({ name, note }) => ({ name, result: 'skipped', note })),
  ];
  const file = {
    name: `result-${request.id}.csv`,
    content: exportRows(
      'csv',
      ['name', 'result', 'note'],
      rows.map((row) => ({ ...row, note: worded(row.note, config.SLASH_COMMAND) })),
    ),
    comment: `${tally(request)}.`,
  };
  await slack.sendFile(request.requester.slackId, file).catch((error) => {
    if (!isLasting(error)) throw error;
    log.error('A result file could not be sent. The audit trail has its rows.', { error: error.message });
  });
  await lease.note({ file: true });
}
