/** Keeps a build with a digest of all that went into it, and gives it back only while that digest holds. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Metafile } from 'esbuild';
import { bundlePath } from '../../functions/dist.ts';
import type { FunctionName } from '../../functions/limits.ts';

export type Built = { name: FunctionName; code: string; metafile: Metafile };

export type Build = {
  /** Their digest from before the build, so that an edit made during it is not taken to be in it. */
  sources: string;
  functions: Built[];
  /** Whether it is the very build that is kept. */
  isKept?: boolean;
};

type Kept = { digest: string; functions: Omit<Built, 'code'>[] };

const RECORD = 'build.json';
const BUILDER = fileURLToPath(new URL('.', import.meta.url));

/** The lockfiles stand for the build's own tools, and for which copy of a library an import finds. */
const SETTINGS = ['package.json', 'tsconfig.json', 'package-lock.json', 'node_modules/.package-lock.json'];

const isInstalled = (root: string): boolean => basename(dirname(root)) === 'node_modules';

/** A checkout keeps its build in `dist/`. An installed package keeps it beside itself, where other tools keep theirs. */
const homeOf = (root: string): string => join(root, isInstalled(root) ? '../.cache/astra-chatops' : 'dist');

/** The build that `root` has kept if it is current, and otherwise a new one. */
export async function reuseOrBuild(root: string, build: () => Promise<Built[]>): Promise<Build> {
  const sources = digestOfSources(root);
  const kept = current(root, sources);
  return { sources, functions: kept ?? (await build()), isKept: kept !== undefined };
}

/** Writes the bundles to `outDir`. The build is kept if that is its home, or if the package is installed. */
export async function deliver(root: string, build: Build, outDir: string): Promise<void> {
  const isHome = resolve(outDir) === homeOf(root);
  if (!isHome) await writeBundles(outDir, build);
  if (build.isKept) return;
  // An installed package may be where nothing can be written, and then builds each time.
  if (isInstalled(root)) await keep(root, build).catch(() => {});
  else if (isHome) await keep(root, build);
}

async function writeBundles(folder: string, { functions }: Build): Promise<void> {
  for (const { name, code } of functions) {
    const path = bundlePath(folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, code);
  }
}

async function keep(root: string, build: Build): Promise<void> {
  await writeBundles(homeOf(root), build);
  const functions = build.functions.map(({ name, metafile }) => ({ name, metafile }));
  const kept: Kept = { digest: digestOfBuild(root, build), functions };
  await writeFile(join(homeOf(root), RECORD), JSON.stringify(kept));
}

function current(root: string, sources: string): Built[] | undefined {
  const dist = homeOf(root);
  try {
    const kept: Kept = JSON.parse(readFileSync(join(dist, RECORD), 'utf8'));
    const functions = kept.functions.map((each) => ({
      ...each,
      code: readFileSync(bundlePath(dist, each.name), 'utf8'),
    }));
    return kept.digest === digestOfBuild(root, { sources, functions }) ? functions : undefined;
  } catch {
    // Absent or half written.
    return undefined;
  }
}

function digestOfSources(root: string): string {
  const files = [join(root, 'functions'), join(root, 'lib'), BUILDER].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path)),
  );
  return digestOf([process.version, ...installedWith(root)], root, [...SETTINGS, ...files.sort()]);
}

/** Where npm put each package of the tree that this one is installed in. Where it came from does not matter. */
function installedWith(root: string): string[] {
  if (!isInstalled(root)) return [];
  const lockfile = contentOf(join(root, '../.package-lock.json')).toString();
  return lockfile.match(/"node_modules\/[^"]+"|"version": "[^"]+"/g) ?? [];
}

/** Takes in every file that the bundler read, so a library that was patched in place counts too. */
function digestOfBuild(root: string, { sources, functions }: Build): string {
  const inputs = new Set(functions.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
  return digestOf([sources, ...functions.map(({ code }) => code)], root, [...inputs]);
}

function digestOf(texts: string[], root: string, files: string[]): string {
  const hash = createHash('sha256');
  const add = (content: string | Buffer): unknown => hash.update(`${content.length}:`).update(content);
  for (const text of texts) add(text);
  for (const file of files) {
    add(file);
    add(contentOf(resolve(root, file)));
  }
  return hash.digest('hex');
}

/** A folder has none, and nor has a module that a plugin made up. */
function contentOf(path: string): Buffer | string {
  try {
    return readFileSync(path);
  } catch {
    return 'none';
  }
}
