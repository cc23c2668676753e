// npm run bench [name…]. BENCH_NODE names the Node executable that runs the bundles.
import '../support/loopback.ts';
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { Sandbox } from '../../sandbox/sandbox.ts';
import { coldStart } from './cold-start.ts';
import { burst, roundTrips, warmReply } from './replies.ts';
import { hostileYaml, scale } from './scale.ts';

const BENCHMARKS = { coldStart, warmReply, roundTrips, scale, burst, hostileYaml };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const node = process.env.BENCH_NODE ?? process.execPath;

if (!chosen.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

console.log(
  `Bundles on Node ${execFileSync(node, ['-v']).toString().trim()}, ${cpus().length} × ${cpus()[0].model}. Slack, Astra and AWS are simulated.\n`,
);
console.log('| Measure | Result | Target | Holds |\n|---|---|---|---|');
for (const name of chosen) {
  const sandbox = await Sandbox.start({ node });
  try {
    for (const { measure, result, target, holds } of await BENCHMARKS[name](sandbox)) {
      console.log(`| ${measure} | ${result} | ${target} | ${holds ? 'yes' : 'NO'} |`);
      if (!holds) process.exitCode = 1;
    }
  } finally {
    await sandbox.close();
  }
}
