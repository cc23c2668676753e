import { App } from '@slack/bolt';
import * as z from 'zod';
import { idFrom } from '../jobs.ts';
import { messageOf, Refusal } from '../refusal.ts';
import { PAGE_ACTION, RUN_ACTION } from '../slack/answer.ts';
import { type Message, refusal } from '../slack/message.ts';
import { type HttpResult, LambdaReceiver } from '../slack/receiver.ts';
import { typedText } from '../slack/tokens.ts';
import { silentLogger } from '../slack/web.ts';
import type { Front } from './front.ts';
import { type Act, onCommand } from './on-command.ts';

const UserId = z.string().regex(/^[UW][A-Z0-9]+$/);

const SlashCommand = z.object({
  user_id: UserId,
  channel_id: z.string(),
  trigger_id: z.string(),
  response_url: z.string(),
  text: z.string().default(''),
});

const Click = z.object({
  user: z.object({ id: UserId }),
  trigger_id: z.string(),
  channel: z.object({ id: z.string() }).nullish(),
  response_url: z.string().optional(),
  actions: z.tuple([
    z.object({
      action_id: z.string(),
      value: z.string().optional(),
      selected_option: z.object({ value: z.string() }).nullish(),
    }),
  ]),
});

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
    const act = { id: idFrom(triggerId, slackId, sent.text), slackId, triggerId, channelId, responseUrl };
    const answer = await onCommand(front, act, typedText(sent.text), 'typed').catch(explain);
    await ack(answer && { response_type: 'ephemeral', ...answer });
  });

  app.action(/./, async ({ body, ack }) => {
    const { user, trigger_id: triggerId, channel, response_url: responseUrl, actions } = Click.parse(body);
    const [{ action_id: actionId, value, selected_option: selected }] = actions;
    const act = {
      id: idFrom(triggerId, user.id, actionId),
      slackId: user.id,
      triggerId,
      channelId: channel?.id,
      responseUrl,
    };
    const answer = await onClick(front, act, actionId.replace(/:.*/, ''), value ?? selected?.value ?? '').catch(
      explain,
    );
    // Slack ignores the body of the reply to a click.
    if (answer) {
      const sent = responseUrl ? front.slack.respond(responseUrl, answer) : front.slack.post(user.id, answer);
      await sent.catch((error) => log.warn('A click could not be answered', { error: messageOf(error) }));
    }
    await ack();
  });

  return (event) => receiver.handle(event);
}

async function onClick(front: Front, act: Act, action: string, value: string): Promise<Message | undefined> {
  if (action === RUN_ACTION || action === PAGE_ACTION)
    return onCommand(front, act, value, action === PAGE_ACTION ? 'paged' : 'clicked');
  return undefined;
}

function explain(error: unknown): Message {
  if (error instanceof Refusal) return refusal(error.message);
  throw error;
}
