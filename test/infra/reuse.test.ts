import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { deliver, reuseOrBuild } from '../../infra/build/reuse.ts';

const INPUTS = ['functions/slack.ts', 'lib/words.ts', 'node_modules/library/index.js'];
const OTHERS = ['package.json', 'tsconfig.json', 'package-lock.json', 'node_modules/.package-lock.json'];
const metafile = { inputs: Object.fromEntries([...INPUTS, 'slack:made-up'].map((path) => [path, {}])), outputs: {} };

let scratch = '';
let root = '';
let builds = 0;

function write(path, content) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), content);
}

/** Gives the code that would be served. */
async function build(meanwhile = () => {}) {
  const built = await reuseOrBuild(root, async () => {
    meanwhile();
    return [{ name: 'slack', code: `build ${++builds}`, metafile }];
  });
  await deliver(root, built, join(scratch, 'dist'));
  return built.functions[0].code;
}

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), 'astra-reuse-'));
  root = scratch;
  builds = 0;
  for (const path of [...INPUTS, ...OTHERS]) write(path, 'old');
});
afterEach(() => rmSync(scratch, { recursive: true }));

test('a build is reused while its inputs have the same content', async () => {
  await build();
  for (const path of [...INPUTS, 'docs/page.md']) write(path, 'old');
  expect(await build()).toBe('build 1');
  expect((await reuseOrBuild(root, async () => [])).functions).toEqual([{ name: 'slack', code: 'build 1', metafile }]);
});

const WATCHED = [...INPUTS, ...OTHERS, 'dist/slack/index.cjs', 'dist/build.json'];

test.each([...WATCHED, 'lib/commands/added.ts'])('writing %s makes a new build', async (path) => {
  await build();
  write(path, 'new');
  expect([await build(), await build()]).toEqual(['build 2', 'build 2']);
});

test.each(WATCHED)('removing %s makes a new build', async (path) => {
  await build();
  rmSync(join(root, path));
  expect(await build()).toBe('build 2');
});

test('a build during which the source was edited is not reused', async () => {
  await build(() => write('lib/words.ts', 'new'));
  expect(await build()).toBe('build 2');
});

describe('an installed package', () => {
  const install = (packages) => write('../.package-lock.json', JSON.stringify({ packages }, null, 2));
  const library = { version: '1.0.0' };
  beforeEach(() => {
    root = join(scratch, 'node_modules/astra-chatops/');
    for (const path of INPUTS) write(path, 'old');
    install({ 'node_modules/library': library });
  });

  test('keeps its build outside itself', async () => {
    expect([await build(), await build(), existsSync(join(root, 'dist'))]).toEqual(['build 1', 'build 1', false]);
  });

  test.each([
    { 'node_modules/library': { version: '1.0.1' } },
    { 'node_modules/library': library, 'node_modules/astra-chatops/node_modules/library': library },
  ])('builds again once npm has installed %j', async (packages) => {
    await build();
    install(packages);
    expect(await build()).toBe('build 2');
  });

  test('builds each time where the build cannot be kept', async () => {
    write('../.cache', 'a file in the way');
    expect([await build(), await build()]).toEqual(['build 1', 'build 2']);
  });
});
