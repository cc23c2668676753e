import { h } from './dom.ts';
import type { Session } from './session.ts';

/** Successive hues this far apart stay distinct however many there are. */
const GOLDEN_ANGLE = 137.5;

export function appIcon(): HTMLElement {
  return h('span', { class: 'avatar app-icon', 'aria-hidden': 'true' });
}

export function avatar({ snapshot, nameOf }: Session, id: string): HTMLElement {
  if (id === snapshot.botUserId) return appIcon();
  const words = (nameOf(id) ?? '!').replace(/^Sample /, '').split(' ');
  const initials = words.length > 1 ? words.map((word) => word[0]).join('') : words.join('');
  const element = h('span', { class: 'avatar', 'aria-hidden': 'true' }, initials.slice(0, 2));
  element.style.setProperty('--hue', String(170 + snapshot.users.indexOf(id) * GOLDEN_ANGLE));
  return element;
}
