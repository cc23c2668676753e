import type { Button } from '@slack/web-api';
import { anyoneWith } from '../../access/roles.ts';
import { linkButtons } from '../../slack/answer.ts';
import {
  actions,
  type Block,
  button,
  context,
  type Fact,
  facts,
  type Inline,
  type Line,
  paragraph,
} from '../../slack/blocks.ts';
import { type Message, message } from '../../slack/message.ts';
import { bar } from '../../slack/report.ts';
import { verbatim } from '../../slash-command.ts';
import { clip, count } from '../../words.ts';
import { ACTIONS } from '../forms/metadata.ts';
import {
  approvalsOf,
  type Copy,
  type Entry,
  expiresAt,
  isCancellable,
  isFinal,
  type Request,
  type State,
  type StepStatus,
} from '../request.ts';
import { partsEnded } from '../running/batch-store.ts';
import { failureOf, tally } from '../running/outcome.ts';

export const STATE_MARKS: Record<State, string> = {
  pending: '🟡',
  approved: '🔵',
  running: '🔵',
  succeeded: '✅',
  'rolled-back': '↩️',
  'needs-attention': '🚨',
  denied: '⛔',
  cancelled: '🚫',
  expired: '⌛',
};

const NEVER_RAN: State[] = ['denied', 'cancelled', 'expired'];

const STEP_MARKS: Record<StepStatus, string> = {
  todo: '▫️',
  doing: '⏳',
  done: '✅',
  skipped: '➖',
  failed: '❌',
  unknown: '❓',
  unproven: '❓',
  undone: '↩️',
  kept: '📌',
  stuck: '🚨',
};

/** Everything on a card is cut to size here, so that no update can outgrow Slack's limits and leave old buttons up. */
const LONGEST = { title: 200, fact: 300, note: 300, failure: 2400, facts: 20 };

export function approvalCard(request: Request): Message {
  return card(request, decisionButtons(request));
}

export function requesterCard(request: Request): Message {
  return card(asRequesterSees(request), isCancellable(request) ? [cancelButton(request)] : []);
}

/** The request without what its requester may not know. */
export function asRequesterSees(request: Request): Request {
  const { summary, journal, state } = request;
  if (!summary.requesterFacts) return request;
  const hasFailed = state === 'rolled-back' || state === 'needs-attention';
  const failure = hasFailed ? 'An Astra admin can see why, on the approval card.' : journal.failure;
  // Why a step was skipped is news for them, such as that Astra mails an invitation instead of a password.
  return {
    ...request,
    summary: { ...summary, facts: summary.requesterFacts, warnings: [] },
    journal: { ...journal, steps: journal.steps.filter(({ status }) => status === 'skipped'), doubtUntil: 0, failure },
    results: [],
  };
}

/** The card as an approver gets it by DM. Once decided it has no buttons, and leaves the progress to the channel. */
export function approverCard(request: Request, why: Copy['why'], channel: string): Message {
  const { state, summary, requester } = request;
  if (state === 'pending') {
    const lead: Line =
      why === 'named'
        ? [{ user: requester.slackId }, ' asks you to decide this.']
        : '⏰ This is still waiting, and you may decide it.';
    return card(request, decisionButtons(request), lead);
  }
  const wasApproved = !NEVER_RAN.includes(state);
  const lines = wasApproved
    ? [...approvalLines(request), ['Its card in ', { channel }, ' shows how it goes.']]
    : [standing(request)];
  return message(`${summary.title}: ${wasApproved ? 'approved' : state}`, [
    paragraph(
      [`${STATE_MARKS[wasApproved ? 'approved' : state]} `, { bold: clip(summary.title, LONGEST.title) }],
      ...lines,
    ),
    footer(request),
  ]);
}

export function decisionButtons(request: Request): Button[] {
  const { id, state, summary } = request;
  if (state !== 'pending') return [];
  const review = button('Review', ACTIONS.review, id, 'primary');
  return summary.destructive || !showsAll(request) ? [review] : [review, button('Approve', ACTIONS.approve, id)];
}

/** Whether a card holds every value that the change sets, none of them cut. Only then is one click enough. */
export function showsAll({ summary, journal }: Request): boolean {
  const { title, facts: all, warnings, parts, unlisted = parts !== undefined } = summary;
  return (
    !unlisted &&
    title.length <= LONGEST.title &&
    all.length <= LONGEST.facts &&
    all.every(([, value]) => typeof value !== 'string' || value.length <= LONGEST.fact) &&
    warnings.every((warning) => warning.length <= LONGEST.note) &&
    // Well inside a message's size, past which blocks are left out.
    JSON.stringify([all, warnings, journal.steps.map((step) => step.title)]).length <= 5000
  );
}

export function cancelButton({ id }: Request): Button {
  return button('Cancel request', ACTIONS.cancel, id);
}

/** `whole` is for the approval modal, where nothing is cut. */
export function requestFacts(request: Request, whole = false): Fact[] {
  const { requester, reason, summary, state } = request;
  const cut = ([label, value]: Fact): Fact => [label, typeof value === 'string' ? clip(value, LONGEST.fact) : value];
  const all: Fact[] = [
    ['Asked by', [{ user: requester.slackId }, ` (${requester.email})`]],
    ...(whole ? summary.facts : summary.facts.slice(0, LONGEST.facts).map(cut)),
    ['Not all of it fits here', whole || state !== 'pending' || showsAll(request) ? '' : 'Review shows the rest.'],
    ['Reason', reason],
  ];
  return all.filter(([, value]) => value.length > 0);
}

export function warningBlocks({ summary }: Request, longest = LONGEST.note): Block[] {
  const warnings = [...(summary.destructive ? ['This is a destructive change.'] : []), ...summary.warnings];
  return warnings.length > 0 ? [paragraph(...warnings.map((warning) => `⚠️ ${clip(warning, longest)}`))] : [];
}

/** Where the request stands, in a sentence. */
export function standing(request: Request): Line {
  const { state, stakes, approvalsNeeded, decisions, journal, results, summary } = request;
  const batch = summary.parts !== undefined && results.length > 0 ? ` ${tally(request)}.` : '';
  switch (state) {
    case 'pending': {
      const missing = approvalsNeeded - approvalsOf(request).length;
      return [
        { bold: `Waiting for ${count(missing, 'approval')}` },
        ` from ${anyoneWith(stakes.needs)}${stakes.team ? ' whose role covers these namespaces' : ''}. Expires `,
        { time: expiresAt(request) },
        '.',
      ];
    }
    case 'approved':
    case 'running':
      if (request.stopping) return [{ bold: 'Stopping.' }];
      return [
        { bold: journal.failure && summary.parts === undefined ? 'A step failed. Undoing the others.' : 'Running.' },
        batch,
      ];
    case 'succeeded':
      return [{ bold: 'Done.' }, batch];
    case 'rolled-back':
      if (request.stopping) return [{ bold: 'Cancelled.' }];
      return [
        {
          bold: journal.steps.some(({ status }) => status === 'kept')
            ? 'Failed.'
            : 'Failed. Nothing was changed in Astra.',
        },
        batch,
      ];
    case 'needs-attention':
      return [
        {
          bold: `Needs attention: it ${request.halted && batch ? 'was stopped on its way' : 'could be neither finished nor undone'}.`,
        },
        batch,
      ];
    case 'denied':
      return [
        { bold: 'Denied' },
        ' by ',
        { user: decisions.at(-1)?.slackId ?? '' },
        commented(decisions.at(-1)?.comment),
      ];
    case 'cancelled':
      return [{ bold: 'Cancelled' }, ' by the person who asked.'];
    case 'expired':
      return [{ bold: 'Expired:' }, ' nobody decided within 24 hours.'];
  }
}

export function failureBlocks(request: Request): Block[] {
  const failure = isFinal(request) ? failureOf(request) : '';
  return failure ? [paragraph(clip(failure, LONGEST.failure))] : [];
}

function card(request: Request, buttons: Button[], lead?: Line): Message {
  const { state, summary } = request;
  return message(`${summary.title}: ${state}`, [
    ...(lead ? [paragraph(lead)] : []),
    paragraph([`${STATE_MARKS[state]} `, { bold: clip(summary.title, LONGEST.title) }]),
    facts(requestFacts(request)),
    // Where nobody approves, the warnings are for the requester, who has not seen them yet.
    ...(state === 'pending' || request.approvalsNeeded === 0 ? warningBlocks(request) : []),
    ...progress(request),
    paragraph(...approvalLines(request), standing(request)),
    ...failureBlocks(request),
    ...actions([...buttons, ...linkButtons(request.offers ?? [])]),
    footer(request),
  ]);
}

function approvalLines(request: Request): Inline[][] {
  return approvalsOf(request).map(({ slackId, comment }) => ['Approved by ', { user: slackId }, commented(comment)]);
}

function footer({ command, id }: Request): Block {
  return context(`\`/astra ${command}\` · request ${id}`);
}

function progress(request: Request): Block[] {
  const { state, summary, journal, checked } = request;
  const ended = partsEnded(request);
  if (NEVER_RAN.includes(state) || (journal.steps.length === 0 && !summary.parts)) return [];
  if (summary.parts === undefined) return [paragraph(...journal.steps.map(stepLine), ...doubtLines(request))];
  return checked ? [paragraph(`${bar(ended, summary.parts)} ${ended} of ${summary.parts}`)] : [];
}

function doubtLines({ state, journal: { doubtUntil = 0 } }: Request): Line[] {
  if (state !== 'running' || doubtUntil <= Date.now()) return [];
  return [
    ['Astra may still apply that, so the app watches for it until ', { time: doubtUntil }, ' before it goes on.'],
  ];
}

function stepLine({ title, status, note }: Entry): Line {
  return `${STEP_MARKS[status]} ${verbatim(clip(title, 200))}${status === 'undone' ? ' (undone)' : ''}${note ? ` · ${clip(note.replace(/\s+/g, ' '), LONGEST.note)}` : ''}`;
}

function commented(comment = ''): string {
  return comment ? `: “${verbatim(clip(comment.replace(/\s+/g, ' '), 500))}”` : '.';
}
