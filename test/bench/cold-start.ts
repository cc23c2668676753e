import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { httpEvent } from '../../sandbox/lambda/http-event.ts';
import { PEOPLE } from '../../sandbox/samples.ts';
import { figure, median, megabytes, ms } from './figures.ts';

const ROUNDS = 31;
const RUNNER = `import { peakRssBytes } from './sandbox/lambda/peak-rss.ts';
  require(process.argv[1]).handler(JSON.parse(process.argv[2]), {}, () => {}).then(({ statusCode }) =>
    require('fs').writeSync(3, JSON.stringify({ statusCode, rss: peakRssBytes() })))`;

export async function coldStart(sandbox) {
  const folder = await mkdtemp(join(tmpdir(), 'astra-bench-'));
  const { node, bundle } = sandbox.functions.slack.options;
  const bundles = { ours: bundle, stock: join(folder, 'stock.cjs'), empty: join(folder, 'empty.cjs') };
  const options = { bundle: true, minify: true, platform: 'node', logLevel: 'error' };
  await build({
    ...options,
    entryPoints: [new URL('stock-handler.ts', import.meta.url).pathname],
    outfile: bundles.stock,
  });
  await build({
    ...options,
    stdin: { contents: 'exports.handler = async () => ({ statusCode: 200 })' },
    outfile: bundles.empty,
  });

  const runner = (await build({ ...options, stdin: { contents: RUNNER, resolveDir: process.cwd() }, write: false }))
    .outputFiles[0].text;

  const event = JSON.stringify(httpEvent((await sandbox.slack.command(PEOPLE.member.id, 'clusters')).request));
  const samples = { ours: [], stock: [], empty: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of round % 2 ? ['ours', 'stock', 'empty'] : ['stock', 'empty', 'ours']) {
      const queued = () => sandbox.aws.server.calls.filter((call) => call.name === 'sqs:SendMessage').length;
      const [before, start] = [queued(), performance.now()];
      const child = spawn(node, ['-e', runner, bundles[name], event], {
        env: sandbox.environment('slack'),
        stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
      });
      const { statusCode, rss } = JSON.parse(await once(child.stdio[3], 'data'));
      samples[name].push({ time: performance.now() - start, rss });
      child.kill();
      await once(child, 'close');
      if (statusCode !== 200 || (name !== 'empty' && queued() !== before + 1))
        throw new Error(`The ${name} handler did not enqueue.`);
    }
  }

  const [ours, stock, empty] = Object.values(samples).map((each) => median(each.map(({ time }) => time)));
  const [size, stockSize] = await Promise.all(
    [bundles.ours, bundles.stock].map(async (path) => (await stat(path)).size),
  );
  const rss = Math.max(...samples.ours.map((sample) => sample.rss));
  await rm(folder, { recursive: true });
  return [
    figure(
      'Cold start, spawn to reply',
      `${(ours / stock).toFixed(2)}× (${ms(ours)}; stock ${ms(stock)}; empty ${ms(empty)})`,
      '≤ 0.6×',
      ours / stock <= 0.6,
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
