import { h } from './dom.ts';

const SHOWN_MS = 7000;

export const toasts = h('div', { class: 'toasts', role: 'status' });

export function toast(text: string, tone: 'info' | 'error' = 'info'): void {
  const element = h('div', { class: `toast ${tone}` }, text);
  toasts.replaceChildren(element);
  setTimeout(() => element.remove(), SHOWN_MS);
}
