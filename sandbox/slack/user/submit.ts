import * as z from 'zod';
import { acceptView } from '../accept.ts';
import { decoded } from '../arguments.ts';
import { schemaProblems } from '../block-kit.ts';
import type { View } from '../model.ts';
import { SlackError } from '../slack-error.ts';
import { dismissModal, findView, inputsOf, newView, pushModal, replaceView, stateOf, viewPayload } from '../views.ts';
import type { Workspace } from '../workspace.ts';
import type { AppLink, Delivery } from './app-link.ts';
import { type FieldValue, fill, objection } from './fill.ts';
import { inputOf, openModal } from './suggest.ts';

const TROUBLE = 'Slack had trouble reaching the app. Try again.';

const submissionReply = z.discriminatedUnion('response_action', [
  z.object({ response_action: z.literal('errors'), errors: z.record(z.string(), z.string().min(1)) }),
  z.object({ response_action: z.literal(['update', 'push']), view: z.unknown() }),
  z.object({ response_action: z.literal('clear') }),
]);

export async function submit(link: AppLink, userId: string, values: Record<string, FieldValue>): Promise<Delivery> {
  const { workspace } = link;
  const view = openModal(workspace, userId);
  if (view.type !== 'modal' || !view.submit) throw new Error('The modal has no submit button.');
  for (const [blockId, value] of Object.entries(values)) {
    const input = inputOf(view, blockId);
    view.entered[blockId] = { [input.element.action_id ?? '']: await fill(link, view, input, value) };
  }
  for (const input of inputsOf(view)) {
    const reason = objection(input, stateOf(view, input));
    if (reason) throw new Error(`${input.label.text} (${input.block_id}) ${reason}.`);
  }
  const { delivery, failure } = await link.interact(userId, {
    type: 'view_submission',
    trigger_id: link.issueTrigger(userId),
    view: viewPayload(view),
    response_urls: [],
  });
  // The app may have updated the view while Slack waited. The reply then overwrites that update.
  const current = findView(workspace, ({ id }) => id === view.id);
  if (current) {
    current.errors = {};
    current.failure = failure || !accepted(workspace, current, delivery.body) ? TROUBLE : undefined;
    workspace.changed();
  }
  return delivery;
}

/** Slack tells the app only if the view asked for it with `notify_on_close`. */
export async function closeModal(link: AppLink, userId: string): Promise<Delivery | undefined> {
  const view = openModal(link.workspace, userId);
  if (view.type !== 'modal') return undefined;
  const is_cleared = view.clear_on_close ?? false;
  dismissModal(link.workspace, view, is_cleared);
  if (!view.notify_on_close) return undefined;
  return (await link.interact(userId, { type: 'view_closed', view: viewPayload(view), is_cleared })).delivery;
}

function accepted(workspace: Workspace, view: View, body: string): boolean {
  try {
    applyReply(workspace, view, body);
    return true;
  } catch (error) {
    if (!(error instanceof SlackError)) throw error;
    workspace.refuse('view_submission', error);
    return false;
  }
}

function applyReply(workspace: Workspace, view: View, body: string): void {
  if (['', '{}'].includes(body.trim())) {
    dismissModal(workspace, view, false);
    return;
  }
  const { data: reply, error } = submissionReply.safeParse(decoded(body));
  if (error) throw new SlackError('invalid_response', schemaProblems(error, 'reply'));
  if (reply.response_action === 'clear') dismissModal(workspace, view, true);
  else if (reply.response_action === 'errors') {
    const strays = Object.keys(reply.errors).filter((id) => !inputsOf(view).some(({ block_id }) => block_id === id));
    if (strays.length > 0)
      throw new SlackError(
        'invalid_response',
        strays.map((id) => `errors: no input ${id}`),
      );
    view.errors = reply.errors;
  } else {
    const definition = acceptView(workspace, reply.view, 'modal');
    if (reply.response_action === 'update') replaceView(workspace, view, definition);
    else pushModal(workspace, newView(workspace, view.user, definition));
  }
}
