import { isDeepStrictEqual } from 'node:util';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { TIMEOUT_SECONDS } from '../../functions/limits.ts';
import { CHANNELS, PEOPLE } from '../../sandbox/samples.ts';
import { textOf } from '../../sandbox/slack/text.ts';
import { grantsFor, ungranted, ungrantedInSlack, usesOf } from './grants.ts';
import { keptInClear } from './kept.ts';
import { openapi } from './openapi.ts';
import { unclosed } from './unclosed.ts';

const needsBundles = expect.getState().testPath.includes('/test/bundles/');
const isOnBundles = needsBundles || process.env.TEST_ON_BUNDLES === '1';

/**
 * Importing this file gives each test the app in its initial state, and checks what must hold after any test. It runs
 * as built bundles for the tests in `test/bundles/`, and as a simulation in this process for the others.
 */
export const sandbox = isOnBundles
  ? await (await import('../../sandbox/sandbox.ts')).Sandbox.start()
  : await (await import('../../sandbox/simulation/simulation.ts')).Simulation.start({
      seed: Number(process.env.TEST_SEED ?? 1),
    });
unclosed.push(sandbox);
export const { slack, astra, aws } = sandbox;
export const { member, admin, admin2, owner, owner2, viewer, limited, engineer, newcomer, guest, outsider } = PEOPLE;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

export const read = (shown) => (shown ? textOf(shown, (id) => slack.users.get(id)?.real_name) : '');

/** The messages that newly reach a person while `act` and the jobs it causes run. */
export async function heard(person, act) {
  const before = new Set(slack.messages);
  await act();
  await sandbox.settle();
  return slack.visibleTo(person.id).filter((message) => !before.has(message));
}

export const answerTo = async (person, text, channel?) =>
  (await heard(person, () => slack.command(person.id, text, channel))).at(-1);

export const ask = async (person, text, channel?) => read(await answerTo(person, text, channel));

export const press = async (person, where, target, option?) =>
  (await heard(person, () => slack.click(person.id, where, target, option))).at(-1);

export const dms = (person) => slack.visibleTo(person.id, slack.dmOf(person.id));

export const alerts = () => slack.messages.filter(({ channel }) => channel === CHANNELS.alerts).map(read);

export const buttons = (message) => message.blocks.flatMap((block) => (block.type === 'actions' ? block.elements : []));

export async function exported(person, text) {
  const messages = await heard(person, () => slack.command(person.id, text));
  const file = messages.flatMap((message) => message.files ?? [])[0];
  if (!file) throw new Error(`No file came. The answer was: ${read(messages.at(-1))}`);
  return file.content.toString();
}

export const rows = async (person, text) => JSON.parse(await exported(person, `${text} --json`));

export const writes = () => astra.server.calls.filter(({ method }) => method !== 'GET');

export const callsTo = (server, name) => server.calls.filter((call) => call.name === name);

/** A new Slack member, and an Astra user with the same email unless `inAstra` is false. */
export function addPerson(key, inAstra, inSlack = {}) {
  const person = { id: `U0${key.toUpperCase()}`, name: `Sample ${key}`, email: `${key}@example.com` };
  slack.addUser({ ...person, ...inSlack });
  if (inAstra) astra.addUser({ email: person.email, ...inAstra });
  return person;
}

export const expectNowhere = (secret) => expect(keptInClear(sandbox, [secret])).toEqual([]);

const DEFAULTS = sandbox.environment('worker');
const GRANTED = grantsFor(DEFAULTS, sandbox.queue.deadLetterUrl);

/** What the template grants the functions as they start a test, and as the test may have configured them since. */
export function grants() {
  const now = sandbox.functions.worker.options.environment;
  return isDeepStrictEqual(now, DEFAULTS) ? GRANTED : [...GRANTED, ...grantsFor(now, sandbox.queue.deadLetterUrl)];
}

beforeEach(async () => {
  await sandbox.reset();
  // A busy machine must not fail a test. The benchmarks measure the three seconds.
  slack.settings.triggerLifeMs = MINUTE;
  sandbox.functions.worker.options.timeoutSeconds = TIMEOUT_SECONDS.worker;
  // On the bundles each worker is a process to start. Their round of chaos runs several at once.
  Object.assign(sandbox.poller, { workers: needsBundles ? 1 : 2, batchSize: 1, repeats: false });
});

afterEach(async () => {
  expect(slack.refusals, 'payloads that Slack refused').toEqual([]);
  expect(slack.pings, 'pings').toEqual([]);
  expect(sandbox.logs.filter((line) => line.startsWith('Unhandled'))).toEqual([]);
  expect(
    astra.server.calls.flatMap((call) => openapi?.problems(call) ?? []),
    'OpenAPI',
  ).toEqual([]);
  expect(ungranted(usesOf(aws.server.calls), grants()), 'AWS calls that the template does not grant').toEqual([]);
  expect(ungrantedInSlack(slack.server.calls), 'Slack calls that the manifest does not grant').toEqual([]);
  const logged = sandbox.logs.join('\n');
  for (const secret of [astra.token, slack.botToken, slack.signingSecret]) expect(logged).not.toContain(secret);
});

afterAll(() => unclosed.pop().close());
