import { changesIn } from '../commands/query.ts';
import { idFrom } from '../jobs.ts';
import { changeNamed } from '../requests/change.ts';
import { parentOf, unticked } from '../requests/forms/fields.ts';
import { DecisionMetadata, FormMetadata } from '../requests/forms/metadata.ts';
import {
  approverIn,
  type Form,
  filled,
  formErrors,
  isSecret,
  MAX_REASON,
  reasonIn,
} from '../requests/forms/validate.ts';
import type { Values } from '../slack/view-state.ts';
import { sameText } from '../words.ts';
import type { Front } from './front.ts';

export type Submission = { slackId: string; viewId: string; triggerId: string; metadata: unknown; values: Values };

/** What is wrong with each field. With none, the modal closes and the rest comes by DM. */
export type Errors = Record<string, string>;

/** Has the worker fill a form again, once a picker that others depend on has changed. */
export async function onFormChange(
  front: Front,
  { slackId, viewId, triggerId, metadata, values }: Submission,
): Promise<void> {
  const { command, needsReason } = FormMetadata.parse(metadata);
  const change = changeNamed(changesIn(front.catalogue), command);
  const { fields } = change;
  const kept = filled(
    fields.filter((field) => !isSecret(field) && !parentOf(field)),
    values,
  );
  const asked = { id: idFrom(triggerId, slackId, viewId), at: Date.now(), slackId };
  await front.enqueue({
    kind: 'form',
    ...asked,
    viewId,
    command,
    values: { ...unticked(fields), ...kept, reason: reasonIn(values), ...namedApprover(change, values) },
    needsReason,
  });
}

export async function onForm(front: Front, submission: Submission): Promise<Errors> {
  const { slackId, viewId, triggerId, metadata, values } = submission;
  const { command, needsReason, awaits } = FormMetadata.parse(metadata);
  const change = changeNamed(changesIn(front.catalogue), command);
  if (awaits) {
    await onFormChange(front, submission);
    return { [awaits]: `The rest of the form depends on this. If it stays empty, choose another ${awaits}.` };
  }
  const errors = formErrors(change, values, front.config.INPUT_SECRET_PREFIX);
  const reason = reasonIn(values);
  if (needsReason && !reason) errors.reason = 'Say why, for the person who approves it.';
  if (Object.keys(errors).length > 0) return errors;

  // One modal makes one request, however often it is submitted.
  const requestId = idFrom(viewId, slackId);
  const secrets = filled(change.fields.filter(isSecret), values);
  const open = {
    ...filled(
      change.fields.filter((field) => !isSecret(field)),
      values,
    ),
    reason,
    ...namedApprover(change, values),
  };
  const sealed =
    Object.keys(secrets).length > 0 ? await front.sealer.seal(JSON.stringify(secrets), requestId) : undefined;
  // A modal that stayed open can be submitted again with other values. No secret may go into an id.
  const id = idFrom(requestId, JSON.stringify(open), sealed ? triggerId : '');
  await front.enqueue({ kind: 'submit', id, at: Date.now(), slackId, requestId, command, values: open, sealed });
  return {};
}

function namedApprover(form: Form, values: Values): Values {
  const approver = approverIn(form, values);
  return approver ? { approver } : {};
}

export async function onDecision(front: Front, { slackId, viewId, metadata, values }: Submission): Promise<Errors> {
  const { requestId, confirm: target, home } = DecisionMetadata.parse(metadata);
  const typed = (name: string): string => (typeof values[name] === 'string' ? values[name].trim() : '');
  const [decision, confirm] = [typed('decision'), typed('confirm')];
  if (decision !== 'approve' && decision !== 'deny') return { decision: 'Choose approve or deny.' };
  if (decision === 'approve' && target !== undefined && !sameText(confirm, target.trim()))
    return { confirm: `Type ${target} to approve this.` };
  const asked = { id: idFrom(viewId, slackId, decision), at: Date.now(), slackId, requestId };
  await front.enqueue({
    kind: 'decide',
    ...asked,
    decision,
    comment: typed('comment').slice(0, MAX_REASON),
    confirm,
    home,
  });
  return {};
}
