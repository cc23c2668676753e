import { advanceClock } from '../../../sandbox/clock.ts';
import { keptInClear } from '../../support/kept.ts';
import { SUBJECTS } from '../wishes/index.ts';

const MINUTE = 60_000;

/** Lets everything run out with no more faults, and gives the whole history. */
export async function conclude(sandbox, recorder, calmMinutes = 10) {
  const minute = async () => {
    await sandbox.runMinutes(1);
    recorder.look();
    recorder.history.ticks.push(Date.now());
  };
  for (let left = calmMinutes; left > 0; left--) await minute();
  for (const minutes of [15, 120, 24 * 60]) {
    await sandbox.settle();
    recorder.look();
    advanceClock(minutes * MINUTE);
    await minute();
  }
  await sandbox.settle();

  const { astra, slack } = sandbox;
  const [calls, writes] = [slack.server.calls.length, recorder.history.writes.length];
  const isSubscribed = recorder.world.subscriptions.length > 0;
  advanceClock(30 * MINUTE);
  await minute();
  // Apps go on failing and mending, a subscription is checked for as long as it lasts, and so is who has left.
  const isRoutine = ({ name, body }) =>
    name === 'users.list' ||
    /alert\.run|subscription/.test(body) ||
    (isSubscribed && ['users.info', 'conversations.info'].includes(name));
  const lastCalls = [
    ...slack.server.calls.slice(calls).filter((call) => !isRoutine(call)),
    ...recorder.history.writes.slice(writes),
  ];

  const history = await recorder.finish();
  const written = history.writes
    .flatMap(({ body }) => body.keyStore?.cleartext ?? [])
    .map((value) => Buffer.from(value, 'base64').toString());
  const secrets = new Set([
    ...SUBJECTS.flatMap((subject) => subject.secrets ?? []),
    ...written,
    astra.token,
    slack.botToken,
  ]);
  return {
    ...history,
    lastCalls: lastCalls.map(({ name }) => `a call to ${name}`),
    secretsInClear: keptInClear(sandbox, [...secrets]),
  };
}
