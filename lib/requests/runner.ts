import * as z from 'zod';
import type { Metric } from '../metrics.ts';
import { Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { SlackError } from '../slack/errors.ts';
import { backOff, HOUR, SECOND } from '../time.ts';
import { type Change, type Changes, changeNamed, type Part, type Planned } from './change.ts';
import { EARLY_MS, type Lease } from './lease.ts';
import { acquire, OWNERS_LOCK } from './locks.ts';
import { newSeed, passwordFrom } from './passwords.ts';
import { requireStillApproved } from './recheck.ts';
import { ended, type Journal, journalFor, type Request, type Result } from './request.ts';
import { closeJournal, finalState, outcomeDetail } from './results.ts';
import {
  type Attempt,
  attemptStep,
  attemptUndo,
  explain,
  isCommitted,
  isTransient,
  knowing,
  LONGEST_PAUSE_SECONDS,
  marked,
} from './run-step.ts';
import type { Run, Step } from './step.ts';

const CHECK_ATTEMPTS = 8;
const LOCK_PATIENCE_MS = HOUR;
/** No part begins this long after approval, so that an outage cannot keep a batch and its locks for days. */
const RUN_PATIENCE_MS = 6 * HOUR;
const OVERDUE = 'It was not begun within six hours of its approval. Ask for it again.';
/** No further step starts with less of the invocation left than this. */
const STEP_ROOM_MS = 35 * SECOND;

const METRICS: Record<string, Metric> = {
  succeeded: 'ChangesSucceeded',
  'rolled-back': 'ChangesRolledBack',
  'needs-attention': 'NeedsAttention',
};
const Secrets = z.record(z.string(), z.string());

/** Takes an approved request as far as it can go now. `onProgress` is called as each step begins. */
export async function runRequest(
  services: Services,
  changes: Changes,
  lease: Lease,
  onProgress: () => Promise<void>,
): Promise<void> {
  if (lease.request.notBefore > Date.now() + EARLY_MS) return;
  const runner = new Runner(services, lease, changeNamed(changes, lease.request.command));
  if (lease.request.checked || (await runner.start())) await runner.work(onProgress);
}

class Runner {
  private readonly services: Services;
  private readonly lease: Lease;
  private readonly change: Change;
  private readonly planned: Planned;
  private readonly opened = new Map<string, Promise<string>>();

  constructor(services: Services, lease: Lease, change: Change) {
    this.services = services;
    this.lease = lease;
    this.change = change;
    this.planned = change.open(lease.request.plan);
  }

  /** Takes the locks, then checks the people and the plan again. Says whether the steps may begin. */
  async start(): Promise<boolean> {
    const { services, lease, planned } = this;
    await lease.save((request) => ({
      ...request,
      state: 'running',
      journal: {
        ...request.journal,
        attempts: request.journal.attempts + 1,
        ...(request.state === 'approved' && { since: Date.now() }),
      },
    }));
    const { id, journal } = lease.request;
    const { locks, touchesOwner } = planned.description;
    try {
      if (journal.attempts > CHECK_ATTEMPTS)
        throw new Refusal('Its checks were interrupted every time they were tried.');
      if (!(await acquire(services.table, touchesOwner ? [OWNERS_LOCK, ...locks] : locks, id))) {
        const waited = Date.now() - journal.since;
        if (waited > LOCK_PATIENCE_MS)
          throw new Refusal('Another change to the same target did not finish within an hour.');
        const waiting = {
          ...marked(journal, 0, { note: 'Waiting for another change to the same target.' }),
          attempts: 0,
        };
        await this.pause({ journal: waiting, pauseSeconds: Math.min(30, 2 + waited / (5 * SECOND)) });
        return false;
      }
      await Promise.all([this.check(), lease.request.secrets && this.unseal('secrets')]);
      const givesPasswords = planned.parts.some(({ steps }) => steps.some((step) => step.handsOver));
      const seed = givesPasswords ? await services.sealer.seal(newSeed(), id) : undefined;
      await lease.save((request) => ({ ...request, checked: true, seed, journal: journalFor(request.journal.steps) }));
      return true;
    } catch (error) {
      const asked = (error instanceof SlackError && error.retryAfter) || 0;
      const pauseSeconds = Math.max(asked, backOff(journal.attempts, LONGEST_PAUSE_SECONDS));
      if (isTransient(error) && journal.attempts < CHECK_ATTEMPTS) await this.pause({ journal, pauseSeconds });
      else await this.finish({ ...journalFor(journal.steps), failure: explain(error) }, []);
      return false;
    }
  }

  async work(onProgress: () => Promise<void>): Promise<void> {
    const { parts } = this.planned;
    let { journal, results } = this.lease.request;
    const isOverdue = Date.now() > (this.lease.request.events.at(-1)?.at ?? 0) + RUN_PATIENCE_MS;
    for (let attempted = false; ; ) {
      const part = parts[results.length];
      if (!part) return this.finish(journal, results);
      if (isOverdue && !journal.failure && journal.steps.every(({ status }) => status === 'todo'))
        journal = { ...journal, failure: OVERDUE };
      const index = nextIndex(part.steps, journal);
      const step = part.steps[index];
      if (!step) {
        ({ journal, results } = this.endPart(part, journal, results));
        continue;
      }
      if (attempted && this.services.deadline - Date.now() < STEP_ROOM_MS)
        return this.pause({ journal, pauseSeconds: 0 }, results);
      attempted = true;

      // One write records how the last step ended and that this one is beginning.
      const begun = {
        ...(journal.failure ? journal : marked(journal, index, { status: 'doing' })),
        attempts: journal.attempts + 1,
      };
      const recorded = results;
      await this.lease.save((request) => ({ ...request, journal: begun, results: recorded }));
      await onProgress();
      const run = this.runFor(begun);
      const attempt = await (begun.failure
        ? attemptUndo(step, index, begun, run)
        : attemptStep(step, index, begun, run, {
            committed: isCommitted(part.steps, begun),
            recheck: index + results.length === 0 ? () => this.check() : undefined,
          }));
      if (attempt.pauseSeconds !== undefined) return this.pause(attempt, results);
      journal = attempt.journal;
    }
  }

  private async check(): Promise<void> {
    const { services, change, lease, planned } = this;
    await planned.check({
      astra: services.astra,
      services,
      person: await requireStillApproved(services, change, lease.request),
    });
  }

  private endPart(part: Part, open: Journal, earlier: Result[]): { journal: Journal; results: Result[] } {
    const { journal, result } = closeJournal(part, open, this.runFor(open));
    const results = [...earlier, result];
    const next = this.planned.parts[results.length];
    return { journal: next ? journalFor(next.steps) : journal, results };
  }

  private pause({ journal, pauseSeconds = 0 }: Attempt, results = this.lease.request.results): Promise<void> {
    return this.lease.save((request) => ({
      ...request,
      journal,
      results,
      notBefore: Date.now() + pauseSeconds * SECOND,
    }));
  }

  private async finish(journal: Journal, results: Result[]): Promise<void> {
    const state = finalState(results);
    await this.lease.save((request) => {
      if (request.endedAt) return request;
      const over: Request = {
        ...request,
        journal,
        results,
        seed: results.some(({ handover }) => handover) ? request.seed : undefined,
      };
      return ended(over, state, request.requester, outcomeDetail(over));
    });
    this.services.count(METRICS[state] ?? 'NeedsAttention');
    this.services.log[state === 'needs-attention' ? 'error' : 'info']('Request ended', {
      state,
      command: this.lease.request.command,
    });
  }

  private runFor({ made, since }: Journal): Run {
    const { services } = this;
    return {
      ...knowing(made),
      astra: services.astra,
      services,
      requestId: this.lease.request.id,
      waitedMs: Date.now() - since,
      secret: async (name) => knowing(Secrets.parse(JSON.parse(await this.unseal('secrets')))).need(name),
      password: async (email) => passwordFrom(await this.unseal('seed'), email),
    };
  }

  private unseal(what: 'secrets' | 'seed'): Promise<string> {
    const { id, [what]: sealed = '' } = this.lease.request;
    const text = this.opened.get(what) ?? this.services.sealer.open(sealed, id);
    this.opened.set(what, text);
    return text;
  }
}

/** The step to do next or, after a failure, to undo next. -1 when the part is over. */
function nextIndex(steps: readonly Step[], journal: Journal): number {
  const statuses = journal.steps.map(({ status }) => status);
  if (!journal.failure) return statuses.findIndex((status) => status === 'todo' || status === 'doing');
  // What a stuck step left may depend on what the earlier steps made.
  if (statuses.includes('stuck') || isCommitted(steps, journal)) return -1;
  return statuses.findLastIndex((status, index) => (status === 'done' || status === 'unknown') && steps[index]?.undo);
}
