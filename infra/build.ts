import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Metafile, type Plugin } from 'esbuild';
import { FUNCTION_NAMES, type FunctionName } from './functions.ts';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const DIST = join(ROOT, 'dist');

/** Bolt loads these for receivers that the app does not use. */
const UNUSED = /^(express|raw-body|@slack\/oauth|@slack\/socket-mode)$/;

/** The slack function knows each command's fields, but only the worker opens files. */
const READERS = /\/readers\/[\w-]+\.ts$/;

export function bundlePath(outDir: string, name: FunctionName): string {
  return join(outDir, name, 'index.cjs');
}

export async function buildFunction(name: FunctionName, outDir: string): Promise<Metafile> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`functions/${name}.ts`],
    outfile: bundlePath(outDir, name),
    bundle: true,
    minify: true,
    metafile: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    logLevel: 'error',
    plugins: [emptying(name === 'slack' ? [UNUSED, READERS] : [UNUSED])],
  });
  return metafile;
}

export async function buildAll(outDir = DIST): Promise<void> {
  await Promise.all(FUNCTION_NAMES.map((name) => buildFunction(name, outDir)));
}

function emptying(patterns: RegExp[]): Plugin {
  return {
    name: 'empty',
    setup(bundler) {
      for (const filter of patterns) bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: 'empty' }));
      bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: 'module.exports = {}' }));
    },
  };
}
