import { fileURLToPath } from 'node:url';
import type { Metafile } from 'esbuild';
import { DIST } from '../../functions/dist.ts';
import { FUNCTION_NAMES, type FunctionName } from '../../functions/limits.ts';
import { indexOf } from './command-index.ts';
import { compile } from './compile.ts';
import { formsOnly } from './forms-only.ts';
import { LEAN_BOLT_PARTS, leanBolt } from './lean-bolt.ts';
import { leanZod } from './lean-zod.ts';
import { pack } from './pack.ts';
import { type Listed, readCatalogue } from './read-catalogue.ts';
import { type Build, type Built, deliver, reuseOrBuild } from './reuse.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The package's own source is built once in a process: `setup` packages it, and then deploys it. */
let own: Promise<Build> | undefined;

function startOnce(start: () => Promise<Build>): Promise<Build> {
  own ??= start();
  return own;
}

/** Gives what went into each function. `root` is the folder that holds `functions/` and `lib/`. */
export async function buildAll(outDir = DIST, root = ROOT): Promise<Record<string, Metafile>> {
  const start = (): Promise<Build> => reuseOrBuild(root, () => buildFunctions(root));
  const build = await (root === ROOT ? startOnce(start) : start());
  await deliver(root, build, outDir);
  return Object.fromEntries(build.functions.map(({ name, metafile }) => [name, metafile]));
}

async function buildFunctions(root: string): Promise<Built[]> {
  const commands = await readCatalogue(root);
  return Promise.all(FUNCTION_NAMES.map((name) => buildFunction(name, root, commands)));
}

/** Makes one file, in which each command and what only it imports is a part that is compiled on first use. */
async function buildFunction(name: FunctionName, root: string, commands: Listed[]): Promise<Built> {
  const runsCommands = name !== 'slack';
  const index = indexOf(commands, runsCommands);
  const { outputFiles, metafile } = await compile(root, {
    entryPoints: { index: `functions/${name}.ts`, ...index.parts, ...(!runsCommands && LEAN_BOLT_PARTS) },
    splitting: true,
    format: 'esm',
    plugins: [index.plugin, ...(runsCommands ? [] : [formsOnly, leanBolt, leanZod])],
  });
  return { name, code: await pack(outputFiles, metafile, index.data), metafile };
}
