import type { ShownMessage } from '../protocol.ts';
import { renderBlock } from './blocks.ts';
import { h, type Keyed, keyedList, type Part } from './dom.ts';
import { introduction } from './introduction.ts';
import { renderMessage } from './message.ts';
import { APP_HOME, type Session } from './session.ts';

/** The scrolling middle of the page: a conversation's messages, or the Home tab. */
export function timeline(session: Session): Part {
  const element = h('div', { class: 'timeline' });
  const show = keyedList(element);
  let shown: { where: string; newest?: ShownMessage } = { where: '' };
  /** Where the page last scrolled to. Above it, the reader has gone back and an edit must not move them. */
  let restingAt = 0;

  function updateHome(where: string, opening: Keyed): void {
    const home = session.snapshot.homes.find(({ user }) => user === session.person.id);
    if (!home) show([opening]);
    else {
      const blocks = (): HTMLElement[] => home.blocks.map((block) => renderBlock(session, home.id, block));
      show([{ key: home.hash, make: () => h('div', { class: 'home blocks' }, ...blocks()) }]);
    }
    if (where !== shown.where) element.scrollTop = 0;
    shown = { where };
  }

  function updateMessages(where: string, opening: Keyed): void {
    const posted = session.messagesIn(session.channelId);
    const messages = threaded(posted);
    const following = element.scrollTop >= restingAt - 4;
    show([
      opening,
      ...messages.map((each) => ({
        key: `${where} ${each.ts} ${each.version}`,
        make: () => renderMessage(session, each),
      })),
    ]);
    const newest = posted.at(-1);
    const arrived = where !== shown.where || newest?.ts !== shown.newest?.ts;
    const edited = newest?.version !== shown.newest?.version;
    if (arrived || (edited && following)) reveal(newest ? messages.indexOf(newest) + 1 : 0);
    shown = { where, newest };
  }

  /** A long answer is read from its top, so scrolling stops there, or at the command that asked for it. */
  function reveal(at: number): void {
    const node = element.children[at];
    const start = node?.previousElementSibling?.matches('.echo') ? node.previousElementSibling : node;
    if (start instanceof HTMLElement) element.scrollTop = at === 0 ? 0 : start.offsetTop - 8;
    restingAt = element.scrollTop;
  }

  return {
    element,
    update() {
      const where = `${session.person.id} ${session.place}`;
      const opening = { key: where, make: () => introduction(session) };
      const isHome = session.place === APP_HOME;
      element.setAttribute('role', isHome ? 'region' : 'log');
      element.setAttribute('aria-label', isHome ? 'App Home' : 'Conversation');
      if (isHome) updateHome(where, opening);
      else updateMessages(where, opening);
    },
  };
}

/** Puts each thread's replies straight after its first message. */
function threaded(messages: ShownMessage[]): ShownMessage[] {
  const stamps = new Set(messages.map(({ ts }) => ts));
  return messages
    .filter(({ threadTs }) => !threadTs || !stamps.has(threadTs))
    .flatMap((first) => [first, ...messages.filter(({ threadTs }) => threadTs === first.ts)]);
}
