import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const BROWSER = 'test/bundles/page.test.ts';

/** The slowest files of each kind. They are named because a new checkout has no times to go by. */
const SLOW_ON_BUNDLES = /\/bundles\/(install|changes|chaos)\./;
const SLOW_IN_PROCESS =
  /\/(long-work|restore|fuzz|finishing|slash-command|import|chaos|turning|review|listings|ldap)\./;

/**
 * The slowest files start first, so that no core is idle at the end. Those on the bundles often wait for a process or a
 * timer, so they take turns with those that only compute.
 */
class TakingTurns extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const all = await super.sort(files);
    const take = (pattern: RegExp): TestSpecification[] =>
      all.filter(({ moduleId }) => pattern.test(moduleId)).flatMap((file) => all.splice(all.indexOf(file), 1));
    const first = [/\/bundles\/page\./, /\/commands\/faults\./, /\/guards\/late-writes\./].flatMap(take);
    const waiting = [SLOW_ON_BUNDLES, /\/test\/bundles\//].flatMap(take);
    const computing = [SLOW_IN_PROCESS, /./].flatMap(take);
    return [...first, ...waiting.flatMap((file) => [file, ...computing.splice(0, 1)]), ...computing];
  }
}

const shared = {
  // The simulation makes much short-lived garbage.
  execArgv: ['--max-semi-space-size=64'],
  setupFiles: ['test/support/loopback.ts', 'test/support/fresh-process.ts'],
  // These only end a test that hangs. Speed is measured by the benchmarks.
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    sequence: { sequencer: TakingTurns },
    // Each worker has to load and warm up the source, so a small machine is quickest with one for each core.
    maxWorkers: Math.min(4, Math.max(2, availableParallelism())),
    projects: [
      // Playwright turns on Node's promise hooks, which would slow every later test in its process.
      { test: { ...shared, name: 'browser', include: [BROWSER] } },
      // The other files share processes, so that the source is loaded and warmed up once in each.
      { test: { ...shared, name: 'app', include: ['test/**/*.test.ts'], exclude: [BROWSER], isolate: false } },
    ],
  },
});
