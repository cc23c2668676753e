import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { ROOT } from '../../infra/build/bundle.ts';
import { switching } from './guards/cut.ts';

/** `simulateRound` from a throwaway bundle, which runs faster than under tsx. A round can go `without` one of `guards`. */
export async function buildSimulator(guards) {
  // From here the build finds the project's packages.
  const cache = join(ROOT, 'node_modules', '.cache');
  await mkdir(cache, { recursive: true });
  const folder = await mkdtemp(join(cache, 'chaos-'));
  const outfile = join(folder, 'simulate.mjs');
  try {
    await build({
      entryPoints: [join(ROOT, 'test', 'chaos', 'simulate.ts')],
      outfile,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      logLevel: 'error',
      plugins: [await switching(guards)],
    });
    const { simulateRound } = await import(pathToFileURL(outfile).href);
    return (seed, { without, ...options }) => {
      globalThis.cutGuard = without?.name;
      return simulateRound(seed, options);
    };
  } finally {
    await rm(folder, { recursive: true });
  }
}
