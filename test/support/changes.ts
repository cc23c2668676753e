import { describe, expect, test } from 'vitest';
import { contentOf } from '../../sandbox/aws/table.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { headlineOf } from '../../sandbox/slack/text.ts';
import { astra, buttons, dms, member, read, sandbox, slack, writes } from './app.ts';
import { NEW } from './inputs.ts';

export async function openForm(person, command) {
  await slack.command(person.id, command);
  await sandbox.drain();
  return slack.modalOf(person.id);
}

/** Submits a form, and gives its errors by field. Nothing is run yet. */
export async function fillIn(person, command, values = {}) {
  const form = await openForm(person, command);
  if (!form?.submit) throw new Error(`No form opened: ${read(form ?? slack.visibleTo(person.id).at(-1))}`);
  await slack.submit(person.id, { reason: 'For a test', ...values });
  const errors = slack.modalOf(person.id)?.errors ?? {};
  if (slack.modalOf(person.id)) await slack.closeModal(person.id);
  return errors;
}

export const cards = () =>
  slack.messages.filter(
    ({ channel, visibleTo, threadTs }) => channel === CHANNELS.approvals && !visibleTo && !threadTs,
  );

export const lastDm = (person) => read(dms(person).at(-1));
export const allDms = (person) => dms(person).map(read).join('\n');

/** Submits a form, and gives the card that it brings, if any. */
export async function tryRequest(person, command, values?) {
  const before = cards().length;
  expect(await fillIn(person, command, values)).toEqual({});
  await sandbox.settle();
  return cards()[before];
}

export async function request(person, command, values?) {
  const card = await tryRequest(person, command, values);
  if (!card) throw new Error(`No card was posted. The last DM was: ${lastDm(person)}`);
  return card;
}

export const requestUser = (person = member, values = {}) => request(person, 'user create', { ...NEW, ...values });

/** What the person is told when a submission makes no request. */
export async function refusalOf(person, command, values?) {
  expect(await tryRequest(person, command, values)).toBeUndefined();
  return read(dms(person).findLast((message) => message.text.includes('not submitted')));
}

export async function openReview(person, card) {
  await slack.click(person.id, card, 'request.review');
  await sandbox.drain();
  return slack.modalOf(person.id);
}

/** Decides in the approval modal, typing the target where it is asked for. Nothing is run yet. */
export async function submitDecision(person, card, values = {}) {
  const modal = await openReview(person, card);
  if (!modal.submit) throw new Error(`No approval modal opened: ${read(modal)}`);
  const confirm = /To approve, type (.*) \(optional\)/.exec(read(modal))?.[1];
  await slack.submit(person.id, { decision: 'approve', ...(confirm && { confirm }), ...values });
}

export async function approve(person, card, values?) {
  await submitDecision(person, card, values);
  await sandbox.settle();
}

/** With one click, where the card allows that. */
async function approveQuickly(person, card) {
  if (!buttons(card).some(({ action_id }) => action_id === 'request.approve')) return approve(person, card);
  await slack.click(person.id, card, 'request.approve');
  await sandbox.settle();
}

/** Asks, approves where someone is given, and gives the text of the card as it ends. */
export async function change(person, command, values?, approver?) {
  const card = await request(person, command, values);
  if (approver) await approve(approver, card);
  return read(card);
}

export async function stored(kind) {
  return (await sandbox.table.items())
    .filter(({ pk }) => pk.S.startsWith(`${kind}#`))
    .map((item) => JSON.parse(contentOf(item)));
}

export const states = async () =>
  (await stored('request')).sort((a, b) => a.createdAt - b.createdAt).map(({ state }) => state);

export async function revealTo(person) {
  await slack.click(
    person.id,
    dms(person).findLast((message) => message.text.includes('🔑')),
    'secret.reveal',
  );
  await sandbox.settle();
  const text = read(slack.modalOf(person.id));
  await slack.closeModal(person.id);
  return text;
}

const FAULTS = {
  'a 400': () => ({ status: 400, times: 1 }),
  'a 503': () => ({ status: 503, times: 1 }),
  'a 503 that lasts': () => ({ status: 503, times: 6 }),
  'a lost reply': () => ({ drop: 'after', times: 1 }),
  'a worker killed after it': () => ({ after: () => sandbox.functions.worker.kill(), times: 1 }),
};

/**
 * The tests that every change gets: each of its writes meets each fault, and Astra ends with exactly the change or
 * exactly as it began. `cleanUps` are writes after the point of no return, whose lasting failure needs attention.
 * `by` types `command` after `prepare` has run, and fills in `values`. `expectDone` checks the effect. With
 * `hidesCause`, only the card says why it failed.
 */
export function underEveryFault({
  name,
  prepare = () => {},
  by,
  command,
  values = {},
  approver = undefined,
  calls,
  cleanUps = [],
  expectDone,
  hidesCause = false,
  comparable = () => astra.snapshot(),
}) {
  async function run(arm, decide = approve) {
    await prepare();
    const before = comparable();
    astra.server.calls.length = 0;
    const armed = arm();
    const card = await request(by, command, typeof values === 'function' ? values() : values);
    if (approver) await decide(approver, card);
    for (let minutes = 0; minutes < 5 && (await states()).at(-1) === 'running'; minutes++) await sandbox.runMinutes(1);
    await sandbox.settle();
    return { before, armed, card, state: (await states()).at(-1) };
  }
  const accepted = () =>
    writes()
      .filter(({ status }) => status < 300)
      .map((call) => call.name);
  const all = [...calls, ...cleanUps];

  describe(name ?? command, () => {
    test('happens whole, though every message is delivered three times', async () => {
      const { state } = await run(() => Object.assign(sandbox.poller, { repeats: true }));
      expect(state).toBe('succeeded');
      expect(writes().map((call) => call.name)).toEqual(all);
      await expectDone();
    });

    test.each(all.flatMap((on, index) => Object.keys(FAULTS).map((fault) => [on, fault, index])))(
      '%s meets %s',
      async (on, fault, index) => {
        const skip = all.slice(0, index).filter((earlier) => earlier === on).length;
        const { before, armed, card, state } = await run(
          () => astra.server.faults.add({ on, skip, ...FAULTS[fault]() }),
          approveQuickly,
        );
        expect(armed.hits).toBeGreaterThan(0);
        const told = dms(by)
          .filter((message) => headlineOf(message).endsWith(`: ${state}`))
          .map(read)
          .at(-1);
        const isCleanUp = index >= calls.length;
        if (fault === 'a 400' && isCleanUp) {
          expect(state).toBe('needs-attention');
          for (const text of [told, read(card)]) expect(text).toContain('Still to do in Astra: Delete');
        } else if (fault === 'a 400' || (fault === 'a 503 that lasts' && !isCleanUp)) {
          expect(state).toBe('rolled-back');
          expect(comparable()).toEqual(before);
          if (hidesCause) expect(told).toContain('Nothing was changed in Astra.\nAn Astra admin can see why');
          for (const text of hidesCause ? [read(card)] : [told, read(card)])
            expect(text).toMatch(/Nothing was changed in Astra\.\nAstra answered HTTP (400|503)/);
        } else {
          expect(state).toBe('succeeded');
          expect(accepted()).toEqual(all);
          await expectDone();
          for (const text of [told, read(card)]) expect(text).toContain('Done.');
        }
      },
    );
  });
}
