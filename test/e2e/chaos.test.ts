import { afterAll, expect, test } from 'vitest';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { Sandbox } from '../../sandbox/sandbox.ts';
import { playRound } from '../chaos/round.ts';
import { WISHES } from '../chaos/wishes.ts';

const SEED = 2402;
const sandbox = await Sandbox.start();
afterAll(() => sandbox.close());

test('the chaos run knows every change', () => {
  expect(WISHES.map(({ command }) => command).sort()).toEqual(
    catalogue
      .filter(({ kind }) => kind === 'change')
      .map(({ name }) => name)
      .sort(),
  );
});

test(`every invariant holds through a round of chaos (npm run chaos -- --seed ${SEED})`, {
  timeout: 900_000,
}, async () => {
  const { violations, writes, faults } = await playRound(sandbox, SEED);
  expect(violations).toEqual([]);
  expect(Math.min(writes, faults)).toBeGreaterThan(20);
});
