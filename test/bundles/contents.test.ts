import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { bundlePath } from '../../functions/dist.ts';
import { buildAll, ROOT } from '../../infra/build/bundle.ts';
import { mainChunks } from '../../infra/build/pack.ts';

const folder = mkdtempSync(join(tmpdir(), 'astra-bundles-'));
afterAll(() => rmSync(folder, { recursive: true }));
const built = await buildAll(folder);

/** The files that have code in a function's chunks. */
const filesIn = (name, chunks = Object.keys(built[name].outputs)) =>
  [...chunks].flatMap((chunk) =>
    Object.entries(built[name].outputs[chunk].inputs).flatMap(([path, { bytesInOutput }]) =>
      bytesInOutput ? path : [],
    ),
  );
const atStart = (name) => filesIn(name, mainChunks(built[name]));

test.each(['slack', 'worker', 'watcher'])('the %s bundle is self-contained, with no sandbox or test code', (name) => {
  expect(filesIn(name)).toContain(`functions/${name}.ts`);
  expect(filesIn(name).filter((path) => /^(sandbox|test|infra(?!\/build\/runtime))\//.test(path))).toEqual([]);
  const code = readFileSync(bundlePath(folder, name), 'utf8');
  const imports = Object.values(built[name].outputs).flatMap((chunk) => chunk.imports);
  expect(
    imports.filter(({ path, external }) => external && !isBuiltin(path) && !code.includes(`\n"${path}"(){`)),
  ).toEqual([]);
});

test("the slack function's bundle has no file reader, Astra client or AWS SDK, and is under 750 KB", () => {
  const unwanted =
    /^lib\/(readers\/|doctor\/|astra\/(client|transport|resources))|^node_modules\/(yaml|csv-parse|hucre|@aws-sdk)\//;
  expect(filesIn('slack').filter((path) => unwanted.test(path))).toEqual([]);
  expect(readFileSync(bundlePath(folder, 'slack')).length).toBeLessThan(750_000);
});

test("the slack function starts without zod's JSON Schema writer", () => {
  expect(atStart('slack').filter((path) => path.includes('to-json-schema'))).toEqual([]);
});

// App Home is drawn with the code of `whoami` and `health`, which are in general/.
test.each(['slack', 'worker', 'watcher'])('the %s function starts without commands or file readers', (name) => {
  expect(atStart(name)).toContain('lib/config.ts');
  expect(atStart(name).filter((path) => /^lib\/(commands\/(?!general)\w+|readers)\//.test(path))).toEqual([]);
});

/** With what they depend on. Every cold start pays for these, so measure before adding one. */
const LOADED_AT_START =
  /^(zod|aws4|fastest-levenshtein|@slack\/.*|@aws-lambda-powertools\/.*|@aws\/lambda-invoke-store|p-(limit|queue|retry|timeout|finally)|retry|eventemitter3|yocto-queue)$/;

test.each(['slack', 'worker'])('the %s function starts with only the libraries that every job needs', (name) => {
  const packages = atStart(name).flatMap((path) => /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  expect(packages).toContain('zod');
  expect([...new Set(packages)].filter((each) => !LOADED_AT_START.test(each))).toEqual([]);
});

test("no file of lib/ reads process.env, which would put the builder's variables in the index", () => {
  const own = filesIn('worker').filter((path) => path.startsWith('lib/'));
  expect(own.filter((path) => readFileSync(join(ROOT, path), 'utf8').includes('process.env'))).toEqual([]);
});
