// npm run chaos -- [--requests 200] [--seed N] [--outages] [--without conditional-write|look-before-write|self-approval]
import '../support/loopback.ts';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildAll } from '../../infra/build.ts';
import { Sandbox } from '../../sandbox/sandbox.ts';
import { playRound } from './round.ts';
import { buildWithout, SAFEGUARDS } from './sabotage.ts';

const { values } = parseArgs({
  options: {
    requests: { type: 'string', default: '200' },
    seed: { type: 'string' },
    outages: { type: 'boolean' },
    without: { type: 'string' },
  },
});
const [wanted, first] = [Number(values.requests), Number(values.seed ?? Date.now() % 1e9)];
if (!(wanted > 0) || !Number.isInteger(first) || (values.without && !SAFEGUARDS[values.without])) {
  console.error(
    `--requests and --seed take whole numbers, and --without one of ${Object.keys(SAFEGUARDS).join(', ')}.`,
  );
  process.exit(2);
}

// Its own build, so that a long run is not disturbed by another.
const dist = await mkdtemp(join(tmpdir(), 'astra-chaos-'));
await (values.without ? buildWithout(values.without, dist) : buildAll(dist));
const sandbox = await Sandbox.start({ dist });
const totals = { rounds: 0, requests: 0, writes: 0, faults: 0, violations: 0 };
const states = {};
try {
  for (let seed = first; totals.requests < wanted; seed++) {
    const { violations, requests, writes, faults } = await playRound(sandbox, seed, values).catch((error) => {
      throw new Error(`The round with seed ${seed} could not be played.`, { cause: error });
    });
    const round = { rounds: 1, requests: requests.length, writes, faults, violations: violations.length };
    for (const key of Object.keys(totals)) totals[key] += round[key];
    for (const { state } of requests) states[state] = (states[state] ?? 0) + 1;
    console.log(`Seed ${seed}: ${requests.length} requests, ${writes} writes, ${faults} faults`);
    for (const { invariant, what } of violations)
      console.log(`  FAILED with --seed ${seed}, invariant ${invariant}: ${what}`);
    if (violations.length > 0 && values.without) break;
  }
} finally {
  await sandbox.close();
  await rm(dist, { recursive: true });
}
console.log(totals, states);
process.exitCode = totals.violations > 0 ? 1 : 0;
