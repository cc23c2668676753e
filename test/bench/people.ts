import { advanceClock } from '../../sandbox/clock.ts';
import { PEOPLE } from '../../sandbox/samples.ts';
import { figure, megabytes, ms, timed } from './figures.ts';

const USERS = 10_000;
const MOST_MINUTES = 10;

/** Every Astra user has a Slack account, with Slack's rate limits in force, and the last of them has left. */
export async function people(sandbox) {
  const { slack, astra, functions, poller } = sandbox;
  slack.settings.rateLimits = true;
  astra.grow({ users: USERS, groups: 5000 });
  const sample = slack.user(PEOPLE.viewer.id);
  for (const [index, { email }] of astra.state.users.entries()) {
    const id = `U0BULK${index}`;
    slack.users.set(id, { ...sample, id, deleted: index === USERS - 1, profile: { ...sample.profile, email } });
  }
  for (const each of [functions.watcher, functions.worker]) {
    await each.stop();
    each.maxRssBytes = 0;
  }

  let minutes = 0;
  for (; minutes < MOST_MINUTES && !slack.messages.some(({ text }) => text.includes('deactivated')); minutes++) {
    await sandbox.watch();
    advanceClock(60_000);
  }
  const time = await timed(async () => {
    await slack.command(PEOPLE.admin.id, 'access review --json');
    await poller.drain();
  });
  const rows = JSON.parse(slack.messages.findLast(({ files }) => files).files[0].content);
  const limited = slack.server.calls.filter(({ status }) => status === 429).length;
  const [watcher, worker] = [functions.watcher.maxRssBytes, functions.worker.maxRssBytes];
  return [
    figure(
      'A leaver is found among 10,000 Slack accounts',
      `in ${minutes} runs; ${limited} rate-limited calls; RSS ${megabytes(watcher)}`,
      'none limited; ≤ 256 MB',
      minutes < MOST_MINUTES && limited === 0 && watcher <= 256e6,
    ),
    figure(
      'access review --json, 10,000 users',
      `${ms(time)}; RSS ${megabytes(worker)}`,
      '≤ 45 s; ≤ 256 MB',
      rows.length === USERS && rows[0].slack === 'deactivated' && time <= 45_000 && worker <= 256e6,
    ),
  ];
}
