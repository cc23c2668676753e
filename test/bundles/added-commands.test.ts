import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../infra/build/bundle.ts';
import { admin, admin2, ask, astra, rows, sandbox, viewer } from '../support/app.ts';
import { change, fillIn, refusalOf } from '../support/changes.ts';
import { buildVariant, deploy } from '../support/variant.ts';
import { CHANGE, QUERY } from './sample-commands.ts';

/** Each block of TypeScript, under the path on its first line. A prefix keeps it clear of the app's own files. */
const recipesIn = (page, prefix) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```ts\n\/\/ (\S+\/)(\S+)\n(.*?)```/gs)].map(
    ([, folder, file, source]) => [`${folder}${prefix}-${file}`, source],
  );

const documented = recipesIn('docs/architecture.md', 'documented');
const released = recipesIn('test/fixtures/released-recipes.md', 'released').map(([path, source]) => [
  path,
  source.replace("name: '", "name: 'old-"),
]);
const variant = await buildVariant({
  ...Object.fromEntries([...documented, ...released]),
  'lib/commands/sample/query.ts': QUERY,
  'lib/commands/sample/change.ts': CHANGE,
});
await deploy(sandbox, variant.dist);
afterAll(variant.remove);

test("the docs' two recipes, and the two of release 0.1.0, pass the type check", () => {
  const files = [...documented, ...released].map(([path]) => path);
  expect(files).toHaveLength(4);
  const project = join(variant.root, 'recipes.json');
  writeFileSync(project, JSON.stringify({ extends: './tsconfig.json', include: [], files }));
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', project], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test.each(['full-volumes', 'old-full-volumes'])('the query %s is in help, and answers', async (name) => {
  const full = astra.state.volumes.filter(({ usedPercentage }) => usedPercentage > 50).map((volume) => volume.name);
  expect(full.length).toBeGreaterThan(0);
  expect(full.length).toBeLessThan(astra.state.volumes.length);
  expect((await rows(viewer, name)).map((row) => row.name).sort()).toEqual(full.sort());
  expect(await ask(viewer, `help ${name}`)).toContain('Volumes that are over half full');
});

describe.each([
  ['certificate remove', 'certificate', 'certificates', 'cn'],
  ['old-bucket remove', 'bucket', 'buckets', 'name'],
])('the change %s', (command, field, collection, nameKey) => {
  test('refuses a bad form and an unknown name', async () => {
    expect(await fillIn(admin, command, { [field]: 'x'.repeat(257) })).toEqual({
      [field]: 'Use at most 256 characters.',
    });
    expect(await refusalOf(admin, command, { [field]: 'no-such-thing' })).toContain('no-such-thing');
  });

  test('runs once it is approved', async () => {
    const [target, ...others] = astra.state[collection].toReversed();
    expect(await change(admin, command, { [field]: target[nameKey] }, admin2)).toContain('Done.');
    expect(astra.state[collection].map(({ id }) => id)).toEqual(others.map(({ id }) => id).reverse());
  });
});

describe('loading', () => {
  const evaluated = () => sandbox.logs.filter((line) => line.startsWith('Evaluated'));

  test('no function evaluates a command for the sake of another, of help or of a policy that names it', async () => {
    await sandbox.configure({ POLICY: '{"sample make":{"approvals":1}}' });
    expect(await ask(admin, 'clusters')).toContain('8 clusters');
    expect(await ask(admin, 'help')).toContain('samples');
    await sandbox.watch();
    expect(evaluated()).toEqual([]);

    await ask(admin, 'samples');
    await ask(admin, 'samples');
    expect(evaluated()).toEqual(['Evaluated the query']);
  });

  test('a command may use any module at its top level, and import a package later', async () => {
    expect(await ask(admin, 'samples')).toMatch(/function.*read at the top/s);
    expect(await fillIn(admin, 'sample make', { word: 'too long' })).toEqual({ word: 'Use at most 5 characters.' });
    expect(await fillIn(admin, 'sample make', { word: "o'ne" })).toEqual({ word: 'Not object' });
    expect(await refusalOf(admin, 'sample make', { word: 'fine' })).toContain('Planned fine within 5');
  });

  test('a command that fails as it loads fails the build, not a function', async () => {
    const broken = `${QUERY}\nthrow new Error('A sample mistake');`;
    await expect(buildVariant({ 'lib/commands/sample/query.ts': broken })).rejects.toThrow('A sample mistake');
  });
});
