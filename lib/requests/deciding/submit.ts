import { findApprovers } from '../../access/approvers.ts';
import { requireEnabled } from '../../access/authorize.ts';
import { Denied, type Person } from '../../access/identify.ts';
import { authorizeRequester } from '../../access/newcomers.ts';
import { approvalsNeeded, groundFor, isWithinReach, type Stakes, samePerson } from '../../access/policy.ts';
import { groundReader } from '../../access/reach.ts';
import { pack } from '../../aws/items.ts';
import type { JobOf } from '../../jobs.ts';
import { ignoring, Refusal } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { type Fact, listing as listingBlocks } from '../../slack/blocks.ts';
import { SlackError } from '../../slack/errors.ts';
import { Values } from '../../slack/view-state.ts';
import { count } from '../../words.ts';
import { type Change, type Changes, changeNamed, type Description } from '../change.ts';
import { approverIn, filled, formErrors, reasonIn } from '../forms/validate.ts';
import { actorOf, journalFor, type Request, Requests, withEvent } from '../request.ts';
import { proceed } from '../running/advance.ts';
import { withPlanApart } from '../running/batch-store.ts';
import { NeedsReason, remindToDelete, tellFirstStands, tellRefused } from '../telling/answer-submission.ts';
import { enterRequest } from './ledger.ts';
import { checkingFor, planningFor } from './planning.ts';
import { inWords, summaryOf } from './summary.ts';

/** Leaves room for the journal in DynamoDB's 400 KB, and fits a listing in a modal's 250 kB. */
const MOST_STORED_BYTES = 200_000;
/** A modal has 100 blocks. */
const MOST_LISTING_BLOCKS = 85;
const MOST_APPROVER_LOOKUPS = 8;

/** Makes a request of a submitted form, or tells the person why not. */
export async function submit(services: Services, changes: Changes, job: JobOf<'submit'>): Promise<void> {
  const change = changeNamed(changes, job.command);
  const stored = (): Promise<Request | undefined> => services.table.get(Requests, job.requestId);
  let request = await stored();
  try {
    request ??= await create(services, change, await prepare(services, change, job));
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

async function create(services: Services, change: Change, request: Request): Promise<Request> {
  const { table } = services;
  await requireApprovers(services, change, request);
  await enterRequest(table, request, change.forNewcomers ? 1 : undefined);
  const isBatch = request.summary.parts !== undefined;
  return table.create(Requests, request.id, isBatch ? await withPlanApart(table, request) : request);
}

async function prepare(services: Services, change: Change, job: JobOf<'submit'>): Promise<Request> {
  const { config, sealer, astra } = services;
  const { requestId: id } = job;
  requireEnabled(config.POLICY, change.name);
  const person = await authorizeRequester(services, job.slackId, change);
  const values = { ...job.values, ...(job.sealed && Values.parse(JSON.parse(await sealer.open(job.sealed, id)))) };
  const [problem] = Object.entries(formErrors(change, values, config.INPUT_SECRET_PREFIX));
  if (problem) throw new Refusal(problem.join(': '));

  const kept: Record<string, string> = {};
  const checking = checkingFor(services, change, person, id);
  const plan = await change.plan(filled(change.fields, values), planningFor(checking, kept));
  const planned = change.open(plan);
  const { touchesOwner, makesApprover, own, beneficiary, reach, listing = [] } = planned.description;
  const stakes: Stakes = { needs: touchesOwner ? 'owner' : change.needs, own, beneficiary, reach };
  if (change.byNamespace === 'decide') stakes.team = true;
  const ground = await groundFor(person, stakes, groundReader(astra));
  if (!isWithinReach(person, change, ground))
    throw new Denied(
      'That reaches beyond the namespaces that your role is limited to. Ask a colleague whose role covers it.',
    );
  await planned.check(checking);

  if (makesApprover && approvalsNeeded(config.POLICY, change, stakes, person) === 0) {
    const others = await searchApprovers(services, 1, stakes, person);
    stakes.makesApprover = !others?.exhaustive || others.people.length > 0;
  }
  const needed = approvalsNeeded(config.POLICY, change, stakes, person, ground);
  const reason = reasonIn(values);
  if (needed > 0 && !reason) throw new NeedsReason('This needs an approval, so it needs a reason.');

  const approver = needed > 0 ? approverIn(change, values) : undefined;
  const request: Request = {
    id,
    command: change.name,
    state: needed > 0 ? 'pending' : 'approved',
    createdAt: Date.now(),
    submission: job.id,
    requester: actorOf(person),
    reason,
    plan,
    summary: summaryOf(planned, change.destructive ?? false),
    stakes,
    approvalsNeeded: needed,
    decisions: [],
    secrets: Object.keys(kept).length > 0 ? await sealer.seal(JSON.stringify(kept), id) : undefined,
    checked: false,
    journal: journalFor(planned.parts[0]?.steps ?? []),
    results: [],
    notBefore: 0,
    events: [],
    told: { events: 0, failures: 0, copies: approver ? [{ slackId: approver, why: 'named' }] : undefined },
  };
  const asked = withEvent(request, 'requested', person, askedDetail(request, change, person, planned.description));
  const sizes = [pack(asked), [asked.summary, listing]].map((each) => Buffer.byteLength(JSON.stringify(each)));
  if (Math.max(...sizes) > MOST_STORED_BYTES || listingBlocks(listing).length > MOST_LISTING_BLOCKS) {
    throw new Refusal(
      'That is more than the 200 KB that one request can hold. Split it, or leave out what is not needed.',
    );
  }
  return asked;
}

function askedDetail(
  { reason, summary, approvalsNeeded: needed, stakes }: Request,
  { forNewcomers }: Change,
  person: Person,
  { beyondReach = [] }: Description,
): string {
  const role = forNewcomers
    ? 'Asked with no Astra user'
    : `Asked as ${person.role}${person.borrowedUntil ? ' (time-boxed)' : ''}`;
  const beyond = beyondReach.map(({ label, things }): Fact => [label, things.map(({ name }) => name).join(', ')]);
  return [
    reason && `Reason: ${reason}`,
    ...inWords({ ...summary, facts: [...summary.facts, ...beyond] }),
    `${role}; needs ${count(needed, 'approval')} at ${stakes.needs} level.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Nothing, if Slack or Astra cannot say. */
function searchApprovers(
  services: Services,
  enough: number,
  stakes: Stakes,
  requester: { astraId: string },
): Promise<Awaited<ReturnType<typeof findApprovers>> | undefined> {
  const search = {
    enough,
    mostLookups: enough + MOST_APPROVER_LOOKUPS,
    except: [requester.astraId, stakes.beneficiary?.astraId],
    stakes,
  };
  return findApprovers(services, stakes.needs, search).catch(
    ignoring((error) => error instanceof SlackError || error instanceof Refusal),
  );
}

/** This only spares a pointless wait. In doubt the request goes ahead. */
async function requireApprovers(
  services: Services,
  { alwaysApproved, forNewcomers }: Change,
  { approvalsNeeded: needed, stakes, requester, command }: Request,
): Promise<void> {
  if (needed === 0) return;
  const found = await searchApprovers(services, needed, stakes, requester);
  if (!found?.exhaustive || found.people.length >= needed) return;
  if (forNewcomers) throw new Refusal('Nobody could approve this from Slack. Ask whoever runs Astra for a user.');
  const have =
    found.people.length === 0
      ? 'nobody else in this workspace has'
      : `only ${found.people.length} of the others in this workspace ${found.people.length === 1 ? 'has' : 'have'}`;
  const byPolicy = alwaysApproved
    ? ''
    : ` Or whoever runs the app can set POLICY to {"${command}":{"approvals":0}}, which lets people with that role act alone.`;
  const waysOut = samePerson(requester, stakes.beneficiary)
    ? 'Nobody may approve a change to their own link, so first give someone else that role.'
    : `If you have it, someone else can ask and you approve.${byPolicy}`;
  throw new Refusal(`This needs ${count(needed, 'approval')}, and ${have} the ${stakes.needs} role. ${waysOut}`);
}
