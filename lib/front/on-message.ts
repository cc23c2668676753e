import * as z from 'zod';
import { idFrom, type Job } from '../jobs.ts';
import { findCommand } from '../parsing/invocation.ts';
import { messageOf, Refusal } from '../refusal.ts';
import { USER_ID } from '../requests/forms/fields.ts';
import { MAX_BUTTON_VALUE } from '../slack/blocks.ts';
import { refusal } from '../slack/message.ts';
import { tokenize, typedText } from '../slack/tokens.ts';
import { figure, nearest } from '../words.ts';
import type { Front } from './front.ts';
import { readCommand, withoutSlashCommand } from './read-command.ts';

const DELETE = 'Delete your message if it holds a secret, since it stays in Slack.';

/** What a person wrote in a DM. Bots' messages, edits and deletions come as the same event, and do not match. */
const Written = z.lazy(() =>
  z.object({
    authorizations: z.array(z.object({ user_id: z.string() })).default([]),
    event: z.object({
      channel_type: z.literal('im'),
      channel: z.string(),
      ts: z.string(),
      user: z
        .string()
        .regex(USER_ID)
        .refine((id) => id !== 'USLACKBOT'),
      text: z.string().default(''),
      subtype: z.enum(['file_share', 'thread_broadcast']).optional(),
      bot_id: z.null().optional(),
    }),
  }),
);

/** Text in the app's Messages tab is a command. The worker answers, once, however often Slack sends the event. */
export async function onMessage(front: Front, body: unknown): Promise<void> {
  const written = Written.safeParse(body).data;
  if (!written) return;
  const { user: slackId, channel: channelId, ts, text, subtype } = written.event;
  const ownId = written.authorizations[0]?.user_id;
  if (slackId === ownId) return;

  const asked = { id: idFrom(channelId, ts), at: Date.now(), slackId };
  const jobFor = (): Job => {
    if (subtype === 'file_share') {
      throw new Refusal(
        'The app does not read files that are sent here. Run the command alone, and attach the file in its form. If this one holds credentials, delete it.',
      );
    }
    const typed = commandIn(front, typedText(text.replace(new RegExp(`^<@${ownId}(\\|[^>]*)?>`), '')));
    const reading = withAdvice(typed, () => readCommand(front, typed));
    if ('query' in reading) return { kind: 'query', ...asked, text: reading.query, channelId, replace: false };
    if (typed.length > MAX_BUTTON_VALUE)
      throw new Refusal(`Here a change's limit is ${figure(MAX_BUTTON_VALUE)} characters. Enter the rest in its form.`);
    return { kind: 'message', ...asked, answer: { title: reading.change.title, command: typed } };
  };

  let job: Job;
  try {
    job = jobFor();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    job = { kind: 'message', ...asked, answer: { refusal: error.message } };
  }
  await front
    .enqueue(job)
    .catch((error) => front.slack.post(slackId, refusal(messageOf(error))))
    .catch((error) => front.log.warn('A message could not be answered', { error: messageOf(error) }));
}

/** People paste passwords and kubeconfigs into chats, so text that is no command is never quoted. */
function commandIn(front: Front, typed: string): string {
  const text = withoutSlashCommand(front, typed);
  if (text.includes('\n')) throw new Refusal(`A command is one line, so that was not read. ${DELETE}`);
  const words = tokenize(text).flatMap((token) => (token.type === 'word' ? token.text : []));
  try {
    findCommand(text, front.catalogue);
    return text;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const names = front.catalogue.map(({ name }) => name);
    const guess = nearest(words.slice(0, 2).join(' '), names) ?? nearest(words[0] ?? '', names);
    const advice = guess ? `Did you mean \`/astra ${guess}\`?` : DELETE;
    throw new Refusal(`That is not a command. ${advice} \`/astra help\` shows what you can run.`);
  }
}

/** Unlike a slash command, a message can be read again, with any value that it gave. */
function withAdvice<T>(typed: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal && typed.includes('=') ? new Refusal(`${error.message} ${DELETE}`) : error;
  }
}
