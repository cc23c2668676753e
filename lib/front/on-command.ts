import { whyWrongChannel } from '../access/channels.ts';
import type { Job } from '../jobs.ts';
import { Refusal } from '../refusal.ts';
import { ACTIONS } from '../requests/forms/metadata.ts';
import { ALERT_ACTION, PAGE_ACTION, RUN_ACTION } from '../slack/answer.ts';
import { context } from '../slack/blocks.ts';
import { SlackError } from '../slack/errors.ts';
import { type Message, modal, say } from '../slack/message.ts';
import type { Front } from './front.ts';
import { readCommand, withoutSlashCommand } from './read-command.ts';

/** Something that a person did in Slack. */
export type Act = {
  id: string;
  slackId: string;
  triggerId: string;
  channelId?: string | undefined;
  channelName?: string | undefined;
  responseUrl?: string | undefined;
  home?: boolean;
  /** The modal that they acted in. */
  modalId?: string | undefined;
};

/** Starts a command, typed or clicked. Gives a message only where there is something to say at once. */
export async function onCommand(
  front: Front,
  act: Act,
  text: string,
  how: 'typed' | 'clicked' | 'paged',
): Promise<Message | undefined> {
  const { id, slackId, channelId, responseUrl } = act;
  const asked = { id, slackId, at: Date.now() };
  const elsewhere = whyWrongChannel(front.config, channelId, how !== 'typed', act.channelName);
  if (elsewhere) return say(elsewhere);
  const reading = readCommand(front, withoutSlashCommand(front, text));
  if ('change' in reading) {
    const { change } = reading;
    const isHere = change.fields[0]?.widget.type === 'channel' && channelId && !channelId.startsWith('D');
    const values = { ...(isHere && { channel: channelId }), ...reading.values };
    return inModal(front, act, change.title, (viewId) => ({
      kind: 'form',
      ...asked,
      viewId,
      command: change.name,
      values,
    }));
  }
  await front.enqueue({
    kind: 'query',
    ...asked,
    text: reading.query,
    channelId,
    responseUrl,
    replace: how === 'paged',
  });
  return undefined;
}

/** A button's value is only ever a name for something. What the person may do with it is the worker's to decide. */
export async function onClick(front: Front, act: Act, action: string, value: string): Promise<Message | undefined> {
  const { id, slackId, responseUrl, home } = act;
  const asked = { id, slackId, at: Date.now(), requestId: value.slice(0, 64) };
  switch (action) {
    case RUN_ACTION:
    case PAGE_ACTION:
      return onCommand(front, act, value, action === PAGE_ACTION ? 'paged' : 'clicked');
    case ALERT_ACTION:
      return onAlertButton(front, act, value);
    case ACTIONS.review:
      return inModal(front, act, 'Review request', (viewId) => ({ kind: 'review', ...asked, viewId, home }));
    case ACTIONS.edit:
      return inModal(front, act, 'Edit request', (viewId) => ({ kind: 'edit', ...asked, viewId }));
    case ACTIONS.reveal:
      return inModal(front, act, 'Astra password', (viewId) => ({ kind: 'reveal', ...asked, viewId }));
    case ACTIONS.approve:
      await front.enqueue({ kind: 'decide', ...asked, responseUrl, home, decision: 'approve', comment: '' });
      break;
    case ACTIONS.cancel:
      await front.enqueue({ kind: 'cancel', ...asked, responseUrl, home });
      break;
  }
  return undefined;
}

/** Where commands are not allowed, it runs as if from the person's DM, so the buttons of its answer work too. */
async function onAlertButton(front: Front, act: Act, text: string): Promise<Message | undefined> {
  if (!whyWrongChannel(front.config, act.channelId, true)) return onCommand(front, act, text, 'clicked');
  await onCommand(front, { ...act, channelId: undefined, responseUrl: undefined }, text, 'clicked');
  return 'query' in readCommand(front, text) ? say('The answer comes in your DM with this app.') : undefined;
}

/** A trigger lasts three seconds, so the modal opens first and the worker fills it in. One that is open is used again. */
async function inModal(
  front: Front,
  { triggerId, modalId }: Act,
  title: string,
  jobFor: (viewId: string) => Job,
): Promise<undefined> {
  const viewId =
    modalId ??
    (await front.slack.openModal(triggerId, modal(title, [context('⏳ Loading…')])).catch((error) => {
      // The same request was delivered before, and its modal is open.
      if (error instanceof SlackError && error.code === 'exchanged_trigger_id') return undefined;
      throw error instanceof SlackError
        ? new Refusal(`Slack did not open the dialog (${error.code}). Try again.`)
        : error;
    }));
  if (viewId) await front.enqueue(jobFor(viewId));
  return undefined;
}
