const isWrite = ({ method }) => method !== 'GET';

/** Arms random faults on every service, and gives them so that their hits can be counted. */
export function armFaults({ astra, slack, aws, functions }, random) {
  const sometimes =
    (probability, test = () => true) =>
    (call) =>
      test(call) && random.chance(probability);
  const kill = () => (random.chance(0.9) ? functions.worker : functions.watcher).kill();
  const isPut = ({ name }) => name === 'dynamodb:PutItem';
  return [
    ...[
      { on: sometimes(0.04, isWrite), status: 400 },
      { on: sometimes(0.05, isWrite), status: 503 },
      { on: sometimes(0.02, isWrite), drop: 'before' },
      { on: sometimes(0.07, isWrite), drop: 'after' },
      { on: sometimes(0.03, isWrite), after: kill },
      { on: sometimes(0.002), html: true },
    ].map((fault) => astra.server.faults.add(fault)),
    ...[{ status: 500 }, { status: 429 }, { drop: 'after' }].map((fault) =>
      slack.server.faults.add({ on: sometimes(0.015), ...fault }),
    ),
    ...[
      // The SDK repeats what fails with a 500, so a 400 stands for its giving up.
      { on: sometimes(0.004), status: 400 },
      { on: sometimes(0.002), status: 500 },
      { on: sometimes(0.004), drop: 'after' },
      { on: sometimes(0.001, isPut), after: kill },
      { on: sometimes(0.03, isPut), delayMs: 15 },
    ].map((fault) => aws.server.faults.add(fault)),
  ];
}

/** Gives a function to call each turn, which now and then takes a whole service down for some turns. */
export function armOutages({ astra, slack, aws }, random) {
  let outage = { turns: 0 };
  const SERVICES = [
    { server: astra.server, status: 401, hits: () => true },
    { server: astra.server, status: 503, hits: isWrite },
    {
      server: astra.server,
      status: 400,
      hits: ({ method, name }) => method === 'DELETE' || name === 'POST core/v1/roleBindings',
    },
    { server: slack.server, status: 500, hits: ({ name }) => name.startsWith('chat.') },
    { server: aws.server, status: 400, hits: ({ name }) => name === 'sqs:SendMessage' },
    { server: aws.server, status: 400, hits: ({ name }) => name === 'dynamodb:PutItem' },
  ];
  for (const service of SERVICES) {
    service.server.faults.add({
      on: (call) => outage.turns > 0 && outage.service === service && service.hits(call),
      status: service.status,
    });
  }
  return () => {
    if (--outage.turns <= 0 && random.chance(0.12))
      outage = { service: random.pick(SERVICES), turns: 2 + random.below(8) };
  };
}

/** Delivers what is in the queue out of order, with some messages late, some repeated and some timers lost. */
export async function pump({ queue, poller }, random) {
  for (let rounds = 0; rounds < 4; rounds++) {
    const records = random.shuffle(await queue.receive(10));
    if (records.length === 0) return;
    const batches = [[], [], []];
    for (const record of records) {
      const [isLate, isLost] = [
        random.chance(0.05),
        /"kind":"(advance|notice|revoke)"/.test(record.body) && random.chance(0.05),
      ];
      if (isLate || random.chance(0.05)) await queue.send(record.body, random.below(90));
      if (isLate || isLost) await queue.acknowledge(record);
      else for (const batch of random.shuffle(batches).slice(0, random.chance(0.1) ? 2 : 1)) batch.push(record);
    }
    await Promise.all(batches.filter((batch) => batch.length > 0).map((batch) => poller.deliver(batch)));
  }
}
