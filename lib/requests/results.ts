import { clip, count } from '../words.ts';
import type { Part } from './change.ts';
import type { Entry, Journal, Request, Result } from './request.ts';
import { isCommitted } from './run-step.ts';
import type { Run } from './step.ts';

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
  if (!committed && !entries.some(({ status }) => status === 'stuck')) {
    const undone = journal.steps.map(
      (entry): Entry => (['done', 'unknown'].includes(entry.status) ? { title: entry.title, status: 'undone' } : entry),
    );
    const kept = entries.flatMap(({ status, note }) => (status === 'kept' && note) || []);
    return {
      journal: { ...journal, steps: undone },
      result: { name, outcome: 'undone', note: [failure, ...kept].join(' ') },
    };
  }

  const left = entries.flatMap(({ step, title, status }) => {
    if (!committed) return ['done', 'unknown', 'stuck'].includes(status) && step?.mend ? step.mend : [];
    if (status === 'unknown') return `Look in Astra whether this happened: ${title}.`;
    return status === 'failed' || status === 'todo'
      ? (!step?.look && step?.mend) || `Still to do in Astra: ${title}.`
      : [];
  });
  return { journal, result: { name, outcome: 'stuck', note: [...left.reverse(), `The cause: ${failure}`].join(' ') } };
}

/** A batch succeeds if any of its parts did, since each part stands alone. */
export function finalState(results: readonly Result[]): 'succeeded' | 'rolled-back' | 'needs-attention' {
  if (results.some(({ outcome }) => outcome === 'stuck')) return 'needs-attention';
  return results.some(({ outcome }) => outcome === 'done') ? 'succeeded' : 'rolled-back';
}

export function tally({ results, summary }: Request): string {
  const number = (outcome: Result['outcome']): number => results.filter((result) => result.outcome === outcome).length;
  return [
    `${number('done')} of ${count(summary.parts ?? 0, 'row')} done`,
    number('undone') > 0 && `${number('undone')} failed`,
    number('stuck') > 0 && `${number('stuck')} left half done`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Why a request failed and what is left, or nothing. */
export function failureOf({ results, journal, summary }: Request): string {
  if (results.length === 0) return journal.failure ?? '';
  if (summary.parts === undefined) return results[0]?.note ?? '';
  const failed = results
    .filter(({ outcome }) => outcome !== 'done')
    .sort((a, b) => Number(b.outcome === 'stuck') - Number(a.outcome === 'stuck'));
  const lines = failed.slice(0, 5).map(({ name, note = '' }) => `${name}: ${clip(note, LONGEST_BATCH_NOTE)}`);
  return [...lines, ...(failed.length > 5 ? [`And ${failed.length - 5} more, in the result file.`] : [])].join('\n');
}

/** The audit trail's account of every write that a request made. */
export function outcomeDetail(request: Request): string {
  const { results, journal, summary } = request;
  if (results.length === 0) return `Nothing was written. ${journal.failure}`;
  if (summary.parts !== undefined)
    return `${tally(request)}. ${results.map(({ name, outcome }) => `${name}: ${outcome}`).join('; ')}`;
  return `${journal.steps.map(({ title, status }) => `${title}: ${status}`).join('; ')}. ${failureOf(request)}`.trim();
}
