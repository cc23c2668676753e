import { textOf } from '../../../sandbox/slack/text.ts';
import { buttonValue } from '../model/requests.ts';

/** The acts of a person in Slack that the checker must know of, done and written down. */
export class Hands {
  constructor(sandbox, { history }) {
    Object.assign(this, { slack: sandbox.slack, aws: sandbox.aws, history });
  }

  /** `ask` is a wish, with the words and values that its `make` gave. */
  open(slackId, { wish, words = '' }) {
    return this.slack.command(slackId, `${wish.command} ${words}`);
  }

  /** Submits the open form, which Slack may deliver twice. It counts as asked once it is queued. */
  async submit(slackId, ask, { twice = false, approver = false } = {}) {
    const { calls } = this.aws.server;
    const [sent, at] = [calls.length, Date.now()];
    const canName = approver && this.slack.modalOf(slackId).blocks.some((block) => block.block_id === 'approver');
    const delivery = await this.#send(slackId, { ...ask.values, reason: 'Chaos', ...(canName && { approver }) });
    if (delivery && twice) await this.slack.redeliver(delivery);
    const job = calls
      .slice(sent)
      .filter(({ name, status }) => name === 'sqs:SendMessage' && status === 200)
      .map(({ body }) => JSON.parse(JSON.parse(body).MessageBody))
      .find((each) => each.kind === 'submit' && each.slackId === slackId);
    if (!job) return;
    const submitted = ask.wish.asSubmitted?.(ask, job.values);
    this.history.asks.push({ values: {}, ...ask, ...submitted, id: job.requestId, slackId, at });
  }

  approve(slackId, card) {
    this.history.approvals.push({ requestId: buttonValue(card, 'request.approve'), slackId, at: Date.now() });
    return this.slack.click(slackId, card, 'request.approve');
  }

  /** Submits the open review. */
  decide(slackId, requestId, decision) {
    const confirm = /To approve, type (.*) \(optional\)/.exec(textOf(this.slack.modalOf(slackId)))?.[1];
    if (decision === 'approve') this.history.approvals.push({ requestId, slackId, at: Date.now() });
    return this.#send(slackId, { decision, ...(confirm && { confirm }) });
  }

  #send(slackId, values) {
    return this.slack.submit(slackId, values).catch((error) => {
      // Slack's client does not send a form whose picker lost its pre-filled choice.
      if (!/is required/.test(error.message)) throw error;
    });
  }
}
