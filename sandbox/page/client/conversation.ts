import { composer } from './composer.ts';
import { button, h, type Part } from './dom.ts';
import { APP_HOME, APP_MESSAGES, type Place, type Session } from './session.ts';
import { timeline } from './timeline.ts';
import { toasts } from './toast.ts';

export function conversation(session: Session): Part {
  const title = h('h2');
  const topic = h('p');
  const tabs = [tab(session, APP_HOME, 'Home'), tab(session, APP_MESSAGES, 'Messages')];
  const tabList = h('div', { role: 'tablist', 'aria-label': 'App tabs' }, ...tabs.map(({ element }) => element));
  const body = [timeline(session), composer(session)];
  return {
    element: h('main', {}, h('header', {}, title, topic, tabList), toasts, ...body.map(({ element }) => element)),
    update() {
      const channel = session.channels.find(({ id }) => id === session.place);
      title.textContent = channel ? `# ${channel.name}` : 'Astra';
      topic.textContent = channel?.about ?? '';
      tabList.hidden = !session.inApp;
      for (const part of [...tabs, ...body.toReversed()]) part.update();
    },
  };
}

function tab(session: Session, place: Place, label: string): Part {
  const element = button({ role: 'tab' }, () => session.go(place), label);
  return { element, update: () => element.setAttribute('aria-selected', String(session.place === place)) };
}
