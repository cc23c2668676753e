import { catalogue } from '../../lib/commands/catalogue.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { textOf } from '../../sandbox/slack/text.ts';
import { CAST, has } from './cast.ts';
import { WISHES } from './wishes.ts';

const WEIGHTED = WISHES.flatMap((wish) => Array(wish.weight).fill(wish));
const QUERIES = catalogue
  .filter(({ kind }) => kind === 'query')
  .map(({ name, argument }) => (argument?.startsWith('<') ? `${name} a` : name));
const PATIENCE_TURNS = 6;

const buttonValue = (message, actionId) =>
  message.blocks.flatMap((block) => block.elements ?? []).find((element) => element.action_id === actionId)?.value;

/** People who act on what they see in Slack, mostly sensibly, and a record of what they really did. */
export class People {
  /** By request id: who asked for what. */
  asked = new Map();
  /** By request id: who pressed or submitted Approve. */
  approvals = new Map();
  #waiting = new Map();

  constructor(sandbox, random) {
    Object.assign(this, { sandbox, random, slack: sandbox.slack });
  }

  async turn(mayAsk) {
    const { random, slack } = this;
    for (const [person, waiting] of this.#waiting) await this.#inModal(person, waiting);
    for (let asks = mayAsk ? 4 : 0; asks > 0; asks--) await this.#ask();
    const cards = slack.messages.filter(
      (message) => message.channel === CHANNELS.approvals && buttonValue(message, 'request.review'),
    );
    // A card that nobody has settled after a few turns is left to expire.
    for (const card of cards)
      if (random.chance(0.8) && (this.approvals.get(buttonValue(card, 'request.review'))?.length ?? 0) < 5)
        await this.#crowd(card);
    if (random.chance(0.2))
      await slack.command(random.pick(CAST).id, `${random.pick(QUERIES)} ${random.pick(['', '', '--csv'])}`);
    if (random.chance(0.04)) await slack.openHome(random.pick(CAST).id);
  }

  #free(test) {
    const free = CAST.filter((person) => !this.#waiting.has(person));
    return this.random.pick(this.random.chance(0.85) ? free.filter(test) : free);
  }

  async #ask() {
    const rules = this.random.pick(WEIGHTED);
    const person = this.#free((each) => (rules.by ? rules.by.includes(each.role) : has(each, rules.mayAsk)));
    if (!person) return;
    const wish = { ...rules, words: '', values: {}, ...rules.make(this.random, this.sandbox.astra), person };
    await this.slack.command(person.id, `${wish.command} ${wish.words}`);
    this.#waiting.set(person, { wish, turns: 0 });
  }

  /** Several people act on one card at the same moment, the requester among them. */
  async #crowd(card) {
    const { random, slack } = this;
    const id = buttonValue(card, 'request.review');
    const wish = this.asked.get(id);
    const needs = /from an? (\w+)/.exec(textOf(card))[1];
    for (let crowd = random.pick([1, 1, 1, 2, 3]); crowd > 0; crowd--) {
      const own = slack.visibleTo(wish.person.id).find((message) => buttonValue(message, 'request.cancel') === id);
      const mayApprove = (each) => has(each, needs) && ![wish.person, ...(this.approvals.get(id) ?? [])].includes(each);
      const person = random.chance(0.12) ? wish.person : this.#free(mayApprove);
      if (own && random.chance(0.04)) await slack.click(wish.person.id, own, 'request.cancel');
      else if (person && buttonValue(card, 'request.approve') && random.chance(0.7)) {
        this.#approved(id, person);
        await slack.click(person.id, card, 'request.approve');
      } else if (person && !this.#waiting.has(person)) {
        await slack.click(person.id, card, 'request.review');
        this.#waiting.set(person, { id, turns: 0 });
      }
    }
  }

  async #inModal(person, waiting) {
    const { random, slack } = this;
    const modal = slack.modalOf(person.id);
    if (modal && textOf(modal).includes('Loading') && waiting.turns++ < PATIENCE_TURNS) return;
    this.#waiting.delete(person);
    if (modal?.submit) {
      const confirm = /To approve, type (.*) \(optional\)/.exec(textOf(modal))?.[1];
      const decision = random.chance(0.88) ? 'approve' : 'deny';
      if (waiting.id && decision === 'approve') this.#approved(waiting.id, person);
      const values = waiting.id
        ? { decision, ...(confirm && { confirm }) }
        : { ...waiting.wish.values, reason: 'Chaos' };
      const sent = this.sandbox.aws.server.calls.length;
      // Slack's client does not send a form whose picker lost its pre-filled choice.
      const delivery = await slack.submit(person.id, values).catch(() => undefined);
      if (delivery && random.chance(0.1)) await slack.redeliver(delivery);
      const queued = this.sandbox.aws.server.calls
        .slice(sent)
        .find(({ name, status }) => name === 'sqs:SendMessage' && status === 200);
      if (queued && waiting.wish)
        this.asked.set(JSON.parse(JSON.parse(queued.body).MessageBody).requestId, waiting.wish);
    }
    if (slack.modalOf(person.id)) await slack.closeModal(person.id);
  }

  #approved(id, person) {
    this.approvals.set(id, [...(this.approvals.get(id) ?? []), person]);
  }
}
