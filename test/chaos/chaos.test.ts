import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT } from '../../infra/build/bundle.ts';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { placesOf, readSources } from './guards/cut.ts';
import { GUARDS } from './guards/list.ts';
import { simulateRound } from './simulate.ts';
import { WISHES } from './wishes/index.ts';

const chaos = (...args) =>
  promisify(execFile)(process.execPath, ['--import', 'tsx', 'test/chaos/main.ts', ...args], { cwd: ROOT });

test('the chaos run knows every change', () => {
  const changes = catalogue.filter(({ kind }) => kind === 'change');
  expect(WISHES.map(({ command }) => command).sort()).toEqual(changes.map(({ name }) => name).sort());
});

test('a round breaks no invariant, and its seed alone decides its digest, here and on the command line', async () => {
  const printed = chaos('--requests', '1', '--seed', '7', '--turns', '11', '--trace');
  const other = await simulateRound(8, { turns: 8, outages: true });
  const round = await simulateRound(7, { turns: 11 });
  expect([...other.violations, ...round.violations]).toEqual([]);
  expect(Math.min(round.model.requests.length, round.model.writes.length, round.faults)).toBeGreaterThan(5);
  expect(other.digest).not.toBe(round.digest);

  const { stdout } = await printed;
  expect(stdout).toContain(round.trace.join('\n'));
  expect(stdout.trimEnd().split('\n').at(-1)).toBe(`digest ${round.digest}`);
});

test('a flag that makes no sense is refused by name', async () => {
  await expect(chaos('--requests', 'many')).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--requests takes a whole number above 0, not "many"'),
  });
});

test('the text of each guard is in lib/ exactly once', async () => {
  const sources = await readSources();
  const counts = GUARDS.map((guard) => [guard.name, placesOf(guard, sources).length]);
  expect(counts.filter(([, count]) => count !== 1)).toEqual([]);
  expect(counts.length).toBeGreaterThanOrEqual(15);
});
