import * as z from 'zod';
import { requireEnabled } from '../../access/authorize.ts';
import { authorizeRequester } from '../../access/newcomers.ts';
import { approvalsNeeded } from '../../access/policy.ts';
import { anyoneWith, atLeast } from '../../access/roles.ts';
import { readerFor } from '../../access/visibility.ts';
import type { Kind } from '../../aws/items.ts';
import type { JobOf } from '../../jobs.ts';
import { Refusal } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { context, facts, paragraph } from '../../slack/blocks.ts';
import { modal } from '../../slack/message.ts';
import { Values } from '../../slack/view-state.ts';
import { count } from '../../words.ts';
import { type Change, type Changes, changeNamed } from '../change.ts';
import { formBlocks } from './form-blocks.ts';
import { fieldBlocks, input } from './inputs.ts';
import { withMentionsResolved } from './mentions.ts';
import { FORM_CALLBACK, type FormMetadata } from './metadata.ts';
import { APPROVER, hasApproverField, MAX_REASON } from './validate.ts';

const Draft = z.object({
  slackId: z.string(),
  command: z.string(),
  values: Values,
  needsReason: z.boolean(),
  until: z.number(),
});
type Draft = z.infer<typeof Draft>;

/** The non-secret values of a submission that was refused, for its Edit button. */
export const Drafts: Kind<Draft> = { name: 'draft', schema: Draft, expires: ({ until }) => until };

type Opening = { slackId: string; viewId: string; values: Values; needsReason?: boolean };

export async function reopenForm(services: Services, changes: Changes, job: JobOf<'edit'>): Promise<void> {
  const draft = await services.table.get(Drafts, job.requestId);
  if (draft?.slackId !== job.slackId) throw new Refusal('What you entered is no longer kept. Run the command again.');
  await openForm(services, changeNamed(changes, draft.command), { ...draft, viewId: job.viewId });
}

/** Turns the loading modal into a change's form, for a person who may ask for it. */
export async function openForm(services: Services, change: Change, opening: Opening): Promise<void> {
  const { slackId, viewId } = opening;
  requireEnabled(services.config.POLICY, change.name);
  const person = await authorizeRequester(services, slackId, change);
  const fixed = await change.preface?.({ services, person });
  const astra = readerFor(services.astra, person);
  const values = {
    ...(await change.prefill?.({ astra, person })),
    ...(await withMentionsResolved(services, opening.values)),
  };

  const { blocks: inputs, awaits } = await formBlocks(change.fields, {
    astra,
    table: services.table,
    slackId,
    viewId,
    values,
    zone: person.zone,
  });

  // The pickers offer a constrained member only what their namespaces cover.
  const isTeams = change.byNamespace === 'decide' && atLeast(person.standing?.role, change.needs);
  const approvals = approvalsNeeded(
    services.config.POLICY,
    change,
    { needs: change.needs, own: change.selfService || isTeams },
    person,
  );
  const needsReason = approvals > 0 || opening.needsReason === true;
  const reason =
    typeof values.reason === 'string' && values.reason ? { initial_value: values.reason.slice(0, MAX_REASON) } : {};
  const metadata: FormMetadata = { command: change.name, needsReason, awaits };
  const blocks = [
    paragraph(`${change.summary}.`),
    ...(fixed ? [facts(fixed)] : []),
    ...inputs,
    input(
      'reason',
      'Reason',
      { type: 'plain_text_input', max_length: MAX_REASON, ...reason },
      !needsReason,
      'Approvers and the audit trail see this.',
    ),
    ...(needsReason && !hasApproverField(change.fields) ? fieldBlocks(APPROVER, values.approver, []) : []),
    context(
      approvals > 0
        ? `Needs ${count(approvals, 'approval')} from ${anyoneWith(change.needs)}, other than you.`
        : 'Runs as soon as you submit it, unless it turns out to need an approval.',
    ),
  ];
  const form = {
    callbackId: FORM_CALLBACK,
    submit: approvals > 0 ? 'Request' : 'Run',
    metadata: JSON.stringify(metadata),
  };
  await services.slack.updateModal(viewId, modal(change.title, blocks, form));
}
