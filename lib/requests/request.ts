import * as z from 'zod';
import { Reach } from '../access/reach.ts';
import { Role } from '../access/roles.ts';
import { AuditEntry } from '../audit/trail.ts';
import type { Kind } from '../aws/items.ts';
import type { Inline } from '../slack/blocks.ts';
import { DAY, HOUR } from '../time.ts';

export const LIFE_MS = DAY;
export const REMINDER_MS = 4 * HOUR;
/** A finished request can be looked up for this long. Its audit entries stay. */
export const KEPT_MS = 90 * DAY;

const OPEN_STATES = ['pending', 'approved', 'running'] as const;
const State = z.enum([...OPEN_STATES, 'succeeded', 'rolled-back', 'needs-attention', 'denied', 'cancelled', 'expired']);
export type State = z.infer<typeof State>;

const Actor = z.object({ slackId: z.string(), astraId: z.string(), email: z.string() });
export type Actor = z.infer<typeof Actor>;

const Facts = z.array(z.tuple([z.string(), z.union([z.string(), z.array(z.custom<Inline>()).readonly()])]).readonly());
/** `shape` is the digest of the card without its steps' notes, and `at` is when it was drawn. */
const Posted = z.object({
  channel: z.string(),
  ts: z.string(),
  digest: z.string(),
  shape: z.string().optional(),
  at: z.number().optional(),
});

const Copy = z.object({
  slackId: z.string(),
  why: z.enum(['named', 'reminder']),
  posted: Posted.optional(),
  dropped: z.boolean().optional(),
});
export type Copy = z.infer<typeof Copy>;

/**
 * `unknown`: a write was sent, and Astra could not be asked what became of it. `unproven`: something like its effect is
 * there, and may be someone else's. `kept`: left in place on purpose.
 */
const StepStatus = z.enum([
  'todo',
  'doing',
  'done',
  'skipped',
  'failed',
  'unknown',
  'unproven',
  'undone',
  'kept',
  'stuck',
]);
export type StepStatus = z.infer<typeof StepStatus>;

const Entry = z.object({
  title: z.string(),
  status: StepStatus,
  note: z.string().optional(),
  /** It sent Astra a write that was not refused. */
  sent: z.boolean().optional(),
  /** The ids of what could be taken for its effect, as they were before it wrote. */
  before: z.array(z.string()).optional(),
  /** The requester may stop the request while this step is being done. */
  cancellable: z.boolean().optional(),
});
export type Entry = z.infer<typeof Entry>;

/** How far the current part has come. */
const Journal = z.object({
  steps: z.array(Entry),
  made: z.record(z.string(), z.string()),
  /** Counted before each attempt, so that one which a crash cut short counts too. */
  attempts: z.number(),
  since: z.number(),
  /** A write with no clear answer may land until then. 0 where there was none. See `withWriteRecord` for its absence. */
  doubtUntil: z.number().optional(),
  /** Set once the part has failed. From then on it is being undone. */
  failure: z.string().optional(),
});
export type Journal = z.infer<typeof Journal>;

export const Result = z.object({
  name: z.string(),
  outcome: z.enum(['done', 'undone', 'stuck']),
  /** Why it failed, and what is left. */
  note: z.string().optional(),
  /** A password to hand over. `to` is a Slack user id, or empty if it could go to nobody. */
  handover: z
    .object({ id: z.string(), email: z.string(), to: z.string().optional(), sent: z.boolean().optional() })
    .optional(),
});
export type Result = z.infer<typeof Result>;

const Request = z.object({
  id: z.string(),
  command: z.string(),
  state: State,
  createdAt: z.number(),
  endedAt: z.number().optional(),
  /** The job that made it. */
  submission: z.string(),
  requester: Actor,
  reason: z.string(),
  plan: z.unknown().optional(),
  /** Instead of `plan`, for a batch: the name of the item that holds it. */
  planKey: z.string().optional(),
  summary: z.object({
    title: z.string(),
    target: z.string(),
    facts: Facts,
    warnings: z.array(z.string()),
    destructive: z.boolean(),
    /** How many parts a batch has. */
    parts: z.number().optional(),
    /** The description has a listing that is not among `facts`. */
    unlisted: z.boolean().optional(),
    /** Where present, the requester sees these and nothing else of the change. */
    requesterFacts: Facts.optional(),
  }),
  stakes: z.object({
    needs: Role,
    own: z.boolean().optional(),
    makesApprover: z.boolean().optional(),
    reach: Reach.optional(),
    team: z.boolean().optional(),
    beneficiary: z.object({ slackId: z.string(), astraId: z.string().optional() }).optional(),
  }),
  approvalsNeeded: z.number(),
  decisions: z.array(
    Actor.extend({
      jobId: z.string(),
      decision: z.enum(['approve', 'deny']),
      comment: z.string(),
      lapsed: z.boolean().optional(),
    }),
  ),
  /** Sealed: the secrets that were submitted. Gone once the request ends. */
  secrets: z.string().optional(),
  /** Sealed: what its passwords derive from. Gone once they are handed over. */
  seed: z.string().optional(),

  /** Its locks are held and its checks have passed again. */
  checked: z.boolean(),
  journal: Journal,
  /** The latest results. A batch files the earlier ones in pages, and keeps their sum here. */
  results: z.array(Result),
  filed: z
    .object({
      pages: z.number(),
      done: z.number(),
      undone: z.number(),
      stuck: z.number(),
      handovers: z.number(),
      /** The few that a card shows. */
      failures: z.array(Result),
    })
    .optional(),
  /** Why no further part may begin. */
  halted: z.string().optional(),
  /** The requester has asked to stop it while it runs. */
  stopping: z.boolean().optional(),
  /** Buttons for the finished card. */
  offers: z.array(z.object({ label: z.string(), command: z.string() })).optional(),
  /** The next step waits until then. */
  notBefore: z.number(),

  /** Written in the same write as what they record, then copied to the audit trail. */
  events: z.array(AuditEntry),
  /** What has been told. Each is set only after the telling. */
  told: z.object({
    events: z.number(),
    card: Posted.optional(),
    dm: Posted.optional(),
    /** The requester can be sent no DM. */
    unreachable: z.boolean().optional(),
    /** Copies of the card by DM. One with no `posted` is still to be sent, unless it is `dropped`. */
    copies: z.array(Copy).optional(),
    reminder: z.boolean().optional(),
    outcome: z.boolean().optional(),
    file: z.boolean().optional(),
    failures: z.number(),
  }),
  /** When there is next something to do. Absent once it is over and everyone knows. */
  dueAt: z.number().optional(),
  lease: z.object({ worker: z.string(), until: z.number() }).optional(),
});
export type Request = z.infer<typeof Request>;

export const Requests: Kind<Request> = {
  name: 'request',
  schema: Request,
  due: ({ lease, dueAt }) => lease?.until ?? dueAt,
  expires: ({ endedAt }) => endedAt && endedAt + KEPT_MS,
};

export function isFinal({ state }: Request): boolean {
  return !OPEN_STATES.some((open) => open === state);
}

export function isCancellable({ state, stopping, journal }: Request): boolean {
  const isStoppable =
    !stopping && !journal.failure && journal.steps.some((step) => step.status === 'doing' && step.cancellable);
  return state === 'pending' || (state === 'running' && isStoppable);
}

export function expiresAt({ createdAt }: Request): number {
  return createdAt + LIFE_MS;
}

export function approvalsOf({ decisions }: Request): Request['decisions'] {
  return decisions.filter(({ decision, lapsed }) => decision === 'approve' && !lapsed);
}

export function actorOf({ slackId, astraId, email }: Actor): Actor {
  return { slackId, astraId, email };
}

export function journalFor(steps: readonly { title: string }[]): Journal {
  return {
    steps: steps.map(({ title }) => ({ title, status: 'todo' })),
    made: {},
    attempts: 0,
    since: Date.now(),
    doubtUntil: 0,
  };
}

/** The request with one more event, due at once so that the event is told. */
export function withEvent(request: Request, outcome: AuditEntry['outcome'], actor: Actor, detail = ''): Request {
  const { id, command, events, summary } = request;
  const event = {
    id: `${id}/${events.length}`,
    at: Date.now(),
    requestId: id,
    command,
    title: summary.title,
    outcome,
    slackId: actor.slackId,
    email: actor.email,
    detail,
  };
  return { ...request, events: [...events, event], dueAt: Date.now() };
}

export function ended(
  request: Request,
  state: Exclude<State, (typeof OPEN_STATES)[number]>,
  actor: Actor,
  detail = '',
): Request {
  return { ...withEvent(request, state, actor, detail), state, endedAt: Date.now(), secrets: undefined };
}

/** The request itself, unless it has waited too long. */
export function expiredIfLate(request: Request): Request {
  const isLate = request.state === 'pending' && Date.now() >= expiresAt(request);
  return isLate ? ended(request, 'expired', request.requester, 'Nobody decided within 24 hours.') : request;
}
