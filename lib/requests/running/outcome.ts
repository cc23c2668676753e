import { clip, count } from '../../words.ts';
import type { Part } from '../change.ts';
import type { Entry, Journal, Request, Result } from '../request.ts';
import type { Run } from '../step.ts';
import { countsOf, partsEnded, worstOf } from './batch-store.ts';
import { isCommitted } from './run-step.ts';

const LONGEST_BATCH_NOTE = 400;

/** How a part ended, once it has no step left to do or to undo. */
export function closeJournal({ name, steps }: Part, journal: Journal, run: Run): { journal: Journal; result: Result } {
  const { failure } = journal;
  const entries = journal.steps.map((entry, index) => ({ ...entry, step: steps[index] }));
  if (!failure) {
    const handover = entries.find(({ step, status }) => step?.handsOver && status === 'done')?.step?.handsOver?.(run);
    return { journal, result: { name, outcome: 'done', handover } };
  }

  const committed = isCommitted(steps, journal);
  const kept = entries.flatMap(({ status, note }) => (status === 'kept' && note) || []);
  if (!committed && !entries.some(({ status }) => status === 'stuck' || status === 'unproven')) {
    const undone = journal.steps.map(
      (entry): Entry => (['done', 'unknown'].includes(entry.status) ? { title: entry.title, status: 'undone' } : entry),
    );
    return {
      journal: { ...journal, steps: undone },
      result: { name, outcome: 'undone', note: [failure, ...kept].join(' ') },
    };
  }

  const left = entries.flatMap(({ step, title: act, status }) => {
    const title = act.includes(name) ? act : `${act} (${name})`;
    if (status === 'unproven')
      return `Look in Astra whether someone else did this, and if not, undo it there: ${title}.`;
    if (!committed) return ['done', 'unknown', 'stuck'].includes(status) && step?.mend ? step.mend : [];
    if (status === 'unknown') return `Look in Astra whether this happened: ${title}.`;
    return status === 'failed' || status === 'todo'
      ? (!step?.look && step?.mend) || `Still to do in Astra: ${title}.`
      : [];
  });
  return {
    journal,
    result: { name, outcome: 'stuck', note: [...left.reverse(), ...kept, `The cause: ${failure}`].join(' ') },
  };
}

/** A batch succeeds if any of its parts did, since each part stands alone, unless it was stopped on its way. */
export function finalState(request: Request): 'succeeded' | 'rolled-back' | 'needs-attention' {
  const { done, stuck } = countsOf(request);
  if (stuck > 0 || (done > 0 && request.halted)) return 'needs-attention';
  return done > 0 ? 'succeeded' : 'rolled-back';
}

export function tally(request: Request): string {
  const { done, undone, stuck } = countsOf(request);
  const parts = request.summary.parts ?? 0;
  const notBegun = request.halted ? parts - partsEnded(request) : 0;
  return [
    `${done} of ${count(parts, 'row')} done`,
    undone > 0 && `${undone} failed`,
    stuck > 0 && `${stuck} left half done`,
    notBegun > 0 && `${notBegun} not begun`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Why a request failed and what is left, or nothing. */
export function failureOf(request: Request): string {
  const { results, journal, summary } = request;
  if (results.length === 0) return journal.failure ?? '';
  if (summary.parts === undefined) return results[0]?.note ?? '';
  const { undone, stuck } = countsOf(request);
  const shown = worstOf(request);
  const more = undone + stuck - shown.length;
  return [
    haltOf(request),
    ...shown.map(({ name, note = '' }) => `${name}: ${clip(note, LONGEST_BATCH_NOTE)}`),
    more > 0 && `And ${more} more, in the result file.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function haltOf(request: Request): string {
  if (!request.halted || countsOf(request).done === 0) return '';
  return `It was stopped: ${request.halted} Look in Astra at the rows that were done, which stay. The result file lists them.`;
}

/** The audit trail's account of a request's writes. A batch's rows are added to it on its way there. */
export function outcomeDetail(request: Request): string {
  const { results, journal, summary, halted } = request;
  if (results.length === 0) return `Nothing was written. ${journal.failure}`;
  if (summary.parts !== undefined) return `${tally(request)}.${halted ? ` ${halted}` : ''}`;
  return `${journal.steps.map(({ title, status }) => `${title}: ${status}`).join('; ')}. ${failureOf(request)}`.trim();
}
