import { whyWrongChannel } from '../access/channels.ts';
import { findCommand, readQueryCall } from '../commands/invocation.ts';
import { narrowingOf } from '../commands/narrow.ts';
import { type Message, say } from '../slack/message.ts';
import type { Front } from './front.ts';

/** Something that a person did in Slack. */
export type Act = {
  id: string;
  slackId: string;
  triggerId: string;
  channelId?: string | undefined;
  responseUrl?: string | undefined;
};

/** Starts a command, typed or clicked. Gives a message only where there is something to say at once. */
export async function onCommand(
  front: Front,
  act: Act,
  text: string,
  how: 'typed' | 'clicked' | 'paged',
): Promise<Message | undefined> {
  const { id, slackId, channelId, responseUrl } = act;
  const elsewhere = whyWrongChannel(front.config, channelId, how !== 'typed');
  if (elsewhere) return say(elsewhere);
  const { command, rest } = findCommand(text, front.catalogue);
  narrowingOf(readQueryCall(command, rest, front.catalogue));
  await front.enqueue({
    kind: 'query',
    id,
    at: Date.now(),
    slackId,
    text,
    channelId,
    responseUrl,
    replace: how === 'paged',
  });
  return undefined;
}
