import { PEOPLE } from '../../sandbox/samples.ts';
import { textOf } from '../../sandbox/slack/text.ts';
import { figure, ms, percentile, timed } from './figures.ts';

const { member } = PEOPLE;

export async function warmReply({ slack, astra }) {
  astra.server.faults.latencyMs = 5000;
  const times = [];
  for (let index = 0; index < 1100; index++) times.push(await timed(() => slack.command(member.id, 'clusters')));
  const p99 = percentile(times.slice(100), 0.99);
  const calls = astra.server.calls.length;
  const result = `p50 ${ms(percentile(times.slice(100), 0.5))}, p99 ${ms(p99)}; ${calls} Astra calls`;
  return [figure('Warm reply, with Astra answering in 5 s', result, 'p99 ≤ 25 ms; no call', p99 <= 25 && calls === 0)];
}

export async function roundTrips(sandbox) {
  const { slack, astra } = sandbox;
  astra.grow({ clouds: 20, clusters: 500 });
  let calls = [];
  // A call that starts after another has ended is one round trip further on.
  const before = async (call) => {
    const depth = 1 + Math.max(0, ...calls.filter(({ ended }) => ended).map((each) => each.depth));
    calls.push({ call, depth });
    await new Promise((resolve) => setTimeout(resolve, 50));
  };
  astra.server.faults.add({
    on: /./,
    before,
    after: (call) =>
      Object.assign(
        calls.find((each) => each.call === call),
        { ended: true },
      ),
  });
  await sandbox.functions.worker.warm();

  async function measure(name, person, most) {
    calls = [];
    const time = await timed(() => slack.command(person.id, 'clusters').then(() => sandbox.drain()));
    if (!textOf(slack.messages.at(-1)).includes('of 500 clusters')) throw new Error('The clusters were not listed.');
    const trips = Math.max(...calls.map(({ depth }) => depth));
    return figure(
      `/astra clusters at 500 clusters, ${name}`,
      `${trips} in sequence (${calls.length} calls, ${ms(time)})`,
      `≤ ${most} round trips`,
      trips <= most,
    );
  }
  await measure('warming up', PEOPLE.owner, 5);
  slack.users.get(PEOPLE.engineer.id).profile.email = 'Engineer@example.com';
  return [
    await measure('new identity', member, 5),
    await measure('new LDAP identity, email in another case', PEOPLE.engineer, 5),
    await measure('cached identity', member, 2),
  ];
}

export async function burst(sandbox) {
  const { slack, astra } = sandbox;
  const people = Array.from({ length: 100 }, (_, index) => ({
    id: `U0BURST${index}`,
    name: `Sample ${index}`,
    email: `burst${index}@example.com`,
  }));
  for (const person of people) {
    slack.addUser(person);
    astra.addUser({ email: person.email, role: 'viewer' });
  }
  Object.assign(sandbox.poller, { workers: 4, batchSize: 5 });
  await Promise.all([sandbox.functions.worker.warm(4), sandbox.functions.slack.warm(2)]);

  const [sentAt, waits] = [new Map(), []];
  slack.server.faults.add({ on: 'response_url', after: ({ url }) => waits.push(Date.now() - sentAt.get(url.href)) });
  const commands = Array.from({ length: 10 }, () => people).flat();
  const start = Date.now();
  // All are queued before any worker starts, and each wait counts from the moment that the burst began.
  await Promise.all(
    [0, 1].map(async () => {
      for (let person = commands.pop(); person; person = commands.pop()) {
        const { request } = await slack.command(person.id, 'clusters');
        sentAt.set(new URLSearchParams(request.body).get('response_url'), start);
      }
    }),
  );
  await sandbox.settle();
  const elapsed = Date.now() - start;
  const answers = people.map(
    ({ id }) =>
      slack.visibleTo(id).filter((message) => message.visibleTo === id && textOf(message).includes('8 clusters'))
        .length,
  );
  const urls = new Set(
    slack.server.calls
      .filter(({ name, body }) => name === 'response_url' && body.includes('8 clusters'))
      .map(({ url }) => url.href),
  );
  const isOnce = answers.every((amount) => amount === 10) && urls.size === 1000;
  const limited = slack.server.calls.filter(({ status }) => status === 429).length;
  const result = `${urls.size} answered${isOnce ? ', each once' : ''}; ${Math.round(1e6 / elapsed)} a second; p99 ${ms(percentile(waits, 0.99))}; ${limited} rate-limited calls`;
  return [figure('1,000 commands from 100 people, 4 workers', result, 'each exactly once', isOnce)];
}
