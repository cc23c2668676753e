import { defineConfig } from 'vitest/config';

const ON_BUNDLES = 'test/bundles/**/*.test.ts';

function project(name: string, include: string, exclude: string[], onBundles: boolean) {
  return {
    test: {
      name,
      include: [include],
      exclude,
      provide: { onBundles },
      // Test files share a process, so that the source is loaded and warmed up once.
      isolate: false,
      // The simulation makes much short-lived garbage.
      execArgv: ['--max-semi-space-size=64'],
      setupFiles: ['test/support/loopback.ts', 'test/support/fresh-process.ts'],
      // These only end a test that hangs. Speed is measured by the benchmarks.
      testTimeout: 180_000,
      hookTimeout: 180_000,
    },
  };
}

export default defineConfig({
  test: {
    // One more than a small machine has cores, since the tests on the bundles often wait for a process or a timer.
    maxWorkers: 3,
    projects: [
      project('bundles', ON_BUNDLES, [], true),
      project('source', 'test/**/*.test.ts', [ON_BUNDLES], process.env.TEST_ON_BUNDLES === '1'),
    ],
  },
});
