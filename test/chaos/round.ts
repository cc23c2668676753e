import { contentOf } from '../../sandbox/aws/table.ts';
import { advanceClock } from '../../sandbox/clock.ts';
import { populate } from './cast.ts';
import { approvalsHeld, everyoneKnows, noRoleOutlived, noSecretKept, wholeOrNothing } from './invariants.ts';
import { armFaults, armOutages, pump } from './mayhem.ts';
import { People } from './people.ts';
import { seeded } from './random.ts';
import { WISHES } from './wishes.ts';
import { witness } from './witness.ts';

const MINUTE = 60_000;
const TURNS = 50;

/** One seeded world, from a fresh start until it has settled. Gives the broken invariants, by number, and some counts. */
export async function playRound(sandbox, seed, { outages = false } = {}) {
  const [choices, dice] = [seeded(seed), seeded(~seed)];
  const policy = Object.fromEntries(
    WISHES.filter(() => choices.chance(0.2)).map(({ command }) => [command, { approvals: choices.pick([0, 2]) }]),
  );
  await sandbox.reset();
  await sandbox.configure({ POLICY: JSON.stringify(policy) });
  sandbox.slack.settings.triggerLifeMs = MINUTE;
  populate(sandbox);
  const people = new People(sandbox, choices);
  const { writes, stop } = witness(sandbox.astra, (id) => [...(people.approvals.get(id) ?? [])]);
  const watch = () => sandbox.functions.watcher.invoke({}).catch(() => {});

  const nextTurn = outages ? armOutages(sandbox, seeded(seed + 1)) : undefined;
  const faults = armFaults(sandbox, dice);
  for (let turn = 0; turn < TURNS; turn++) {
    await people.turn(turn < TURNS - 3);
    nextTurn?.();
    await Promise.all([pump(sandbox, dice), turn % 3 === 0 && watch(), turn % 12 === 0 && watch()]);
    advanceClock(choices.chance(0.02) ? choices.pick([20, 300, 1500]) * MINUTE : choices.below(40_000));
  }

  for (const { server } of [sandbox.astra, sandbox.slack, sandbox.aws]) server.faults.clear();
  const run = { sandbox, writes, people, policy };
  // A killed worker's message comes back after six minutes, and its request may then still have to wait for Astra.
  await sandbox.runMinutes(4);
  const outlived = noRoleOutlived(run, 4 * MINUTE);
  for (const minutes of [15, 15, 120, 24 * 60]) {
    await sandbox.settle();
    advanceClock(minutes * MINUTE);
    await sandbox.watch();
    await sandbox.runMinutes(1);
    outlived.push(...noRoleOutlived(run, MINUTE));
  }
  await sandbox.settle();
  stop();

  const items = await sandbox.table.items();
  const [requests, audit] = ['request#', 'audit#'].map((start) =>
    items.filter(({ pk }) => pk.S.startsWith(start)).map((item) => JSON.parse(contentOf(item))),
  );
  const settled = { ...run, requests, audit };
  const broken = [
    approvalsHeld(settled),
    wholeOrNothing(settled),
    everyoneKnows(settled),
    noSecretKept(settled),
    outlived,
  ];
  return {
    violations: broken.flatMap((found, index) => found.map((what) => ({ invariant: index + 1, what }))),
    requests,
    writes: writes.length,
    faults: faults.reduce((sum, { hits }) => sum + hits, 0),
  };
}
