import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const BROWSER = 'test/bundles/page.test.ts';

/** What takes longest starts first, so that no core is idle at the end. A new checkout has no times to go by. */
const FIRST = [
  /\/bundles\/page\./,
  /\/bundles\/install\./,
  /\/bundles\//,
  /\/(faults|fuzz|restore|long-work)\.|\/guards\//,
];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const turnOf = ({ moduleId }: TestSpecification): number =>
      [...FIRST, /./].findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => turnOf(a) - turnOf(b));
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
    sequence: { sequencer: LongestFirst },
    // One more than a small machine has cores, since the tests on the bundles often wait for a process or a timer.
    maxWorkers: 3,
    projects: [
      // Playwright turns on Node's promise hooks, which would slow every later test in its process.
      { test: { ...shared, name: 'browser', include: [BROWSER] } },
      // The other files share processes, so that the source is loaded and warmed up once in each.
      { test: { ...shared, name: 'app', include: ['test/**/*.test.ts'], exclude: [BROWSER], isolate: false } },
    ],
  },
});
