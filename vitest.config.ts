import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** What takes longest starts first, so that no core is idle at the end. A new checkout has no times to go by. */
const FIRST = [/\/bundles\/(install|page|chaos)\./, /\/bundles\//, /\/(faults|fuzz|restore|long-work)\.|\/guards\//];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const turnOf = ({ moduleId }: TestSpecification): number =>
      [...FIRST, /./].findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => turnOf(a) - turnOf(b));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    sequence: { sequencer: LongestFirst },
    // One more than a small machine has cores, since the tests on the bundles often wait for a process or a timer.
    maxWorkers: 3,
    // Test files share a process, so that the source is loaded and warmed up once.
    isolate: false,
    // The simulation makes much short-lived garbage, and has no hot spot that would repay the cost of inlining.
    execArgv: ['--max-semi-space-size=64', '--no-turbo-inlining'],
    setupFiles: ['test/support/loopback.ts', 'test/support/fresh-process.ts'],
    // These only end a test that hangs. Speed is measured by the benchmarks.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
