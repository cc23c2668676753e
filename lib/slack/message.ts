import type { ModalView } from '@slack/web-api';
import { clip } from '../words.ts';
import { type Block, context, type Line, oneLine, paragraph, plain } from './blocks.ts';

/** `text` is a summary to put before the blocks, or nothing where their first line is one. `outgoing` adds the rest. */
export type Message = { text: string; blocks: Block[] };

const MAX_BLOCKS = 50;
// Slack documents no limit on a message's size, and is reported to fail near 13,000 characters.
const MAX_SIZE = 12_000;
const MAX_SUMMARY = 300;

export function fits(blocks: readonly Block[]): boolean {
  return blocks.length <= MAX_BLOCKS && JSON.stringify(blocks).length <= MAX_SIZE;
}

/** `summary` is how notifications start. A message that is too large loses its largest blocks, and says so. */
export function message(summary: string, blocks: readonly Block[]): Message {
  const text = escapeText(clip(oneLine(summary), MAX_SUMMARY));
  if (fits(blocks)) return { text, blocks: [...blocks] };
  const note = context('Part of this message is left out, because it is larger than Slack allows.');
  const kept = [...blocks];
  const sizes = new Map(blocks.map((block) => [block, JSON.stringify(block).length]));
  for (const largest of blocks.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0))) {
    if (fits([...kept, note])) break;
    kept.splice(kept.indexOf(largest), 1);
  }
  return { text, blocks: [...kept, note] };
}

/** A message of a few lines, and whatever blocks follow them. */
export function say(line: Line, ...more: Block[]): Message {
  return message('', [paragraph(line), ...more]);
}

export function refusal(text: string, ...more: Block[]): Message {
  return say(`⚠️ ${text}`, ...more);
}

/** A message's `text` is always read as mrkdwn. The word joiner keeps a bare @channel from being linked. */
export function escapeText(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/@(?=channel|here|everyone)/gi, '@\u2060');
}

export type Modal = Omit<ModalView, 'blocks'> & { blocks: Block[] };
type Submittable = { callbackId: string; submit: string; metadata: string };

export function modal(title: string, blocks: Block[], form?: Submittable): Modal {
  return {
    type: 'modal',
    title: plain(title, 24),
    close: plain(form ? 'Cancel' : 'Close'),
    blocks,
    ...(form && { callback_id: form.callbackId, submit: plain(form.submit, 24), private_metadata: form.metadata }),
  };
}
