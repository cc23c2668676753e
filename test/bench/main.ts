// npm run bench [name…]. BENCH_NODE names the Node executable that runs the bundles.
import '../support/loopback.ts';
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { Sandbox } from '../../sandbox/sandbox.ts';
import { apps } from './apps.ts';
import { audit } from './audit.ts';
import { coldStart } from './cold-start.ts';
import { people } from './people.ts';
import { burst, roundTrips, warmReply } from './replies.ts';
import { hostileYaml, scale } from './scale.ts';

const BENCHMARKS = { coldStart, warmReply, roundTrips, scale, people, apps, audit, burst, hostileYaml };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const node = process.env.BENCH_NODE ?? process.execPath;

if (!chosen.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

console.log(
  `Bundles on Node ${execFileSync(node, ['-v']).toString().trim()}, ${cpus().length} × ${cpus()[0].model}. Slack, Astra and AWS are simulated.\n`,
);
// The rows are those of docs/performance.md.
console.log('| Measure | Result | Target |\n|---|---|---|');
const missed = [];
for (const name of chosen) {
  const sandbox = await Sandbox.start({ node });
  try {
    for (const { measure, result, target, holds } of await BENCHMARKS[name](sandbox)) {
      console.log(`| ${measure} | ${result} | ${target} |`);
      if (!holds) missed.push(measure);
    }
  } finally {
    await sandbox.close();
  }
}
console.log(missed.length > 0 ? `\nMissed:\n${missed.join('\n')}` : '\nEvery target holds.');
if (missed.length > 0) process.exitCode = 1;
