import { catalogue } from '../../../lib/commands/catalogue.ts';
import { CHANNELS } from '../../../sandbox/samples.ts';
import { textOf } from '../../../sandbox/slack/text.ts';
import { withId } from '../history/picture.ts';
import { isLimited } from '../model/reach.ts';
import { buttonValue } from '../model/requests.ts';
import { holds, personOf } from '../model/roles.ts';
import { mayAsk } from '../model/stakes.ts';
import { CAST } from './cast.ts';
import { Hands } from './hands.ts';

const QUERIES = catalogue
  .filter(({ kind }) => kind === 'query')
  .map(({ name, argument }) => (argument?.startsWith('<') ? `${name} ${name === 'cluster' ? 'dr-site' : 'a'}` : name));
const PATIENCE_TURNS = 6;
const MOST_TRIES_A_CARD = 5;

/** People who act on what they see in Slack, mostly sensibly. Nobody who is deactivated can act at all. */
export class People {
  /** By Slack id: what to do in the modal that is loading. */
  #waiting = new Map();
  /** The cards and password messages that someone may yet act on, each with the tries so far. */
  #open = new Map();
  #seen = new WeakSet();

  constructor(sandbox, random, recorder, { wishes, queries }) {
    Object.assign(this, {
      random,
      recorder,
      wishes,
      queries,
      slack: sandbox.slack,
      hands: new Hands(sandbox, recorder),
    });
  }

  async turn(asks) {
    const { random, slack } = this;
    for (const [slackId, waiting] of [...this.#waiting]) await this.#inModal(slackId, waiting);
    for (let left = asks; left > 0; left--) await this.#ask();
    for (const message of slack.messages) {
      if (this.#seen.has(message)) continue;
      this.#seen.add(message);
      const isCard = message.channel === CHANNELS.approvals && buttonValue(message, 'request.review');
      // Some are dealt with at once, and some wait while the world moves on.
      if (isCard || buttonValue(message, 'secret.reveal'))
        this.#open.set(message, { tries: 0, haste: random.pick([0.9, 0.9, 0.15]) });
    }
    for (const [message, state] of [...this.#open]) {
      if (!random.chance(state.haste) || [...this.#waiting.values()].some((each) => each.card === message)) continue;
      const isCard = buttonValue(message, 'request.review');
      const mayGoOn = isCard ? await this.#crowd(message) : await this.#reveal(message);
      if (!mayGoOn || ++state.tries >= MOST_TRIES_A_CARD) this.#open.delete(message);
    }
    if (asks > 0 && random.chance(0.7)) await this.#lookAround();
  }

  #isFree(slackId) {
    return !this.#waiting.has(slackId) && !withId(this.recorder.world.accounts, slackId).deleted;
  }

  /** Someone with no modal open: mostly one who passes the test, by the role that Astra shows, lent or not. */
  #someone(test, sense = 0.88) {
    const { world } = this.recorder;
    const free = CAST.map(({ id }) => id).filter((id) => this.#isFree(id));
    const passes = (id) => {
      const person = personOf(world, id);
      return person && test(person, id);
    };
    return this.random.pick(this.random.chance(sense) ? free.filter(passes) : free);
  }

  async #ask() {
    const { random, recorder, hands } = this;
    const { wish } = random.weighted(this.wishes);
    const slackId = wish.askers
      ? random.pick(wish.askers.filter(({ id }) => this.#isFree(id)))?.id
      : this.#someone((person) => mayAsk({ wish }, person) && (wish.suits?.(person, random) ?? true), 0.96);
    const made = slackId && wish.make({ random, world: recorder.world, slackId, history: recorder.history });
    if (!made) return;
    await hands.open(slackId, { wish, ...made });
    this.#waiting.set(slackId, {
      turns: 0,
      act: () =>
        hands.submit(
          slackId,
          { wish, ...made },
          { twice: random.chance(0.08), approver: random.chance(0.1) && random.pick(CAST).id },
        ),
    });
  }

  /** Several people act on one card at the same moment. The requester and whoever has borrowed a role try their luck. */
  async #crowd(card) {
    const { random, slack, hands } = this;
    const { asks, approvals } = this.recorder.history;
    const id = buttonValue(card, 'request.review');
    const { slackId: asker, wish } = withId(asks, id);
    const needs = /from an? (viewer|member|admin|owner)/.exec(textOf(card))[1];
    const askerId = personOf(this.recorder.world, asker)?.id;
    const isNew = (slackId) => !approvals.some((each) => each.requestId === id && each.slackId === slackId);
    const hasBorrowed = (slackId) => asks.some((ask) => ask.wish.lendsFor && ask.slackId === slackId);
    const tests = [
      { weight: 16, test: (person, slackId) => holds(person.access, needs) && person.id !== askerId && isNew(slackId) },
      {
        weight: wish.byNamespace ? 14 : 0,
        test: ({ access }, slackId) =>
          access.role === 'member' && isLimited(access) && slackId !== asker && isNew(slackId),
      },
      { weight: 1, test: (_, slackId) => slackId === asker },
      { weight: 4, test: (person, slackId) => person.id === askerId && slackId !== asker },
      { weight: 1, test: (_, slackId) => !isNew(slackId) },
      { weight: 2, test: (person, slackId) => holds(person.access, needs) && hasBorrowed(slackId) },
    ];
    if (random.chance(0.03)) await this.#cancel(asker, id);
    for (let crowd = random.pick([1, 1, 1, 1, 1, 1, 2, 3]); crowd > 0; crowd--) {
      const slackId = this.#someone(random.weighted(tests).test, 0.93) ?? this.#someone(tests[0].test);
      if (!slackId || !buttonValue(card, 'request.review')) continue;
      if (buttonValue(card, 'request.approve') && random.chance(0.85)) await hands.approve(slackId, card);
      else {
        await slack.click(slackId, card, 'request.review');
        const act = () => hands.decide(slackId, id, random.chance(0.92) ? 'approve' : 'deny');
        this.#waiting.set(slackId, { turns: 0, act, card });
      }
    }
    return true;
  }

  async #cancel(slackId, id) {
    const own = this.slack.messages.findLast((message) => buttonValue(message, 'request.cancel') === id);
    if (own && !this.slack.users.get(slackId).deleted) await this.slack.click(slackId, own, 'request.cancel');
  }

  /** Gives whether they will press it again. */
  async #reveal(message) {
    if (!buttonValue(message, 'secret.reveal')) return false;
    const slackId = `U${message.channel.slice(1)}`;
    if (this.#waiting.has(slackId) || this.slack.users.get(slackId).deleted) return true;
    await this.slack.click(slackId, message, 'secret.reveal');
    this.#waiting.set(slackId, { turns: 0 });
    return this.random.chance(0.25);
  }

  async #lookAround() {
    const { random, slack } = this;
    const slackId = this.#someone(({ access }) => !access.constraints.includes('*'), 0.5);
    if (!slackId) return;
    if (random.chance(0.08)) await slack.openHome(slackId);
    else
      await slack.command(
        slackId,
        `${random.pick(this.queries ?? QUERIES)} ${random.pick(['', '', '--csv', '--json'])}`,
      );
  }

  async #inModal(slackId, waiting) {
    const { random, slack } = this;
    const modal = slack.modalOf(slackId);
    if (modal && !modal.submit && textOf(modal).includes('Loading') && waiting.turns++ < PATIENCE_TURNS) return;
    this.#waiting.delete(slackId);
    const delivery = modal?.submit && !slack.users.get(slackId).deleted && (await waiting.act());
    if (delivery && random.chance(0.1)) await slack.redeliver(delivery);
    if (slack.modalOf(slackId)) await slack.closeModal(slackId);
  }
}
