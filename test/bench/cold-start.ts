import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundlePath, DIST } from '../../functions/dist.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { httpEvent } from '../../sandbox/lambda/http-event.ts';
import { PEOPLE } from '../../sandbox/samples.ts';
import { buildVariant } from '../support/variant.ts';
import { figure, intervalOfMedian, median, megabytes, ms } from './figures.ts';
import { copiesOfCommands } from './more-commands.ts';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 31);
const LARGE_CATALOGUE = Math.max(80, catalogue.length + 20);
const RUNNER = `import { peakRssBytes } from './sandbox/lambda/peak-rss.ts';
  const context = { getRemainingTimeInMillis: () => 60000 };
  require(process.argv[1]).handler(JSON.parse(process.argv[2]), context, () => {}).then((result) =>
    require('fs').writeSync(3, JSON.stringify({ result, rss: peakRssBytes() })))`;

export async function coldStart(sandbox) {
  const { slack, queue } = sandbox;
  const folder = await mkdtemp(join(tmpdir(), 'astra-bench-'));
  const { runner, stock, empty } = await buildBaselines(folder);
  const large = await buildVariant(await copiesOfCommands(LARGE_CATALOGUE - catalogue.length));
  const apps = [
    { commands: catalogue.length, dist: DIST, person: PEOPLE.member, replies: [], answers: [] },
    { commands: LARGE_CATALOGUE, dist: large.dist, person: PEOPLE.admin, replies: [], answers: [] },
  ];

  /** One invocation in a new process. */
  async function cold(name, bundle, event) {
    const start = performance.now();
    const child = spawn(sandbox.functions[name].options.node, ['-e', runner, bundle, JSON.stringify(event)], {
      env: sandbox.environment(name),
      stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
    });
    const { result, rss } = JSON.parse(await once(child.stdio[3], 'data'));
    const time = performance.now() - start;
    child.kill();
    await once(child, 'close');
    return { start, time, result, rss };
  }

  /** A new signed command, which no function has yet been given. */
  async function typedBy(person) {
    const { request } = await slack.command(person.id, 'clusters');
    await queue.purge();
    return httpEvent(request);
  }

  async function queuedBy(bundle, event) {
    const reply = await cold('slack', bundle, event);
    const records = await queue.receive(2);
    if (reply.result.statusCode !== 200 || records.length !== 1) throw new Error(`${bundle} did not enqueue.`);
    return { reply, records };
  }

  let answeredAt = 0;
  slack.server.faults.add({
    on: 'response_url',
    after: ({ body }) => {
      if (body.includes('8 clusters')) answeredAt = performance.now();
    },
  });

  async function turnOf({ dist, person, replies, answers }, round, withWorker) {
    answeredAt = 0;
    const { reply, records } = await queuedBy(bundlePath(dist, 'slack'), await typedBy(person));
    replies.push({ ...reply, round });
    if (!withWorker) return;
    await cold('worker', bundlePath(dist, 'worker'), { Records: records });
    if (!answeredAt) throw new Error('The clusters were not listed.');
    answers.push({ time: answeredAt - reply.start, round });
  }

  // A machine's speed drifts by more than the targets' margins, so each time is set against the stock handler's start
  // right beside it. The apps take turns to go first. The short reply varies most, so it gets twice the samples.
  const [stockTimes, emptyTimes] = [[], []];
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const [first, second] = round % 2 ? apps : apps.toReversed();
    const withWorker = round % 4 < 2;
    await turnOf(first, round, withWorker);
    stockTimes.push((await queuedBy(stock, await typedBy(PEOPLE.viewer))).reply.time);
    await turnOf(second, round, withWorker);
    if (withWorker) emptyTimes.push((await cold('slack', empty, {})).time);
  }

  const [size, stockSize] = await Promise.all(
    [bundlePath(DIST, 'slack'), stock].map(async (path) => (await stat(path)).size),
  );
  await Promise.all([rm(folder, { recursive: true }), large.remove()]);
  const ratio = (measure, samples, most) => {
    const ratios = samples.map(({ time, round }) => time / stockTimes[round]);
    const [low, high] = intervalOfMedian(ratios).map((each) => each.toFixed(3));
    const times = `${ms(median(samples.map(({ time }) => time)))}; stock ${ms(median(stockTimes))}; empty ${ms(median(emptyTimes))}`;
    return figure(
      measure,
      `${median(ratios).toFixed(3)}× (${low} to ${high}; ${times})`,
      `≤ ${most}×`,
      median(ratios) <= most,
    );
  };
  const rss = Math.max(...apps[0].replies.map((reply) => reply.rss));
  return [
    ...apps.map(({ commands, replies }) => ratio(`Cold slack function, ${commands} commands`, replies, 0.38)),
    ...apps.map(({ commands, answers }) =>
      ratio(`Typing to answer, both functions cold, ${commands} commands`, answers, 1.1),
    ),
    figure(
      'Bundle of the slack function',
      `${Math.round(size / 1000)} KB (stock ${Math.round(stockSize / 1000)} KB)`,
      '≤ 750 KB',
      size <= 750_000,
    ),
    figure('Its peak RSS', megabytes(rss), '≤ 90 MB', rss <= 90e6),
  ];
}

async function buildBaselines(folder) {
  const [stock, empty] = [join(folder, 'stock.cjs'), join(folder, 'empty.cjs')];
  const options = { bundle: true, minify: true, platform: 'node', logLevel: 'error' };
  await build({ ...options, entryPoints: [new URL('stock-handler.ts', import.meta.url).pathname], outfile: stock });
  await build({
    ...options,
    stdin: { contents: 'exports.handler = async () => ({ statusCode: 200 })' },
    outfile: empty,
  });
  const { outputFiles } = await build({
    ...options,
    stdin: { contents: RUNNER, resolveDir: process.cwd() },
    write: false,
  });
  return { runner: outputFiles[0].text, stock, empty };
}
