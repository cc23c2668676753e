import type { Snapshot } from '../protocol.ts';
import { appIcon } from './avatar.ts';
import { conversation } from './conversation.ts';
import { h } from './dom.ts';
import { guide } from './guide.ts';
import { modal } from './modal.ts';
import { watch } from './server.ts';
import { Session } from './session.ts';
import { sidebar } from './sidebar.ts';

const lost = h(
  'p',
  { class: 'lost', role: 'alert', hidden: true },
  'The sandbox has stopped. Start it again to carry on.',
);
const clock = h('time', { title: 'The time in the sandbox' });
let session: Session | undefined;

document.body.append(
  h(
    'header',
    { class: 'banner' },
    h('h1', {}, appIcon(), 'Astra ChatOps'),
    h('p', {}, h('b', {}, 'Simulation'), 'Slack, Astra and AWS are stand-ins, and the people are samples.'),
    lost,
    clock,
  ),
);

watch(
  (snapshot) => {
    lost.hidden = true;
    clock.textContent = new Date(snapshot.now).toLocaleDateString([], { dateStyle: 'full' });
    session ??= start(snapshot);
    session.receive(snapshot);
  },
  () => {
    lost.hidden = false;
  },
);

function start(snapshot: Snapshot): Session {
  const started = new Session(snapshot);
  const parts = [sidebar(started), conversation(started), modal(started)];
  document.body.append(...parts.map(({ element }) => element), guide(started));
  started.onChange = () => {
    for (const part of parts) part.update();
  };
  return started;
}
