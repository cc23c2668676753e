import type { ShownControl, Suggestion } from '../protocol.ts';
import { button, h } from './dom.ts';
import { act } from './server.ts';
import { commandOf, type Session } from './session.ts';

export function guide(session: Session): HTMLElement {
  const { suggestions, controls } = session.snapshot;
  return h(
    'aside',
    { class: 'guide', 'aria-label': 'Guide' },
    group(
      'Try this',
      'A click switches person and runs it.',
      suggestions.map((each) => suggestion(session, each)),
    ),
    controls.length > 0 &&
      group('Make something happen', 'Stir things up and see how the app copes.', controls.map(control)),
  );
}

function group(title: string, lead: string, items: HTMLElement[]): HTMLElement {
  const list = h('ul', {}, ...items.map((item) => h('li', {}, item)));
  return h('section', { 'aria-label': title }, h('h2', {}, title), h('p', {}, lead), list);
}

function suggestion(session: Session, suggested: Suggestion): HTMLElement {
  const element = button(
    { class: 'suggestion', 'aria-label': suggested.title },
    () => {
      element.classList.add('tried');
      return session.follow(suggested);
    },
    h('b', {}, suggested.title),
    h(
      'span',
      {},
      h('code', {}, commandOf(suggested)),
      ' ',
      h('i', {}, `as ${session.nameOf(suggested.person)?.replace(/^Sample /, '')}`),
    ),
    suggested.hint && h('small', {}, suggested.hint),
  );
  return element;
}

function control({ id, label, hint }: ShownControl): HTMLElement {
  const run = (): Promise<void> => act({ type: 'control', id });
  return button({ class: 'control', 'aria-label': label }, run, h('b', {}, label), hint && h('small', {}, hint));
}
