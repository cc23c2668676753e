import { AstraError } from '../astra/errors.ts';
import { messageOf, Outage, Refusal } from '../refusal.ts';
import { backOff, MINUTE } from '../time.ts';
import { clip } from '../words.ts';
import type { Entry, Journal, StepStatus } from './request.ts';
import { type Done, NotYet, type Run, type Step } from './step.ts';

/** About two minutes of trying, after which undoing is kinder than waiting. */
const ATTEMPTS = 6;
/** About half an hour, for when giving up would leave something half done. */
const LAST_RESORT_ATTEMPTS = 20;
/** Only reached when the step itself keeps killing its worker. */
const CRASH_ATTEMPTS = 30;
const INTERRUPTED = 'The step was interrupted every time it was tried.';
export const LONGEST_PAUSE_SECONDS = 120;
/** Steps set their own, shorter, limits. This one makes sure that every chain of messages ends. */
const LONGEST_WAIT_MS = 30 * MINUTE;

/** The journal after one attempt, and how long to pause before the next. */
export type Attempt = { journal: Journal; pauseSeconds?: number };

/** Anything that is not a verdict may pass: an outage, the table, Slack. */
export function isTransient(error: unknown): boolean {
  return error instanceof AstraError ? error.transient : error instanceof Outage || !(error instanceof Refusal);
}

export function explain(error: unknown): string {
  const text = error instanceof Refusal ? error.message : `The app failed: ${clip(messageOf(error), 200)}.`;
  return text.replace(/ Try again in a minute\.( If it lasts.*)?$/, '');
}

export function isCommitted(steps: readonly Step[], journal: Journal): boolean {
  return steps.some(
    (step, index) => step.irreversible && ['done', 'unknown'].includes(journal.steps[index]?.status ?? ''),
  );
}

type Circumstances = {
  /** An irreversible step is done. */
  committed: boolean;
  /** Throws unless the request may still begin. Given while it has written nothing. */
  recheck?: (() => Promise<unknown>) | undefined;
};

/** One attempt at a step. The journal already counts it. */
export async function attemptStep(
  step: Step,
  index: number,
  journal: Journal,
  run: Run,
  { committed, recheck }: Circumstances,
): Promise<Attempt> {
  const { attempts } = journal;
  const allowed = committed ? LAST_RESORT_ATTEMPTS : ATTEMPTS;
  const finish = ({ made, note }: Done = {}): Attempt => ({
    journal: settled({ ...journal, made: { ...journal.made, ...made } }, index, 'done', note),
  });
  const fail = (status: 'failed' | 'unknown', why: string): Attempt => ({
    journal: { ...settled(journal, index, status), failure: why },
  });

  const skipped = step.skip?.(run);
  if (skipped) return { journal: settled(journal, index, 'skipped', skipped) };

  if (attempts > CRASH_ATTEMPTS) return fail('unknown', INTERRUPTED);

  // While this is true, an earlier attempt may have written.
  let unsure = attempts > 1 && step.look !== undefined;
  try {
    const found = unsure ? await step.look?.(run) : undefined;
    if (found) return finish(found);
    unsure = false;
    if (step.look && attempts > allowed) return fail('failed', journal.steps[index]?.note ?? INTERRUPTED);
    try {
      if (attempts > 1) await recheck?.();
      return finish(await step.act(run));
    } catch (error) {
      if (!step.look || error instanceof NotYet || (attempts === 1 && !isTransient(error))) throw error;
      unsure = true;
      if (isTransient(error)) throw error;
      // A refusal now may be Astra's answer to an earlier attempt that landed late.
      const late = await step.look(run);
      if (late) return finish(late);
      unsure = false;
      throw error;
    }
  } catch (error) {
    if (error instanceof NotYet && run.waitedMs < LONGEST_WAIT_MS) return waiting(journal, index, error, run.waitedMs);
    const patience = unsure || !step.look ? LAST_RESORT_ATTEMPTS + (committed ? ATTEMPTS : 0) : allowed;
    if (isTransient(error) && !(error instanceof NotYet) && attempts < patience) return retrying(journal, index, error);
    return fail(unsure ? 'unknown' : 'failed', explain(error));
  }
}

/** One attempt at undoing a step, which happens only if the step's own effect is found. */
export async function attemptUndo(step: Step, index: number, journal: Journal, run: Run): Promise<Attempt> {
  try {
    if (journal.attempts > CRASH_ATTEMPTS) throw new Refusal(INTERRUPTED);
    const found = await step.look?.(run);
    const result = found && (await step.undo?.({ ...run, ...knowing({ ...run.made, ...found.made }) }));
    return { journal: settled(journal, index, result ? 'kept' : 'undone', result?.kept) };
  } catch (error) {
    if (error instanceof NotYet && run.waitedMs < LONGEST_WAIT_MS) return waiting(journal, index, error, run.waitedMs);
    if (isTransient(error) && !(error instanceof NotYet) && journal.attempts < LAST_RESORT_ATTEMPTS)
      return retrying(journal, index, error);
    return { journal: settled(journal, index, 'stuck', `It could not be undone. ${explain(error)}`) };
  }
}

export function knowing(made: Run['made']): Pick<Run, 'made' | 'need'> {
  return {
    made,
    need(key) {
      const value = made[key];
      if (value === undefined) throw new Refusal(`No earlier step made the ${key} that this one needs.`);
      return value;
    },
  };
}

export function marked(journal: Journal, index: number, entry: Partial<Entry>): Journal {
  return { ...journal, steps: journal.steps.map((each, at) => (at === index ? { ...each, ...entry } : each)) };
}

function settled(journal: Journal, index: number, status: StepStatus, note?: string): Journal {
  return { ...marked(journal, index, { status, note }), attempts: 0, since: Date.now() };
}

function retrying(journal: Journal, index: number, error: unknown): Attempt {
  return {
    journal: marked(journal, index, { note: explain(error) }),
    pauseSeconds: backOff(journal.attempts, LONGEST_PAUSE_SECONDS),
  };
}

/** Asks often at first, when an answer is likely, and then every half minute. */
function waiting(journal: Journal, index: number, { message, made }: NotYet, waitedMs: number): Attempt {
  const next = { ...marked(journal, index, { note: message }), made: { ...journal.made, ...made }, attempts: 0 };
  return { journal: next, pauseSeconds: Math.min(30, Math.max(2, Math.round(waitedMs / 5000))) };
}
