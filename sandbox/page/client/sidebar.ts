import type { ShownPerson } from '../protocol.ts';
import { appIcon, avatar } from './avatar.ts';
import { button, type Child, h, keyedList, type Part } from './dom.ts';
import { APP_MESSAGES, type Place, type Session } from './session.ts';

export function sidebar(session: Session): Part {
  const places = h('nav', { 'aria-label': 'Conversations' });
  const showPlaces = keyedList(places);
  const people = session.snapshot.people.map((person) => personChoice(session, person));
  let links = new Map<string, Part>();

  function updatePlaces(): void {
    const wanted = [...session.channels, { id: APP_MESSAGES, name: 'Astra' }];
    links = new Map(wanted.map(({ id, name }) => [id, links.get(id) ?? placeLink(session, id, name)]));
    showPlaces([...links].map(([key, link]) => ({ key, make: () => link.element })));
    for (const link of links.values()) link.update();
  }

  return {
    element: h(
      'div',
      { class: 'sidebar' },
      h('h2', {}, 'Conversations'),
      places,
      h('h2', { id: 'acting-as' }, 'Acting as'),
      h(
        'div',
        { class: 'people', role: 'radiogroup', 'aria-labelledby': 'acting-as' },
        ...people.map(({ element }) => element),
      ),
    ),
    update() {
      updatePlaces();
      for (const person of people) person.update();
    },
  };
}

function placeLink(session: Session, place: Place, name: string): Part {
  const isApp = place === APP_MESSAGES;
  const badge = h('span');
  const icon = isApp ? appIcon() : h('span', { class: 'hash', 'aria-hidden': 'true' }, '#');
  const tag: Child = isApp && h('span', { class: 'tag' }, 'app');
  const element = button({ class: 'place' }, () => session.go(place), icon, h('span', {}, name), tag, badge);
  return {
    element,
    update() {
      element.setAttribute('aria-current', String(isApp ? session.inApp : session.place === place));
      showUnread(badge, session.unreadIn(isApp ? session.person.dm : place));
    },
  };
}

function personChoice(session: Session, { id, name, about, dm }: ShownPerson): Part {
  const radio = h('input', {
    type: 'radio',
    name: 'person',
    'aria-label': name,
    'aria-describedby': `about-${id}`,
    title: about,
  });
  radio.addEventListener('change', () => session.actAs(id));
  const badge = h('span');
  const who = h('span', { class: 'who' }, h('b', {}, name), h('small', { id: `about-${id}` }, about));
  return {
    element: h('label', { class: 'person' }, radio, avatar(session, id), who, badge),
    update() {
      radio.checked = session.person.id === id;
      showUnread(badge, session.unreadIn(dm, id));
    },
  };
}

function showUnread(badge: HTMLElement, count: number): void {
  badge.className = 'badge';
  badge.hidden = count === 0;
  badge.replaceChildren(String(count), h('span', { class: 'spoken' }, ' unread'));
}
