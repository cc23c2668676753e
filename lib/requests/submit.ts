import { findApprovers } from '../access/approvers.ts';
import { authorizeAfresh, requireEnabled } from '../access/authorize.ts';
import type { Person } from '../access/identify.ts';
import { approvalsNeeded, requirementOf, samePerson } from '../access/policy.ts';
import { pack } from '../aws/items.ts';
import type { JobOf } from '../jobs.ts';
import { ignoring, Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { oneLine } from '../slack/blocks.ts';
import { SlackError } from '../slack/errors.ts';
import { Values } from '../slack/view-state.ts';
import { count } from '../words.ts';
import { proceed } from './advance.ts';
import { type Change, type Changes, changeNamed } from './change.ts';
import { filled, formErrors, reasonIn } from './forms/validate.ts';
import { enterRequest } from './ledger.ts';
import { planningFor } from './planning.ts';
import { actorOf, journalFor, type Request, Requests, withEvent } from './request.ts';
import { NeedsReason, remindToDelete, tellFirstStands, tellRefused } from './tell-submitter.ts';

/** Leaves room for the journal in DynamoDB's 400 KB, and fits a listing in a modal's 250 kB. */
const MOST_STORED_BYTES = 200_000;
const MOST_APPROVER_LOOKUPS = 8;

/** Makes a request of a submitted form, or tells the person why not. */
export async function submit(services: Services, changes: Changes, job: JobOf<'submit'>): Promise<void> {
  const change = changeNamed(changes, job.command);
  const stored = (): Promise<Request | undefined> => services.table.get(Requests, job.requestId);
  let request = await stored();
  try {
    request ??= await create(services, await prepare(services, change, job));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // What is refused may be the very thing that another submission of this modal has just done.
    request = await stored();
    if (!request) await tellRefused(services, change, job, error);
  }
  if (request && request.submission !== job.id) await tellFirstStands(services, request, job);
  await remindToDelete(services, change, job);
  if (request) await proceed(services, changes, request.id);
}

async function create(services: Services, request: Request): Promise<Request> {
  await requireApprovers(services, request);
  await enterRequest(services.table, request);
  return services.table.create(Requests, request.id, request);
}

async function prepare(services: Services, change: Change, job: JobOf<'submit'>): Promise<Request> {
  const { config, sealer, astra } = services;
  const { requestId: id } = job;
  requireEnabled(config.POLICY, change.name);
  const person = await authorizeAfresh(services, job.slackId, requirementOf(change));
  const values = { ...job.values, ...(job.sealed && Values.parse(JSON.parse(await sealer.open(job.sealed, id)))) };
  const [problem] = Object.entries(formErrors(change, values, config.INPUT_SECRET_PREFIX));
  if (problem) throw new Refusal(problem.join(': '));

  const kept: Record<string, string> = {};
  const plan = await change.plan(filled(change.fields, values), planningFor(services, person, kept));
  const { description, parts, batch, check } = change.open(plan);
  await check({ astra, services, person });

  const { title, target, facts, warnings = [], touchesOwner, own, beneficiary, listing } = description;
  const stakes = { needs: touchesOwner ? ('owner' as const) : change.needs, own, beneficiary };
  const needed = approvalsNeeded(config.POLICY, change, stakes, person);
  const reason = reasonIn(values);
  if (needed > 0 && !reason) throw new NeedsReason('This needs an approval, so it needs a reason.');

  const request: Request = {
    id,
    command: change.name,
    state: needed > 0 ? 'pending' : 'approved',
    createdAt: Date.now(),
    submission: job.id,
    requester: actorOf(person),
    reason,
    plan,
    summary: {
      title: oneLine(title),
      target,
      facts,
      warnings: warnings.flatMap((each) => each || []),
      destructive: change.destructive ?? false,
      parts: batch ? parts.length : undefined,
    },
    stakes,
    approvalsNeeded: needed,
    decisions: [],
    secrets: Object.keys(kept).length > 0 ? await sealer.seal(JSON.stringify(kept), id) : undefined,
    checked: false,
    journal: journalFor(parts[0]?.steps ?? []),
    results: [],
    notBefore: 0,
    events: [],
    told: { events: 0, failures: 0 },
  };
  if ([pack(request), listing ?? []].some((each) => Buffer.byteLength(JSON.stringify(each)) > MOST_STORED_BYTES)) {
    throw new Refusal(
      'That is more than the 200 KB that one request can hold. Split it, or leave out what is not needed.',
    );
  }
  return withEvent(request, 'requested', person, askedDetail(request, person));
}

function askedDetail({ reason, summary, approvalsNeeded: needed, stakes }: Request, person: Person): string {
  const facts = summary.facts.flatMap(([label, value]) =>
    typeof value === 'string' && value ? `${label}: ${value}.` : [],
  );
  const role = `Asked as ${person.role}${person.borrowedUntil ? ' (time-boxed)' : ''}`;
  return [
    reason && `Reason: ${reason}`,
    ...facts,
    `${role}; needs ${count(needed, 'approval')} at ${stakes.needs} level.`,
  ]
    .filter(Boolean)
    .join(' ');
}

async function requireApprovers(
  services: Services,
  { approvalsNeeded: needed, stakes, requester, command }: Request,
): Promise<void> {
  if (needed === 0) return;
  const search = {
    enough: needed,
    mostLookups: needed + MOST_APPROVER_LOOKUPS,
    except: [requester.astraId, stakes.beneficiary?.astraId],
  };
  // This only spares a pointless wait. If Slack cannot say, the request goes ahead.
  const found = await findApprovers(services, stakes.needs, search).catch(
    ignoring((error) => error instanceof SlackError),
  );
  if (!found?.exhaustive || found.people.length >= needed) return;
  const have =
    found.people.length === 0
      ? 'nobody else in this workspace has'
      : `only ${found.people.length} of the others in this workspace ${found.people.length === 1 ? 'has' : 'have'}`;
  const waysOut = samePerson(requester, stakes.beneficiary)
    ? 'Nobody may approve a change to their own link, so first give someone else that role.'
    : `If you have it, someone else can ask and you approve. Or whoever runs the app can set POLICY to {"${command}":{"approvals":0}}, which lets people with that role act alone.`;
  throw new Refusal(`This needs ${count(needed, 'approval')}, and ${have} the ${stakes.needs} role. ${waysOut}`);
}
