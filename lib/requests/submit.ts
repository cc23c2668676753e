import { findApprovers } from '../access/approvers.ts';
import { authorizeAfresh, requireEnabled } from '../access/authorize.ts';
import { Denied, type Person } from '../access/identify.ts';
import { approvalsNeeded, requirementOf } from '../access/policy.ts';
import { pack } from '../aws/items.ts';
import type { JobOf } from '../jobs.ts';
import { Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { actions, button, context, type Inline, paragraph } from '../slack/blocks.ts';
import { isLasting, SlackError } from '../slack/errors.ts';
import { message, say } from '../slack/message.ts';
import { Values } from '../slack/view-state.ts';
import { DAY } from '../time.ts';
import { clip, count } from '../words.ts';
import { proceed } from './advance.ts';
import { type Change, type Changes, changeNamed } from './change.ts';
import { ACTIONS } from './forms/metadata.ts';
import { Drafts } from './forms/open-form.ts';
import { filled, formErrors, reasonIn } from './forms/validate.ts';
import { enterRequest } from './ledger.ts';
import { announce } from './notices.ts';
import { planningFor } from './planning.ts';
import { auditRefusal } from './refusals.ts';
import { actorOf, journalFor, type Request, Requests, withEvent } from './request.ts';

const DRAFT_KEPT_MS = 7 * DAY;
/** Leaves room for the journal in DynamoDB's 400 KB, and fits a listing in a modal's 250 kB. */
const MOST_STORED_BYTES = 200_000;
const MOST_APPROVER_LOOKUPS = 8;
/** More than these come as a file too. */
const MOST_DETAILS = 25;

class NeedsReason extends Refusal {}

/** Makes a request of a submitted form, or tells the person why not. */
export async function submit(services: Services, changes: Changes, job: JobOf<'submit'>): Promise<void> {
  const change = changeNamed(changes, job.command);
  try {
    if (!(await services.table.get(Requests, job.requestId))) {
      const request = await prepare(services, change, job);
      await requireApprovers(services, request);
      await enterRequest(services.table, request);
      await services.table.create(Requests, request.id, request);
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await refuse(services, change, job, error);
    return remindToDelete(services, change, job);
  }
  await remindToDelete(services, change, job);
  await proceed(services, changes, job.requestId);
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
    requester: actorOf(person),
    reason,
    plan,
    summary: {
      title,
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
  const found = await findApprovers(services, stakes.needs, search).catch((error) =>
    error instanceof SlackError ? undefined : Promise.reject(error),
  );
  if (!found?.exhaustive || found.people.length >= needed) return;
  const have =
    found.people.length === 0
      ? 'nobody else in this workspace has'
      : `only ${found.people.length} of the others in this workspace ${found.people.length === 1 ? 'has' : 'have'}`;
  throw new Refusal(
    `This needs ${count(needed, 'approval')}, and ${have} the ${stakes.needs} role. If you have it, someone else can ask and you approve. ` +
      `Or whoever runs the app can set POLICY to {"${command}":{"approvals":0}}, which lets people with that role act alone.`,
  );
}

async function refuse(services: Services, change: Change, job: JobOf<'submit'>, error: Refusal): Promise<void> {
  const { requestId, slackId, values } = job;
  await auditRefusal(services, job, change.name, error);
  const unticked = Object.fromEntries(
    change.fields.flatMap(({ name, widget }) => (widget.type === 'checkbox' ? [[name, []]] : [])),
  );
  const editable = !(error instanceof Denied);
  const needsReason = error instanceof NeedsReason;
  if (editable)
    await services.table.put(Drafts, requestId, {
      slackId,
      command: change.name,
      values: { ...unticked, ...values },
      needsReason,
      until: Date.now() + DRAFT_KEPT_MS,
    });
  const hasUnkept =
    job.sealed !== undefined || Object.values(values).some((value) => typeof value === 'object' && 'url' in value);
  const blocks = [
    paragraph(['⚠️ ', { bold: change.title }, ' was not submitted. Nothing was changed.']),
    paragraph(error.message, ...error.details.slice(0, MOST_DETAILS).map((detail) => clip(detail, 300))),
    ...(editable ? actions([button('Edit', ACTIONS.edit, requestId, 'primary')]) : []),
    ...(editable && hasUnkept ? [context('Edit brings back what you entered, apart from secrets and files.')] : []),
  ];
  if (error.details.length > MOST_DETAILS) {
    const file = {
      name: 'problems.txt',
      content: `${error.details.join('\n')}\n`,
      comment: `All ${count(error.details.length, 'problem')}.`,
    };
    await services.slack.sendFile(slackId, file).catch((failure) => isLasting(failure) || Promise.reject(failure));
  }
  await announce(services, `refused/${requestId}`, slackId, message(`${change.title} was not submitted`, blocks));
}

async function remindToDelete(
  services: Services,
  { fields }: Change,
  { values, requestId, slackId }: JobOf<'submit'>,
): Promise<void> {
  for (const { name, widget } of fields) {
    const upload = values[name];
    if (widget.type !== 'file' || !widget.sensitive || typeof upload !== 'object' || Array.isArray(upload)) continue;
    const line: Inline[] = [
      '🧹 Delete ',
      { bold: upload.name },
      ' from your files in Slack. It holds credentials, and the app no longer needs it.',
    ];
    await announce(services, `delete-file/${requestId}/${name}`, slackId, say(line));
  }
}
