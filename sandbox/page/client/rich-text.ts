import { inlineText } from '../../slack/mrkdwn.ts';
import { partsOf } from '../../slack/rich-parts.ts';
import type { Text } from '../../slack/schema/objects.ts';
import type { Inline, RichTextPart } from '../../slack/schema/rich-text.ts';
import { h } from './dom.ts';
import type { Session } from './session.ts';

const SAFE_LINK = /^(https?:|mailto:)/i;

export function textObject(session: Session, text: Text): HTMLElement {
  return richText(session, partsOf(text));
}

export function richText(session: Session, parts: RichTextPart[]): HTMLElement {
  return h('div', { class: 'text' }, ...parts.map((part) => richTextPart(session, part)));
}

export function link(url: string, label: string, className?: string): HTMLElement {
  const href = SAFE_LINK.test(url) ? url : undefined;
  return h('a', { href, class: className, target: '_blank', rel: 'noreferrer' }, label);
}

function richTextPart(session: Session, part: RichTextPart): HTMLElement {
  const run = (inlines: Inline[]): HTMLElement[] => inlines.map((inline) => piece(session, inline));
  switch (part.type) {
    case 'rich_text_section':
      return h('div', {}, ...run(part.elements));
    case 'rich_text_preformatted':
      return h('pre', {}, ...run(part.elements));
    case 'rich_text_quote':
      return h('blockquote', {}, ...run(part.elements));
    case 'rich_text_list': {
      const items = part.elements.map((item) => h('li', {}, ...run(item.elements)));
      const list =
        part.style === 'ordered' ? h('ol', { start: 1 + (part.offset ?? 0) }, ...items) : h('ul', {}, ...items);
      list.style.marginLeft = `${(part.indent ?? 0) * 1.5}em`;
      return list;
    }
  }
}

function piece(session: Session, inline: Inline): HTMLElement {
  const text = inlineText(inline, session.nameOf, session.clock);
  const styles = Object.entries(('style' in inline && inline.style) || {});
  const className = styles.flatMap(([name, on]) => (on ? name : [])).join(' ') || undefined;
  if (inline.type === 'link') return link(inline.url, text, className);
  if (inline.type === 'text' || inline.type === 'date' || inline.type === 'emoji')
    return h('span', { class: className }, text);
  const isMe = inline.type === 'user' && inline.user_id === session.person.id;
  return h('span', { class: isMe ? 'mention me' : 'mention' }, text);
}
