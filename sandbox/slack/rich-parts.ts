import { decodeEntities, parseMrkdwn, withEmoji } from './mrkdwn.ts';
import type { Text } from './schema/objects.ts';
import type { RichTextPart } from './schema/rich-text.ts';

const FENCE = /\n?```\n?([\s\S]+?)\n?```\n?/;
const QUOTE = /((?:^(?:>|&gt;).*\n?)+)/m;

/** A text object as rich text, so that one renderer serves both. */
export function partsOf(text: Text): RichTextPart[] {
  if (text.type === 'plain_text') {
    const shown = text.emoji === false ? text.text : withEmoji(text.text);
    return [{ type: 'rich_text_section', elements: [{ type: 'text', text: shown }] }];
  }
  return text.text.split(FENCE).flatMap((piece, at): RichTextPart[] => {
    if (at % 2 === 0) return prose(piece);
    return [{ type: 'rich_text_preformatted', elements: [{ type: 'text', text: decodeEntities(piece) }] }];
  });
}

function prose(source: string): RichTextPart[] {
  return source.split(QUOTE).flatMap((piece, at): RichTextPart[] => {
    const lines = piece.replace(/\n$/, '');
    if (at % 2 === 1) return [{ type: 'rich_text_quote', elements: parseMrkdwn(lines.replace(/^(?:>|&gt;) ?/gm, '')) }];
    return lines ? [{ type: 'rich_text_section', elements: parseMrkdwn(lines) }] : [];
  });
}
