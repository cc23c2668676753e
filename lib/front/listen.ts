import { App } from '@slack/bolt';
import * as z from 'zod';
import { idFrom } from '../jobs.ts';
import { parseJson } from '../json.ts';
import { messageOf, Refusal } from '../refusal.ts';
import { suggest } from '../requests/forms/choices.ts';
import { USER_ID } from '../requests/forms/fields.ts';
import { DECISION_CALLBACK, FORM_CALLBACK } from '../requests/forms/metadata.ts';
import { type Message, refusal } from '../slack/message.ts';
import { outgoing } from '../slack/outgoing.ts';
import { type HttpResult, LambdaReceiver } from '../slack/receiver.ts';
import { typedText } from '../slack/tokens.ts';
import { ViewState } from '../slack/view-state.ts';
import { silentLogger } from '../slack/web.ts';
import { worded } from '../slash-command.ts';
import type { Front } from './front.ts';
import { onClick, onCommand } from './on-command.ts';
import { onMessage } from './on-message.ts';
import { onDecision, onForm, onFormChange, type Submission } from './on-submit.ts';

const UserId = z.string().regex(USER_ID);
const user = z.object({ id: UserId });

const SlashCommand = z.object({
  user_id: UserId,
  channel_id: z.string(),
  channel_name: z.string().optional(),
  trigger_id: z.string(),
  response_url: z.string(),
  text: z.string().default(''),
});

const Click = z.lazy(() =>
  z.object({
    user,
    trigger_id: z.string(),
    channel: z.object({ id: z.string(), name: z.string().optional() }).nullish(),
    view: z.object({ type: z.string(), id: z.string().optional() }).nullish(),
    response_url: z.string().optional(),
    actions: z.tuple([
      z.object({
        action_id: z.string(),
        value: z.string().optional(),
        selected_option: z.object({ value: z.string() }).nullish(),
      }),
    ]),
  }),
);

const Submitted = z.lazy(() =>
  z.object({
    user,
    trigger_id: z.string().default(''),
    view: z.object({ id: z.string(), private_metadata: z.string(), state: ViewState }),
  }),
);
const Typing = z.lazy(() =>
  z.object({ user, view: z.object({ id: z.string() }), block_id: z.string(), value: z.string() }),
);
const HomeOpened = z.lazy(() => z.object({ event_id: z.string(), event: z.object({ user: UserId, tab: z.string() }) }));

const MODALS = [
  { callbackId: FORM_CALLBACK, handle: onForm, lastField: 'reason' },
  { callbackId: DECISION_CALLBACK, handle: onDecision, lastField: 'comment' },
];

/** The slack function's handler. Bolt routes each verified request to one of a few listeners that serve every command. */
export function createSlackHandler(front: Front): (event: unknown) => Promise<HttpResult> {
  const { config, log, signingSecret } = front;
  const receiver = new LambdaReceiver({
    signingSecret,
    log,
    teamId: config.SLACK_TEAM_ID,
    enterpriseId: config.SLACK_ENTERPRISE_ID,
  });
  // Given a token instead of `authorize`, Bolt would call auth.test at start-up and keep a failure for good.
  const app = new App({
    receiver,
    authorize: async () => ({}),
    convoStore: false,
    ignoreSelf: false,
    logger: silentLogger,
  });

  app.command(/./, async ({ body, ack }) => {
    const sent = SlashCommand.parse(body);
    const { user_id: slackId, trigger_id: triggerId, channel_id: channelId, response_url: responseUrl } = sent;
    const act = {
      id: idFrom(triggerId, slackId, sent.text),
      slackId,
      triggerId,
      channelId,
      channelName: sent.channel_name,
      responseUrl,
    };
    const answer = await onCommand(front, act, typedText(sent.text), 'typed').catch(explain);
    await ack(answer && { response_type: 'ephemeral', ...outgoing(answer, config.SLASH_COMMAND, 'reply') });
  });

  app.action(/./, async ({ body, ack }) => {
    if ('view' in body && body.view?.callback_id === FORM_CALLBACK) {
      await onFormChange(front, submissionOf(body)).catch(explain);
      return ack();
    }
    const {
      user: { id: slackId },
      trigger_id: triggerId,
      channel,
      view,
      response_url: responseUrl,
      actions,
    } = Click.parse(body);
    const [{ action_id: actionId, value, selected_option: selected }] = actions;
    const act = {
      id: idFrom(triggerId, slackId, actionId),
      slackId,
      triggerId,
      channelId: channel?.id,
      channelName: channel?.name,
      responseUrl,
      home: view?.type === 'home',
      modalId: view?.type === 'modal' ? view.id : undefined,
    };
    const answer = await onClick(front, act, actionId.replace(/:.*/, ''), value ?? selected?.value ?? '').catch(
      explain,
    );
    // A menu keeps what was chosen and sends nothing when that is chosen again, until its view is drawn anew.
    if (act.home && selected)
      await front.enqueue({ kind: 'home', id: idFrom(act.id, 'home'), at: Date.now(), slackId }).catch(explain);
    // Slack ignores the body of the reply to a click.
    if (answer) {
      const sent = responseUrl ? front.slack.respond(responseUrl, answer) : front.slack.post(slackId, answer);
      await sent.catch((error) => log.warn('A click could not be answered', { error: messageOf(error) }));
    }
    await ack();
  });

  for (const { callbackId, handle, lastField } of MODALS) {
    app.view(callbackId, async ({ body, ack }) => {
      const submission = submissionOf(body);
      // An error keeps the modal open, and with it all that was typed.
      const problems = await handle(front, submission).catch((error) =>
        error instanceof Refusal ? { [lastField]: error.message } : Promise.reject(error),
      );
      const errors = Object.fromEntries(
        Object.entries(problems).map(([field, problem]) => [field, worded(problem, config.SLASH_COMMAND)]),
      );
      await (Object.keys(errors).length > 0 ? ack({ response_action: 'errors', errors }) : ack());
    });
  }

  app.options(/./, async ({ body, ack }) => {
    const {
      user: { id: slackId },
      view,
      block_id: field,
      value,
    } = Typing.parse(body);
    await ack(await suggest(front.items, { slackId, viewId: view.id, field }, value));
  });

  app.event('app_home_opened', async ({ body }) => {
    const { event_id: eventId, event } = HomeOpened.parse(body);
    if (event.tab === 'home')
      await front.enqueue({ kind: 'home', id: idFrom(eventId), at: Date.now(), slackId: event.user });
  });

  app.event('message', ({ body }) => onMessage(front, body));

  return (event) => receiver.handle(event);
}

function submissionOf(body: unknown): Submission {
  const { user, view, trigger_id: triggerId } = Submitted.parse(body);
  return {
    slackId: user.id,
    viewId: view.id,
    triggerId,
    metadata: parseJson(view.private_metadata),
    values: view.state,
  };
}

function explain(error: unknown): Message {
  if (error instanceof Refusal) return refusal(error.message);
  throw error;
}
