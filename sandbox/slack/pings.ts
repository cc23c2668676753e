import { inlinesOf, textsOf } from './block-parts.ts';
import type { Content } from './model.ts';
import type { Block } from './schema/blocks.ts';

const MARKED_UP = /<!(?:channel|here|everyone|group|subteam\^\w+)(?:\|[^>]*)?>/g;
const BARE = /(?<![\w@])@(?:channel|here|everyone)\b/g;

/** The mentions that notify a whole channel or group. Top-level text parses a bare `@here` only on request. */
export function pingsIn({ text, blocks }: Content, linkNames: boolean): string[] {
  return [...mentions(text, linkNames), ...blocks.flatMap(pingsInBlock)];
}

function pingsInBlock(block: Block): string[] {
  if (block.type === 'table')
    return block.rows.flat().flatMap((cell) => (cell.type === 'rich_text' ? pingsInBlock(cell) : []));
  if (block.type !== 'rich_text') {
    return textsOf(block).flatMap((each) => (each.type === 'mrkdwn' ? mentions(each.text, !each.verbatim) : []));
  }
  return inlinesOf(block).flatMap((inline) => {
    if (inline.type === 'broadcast') return `<!${inline.range}>`;
    return inline.type === 'usergroup' ? `<!subteam^${inline.usergroup_id}>` : [];
  });
}

function mentions(text: string, bare: boolean): string[] {
  return [...(text.match(MARKED_UP) ?? []), ...((bare && text.replace(MARKED_UP, '').match(BARE)) || [])];
}
