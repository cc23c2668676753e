import { readFile } from 'node:fs/promises';
import { buildAll, buildFunction } from '../../infra/build.ts';

/** Safeguards that can be taken out of a throwaway build, to show that the run notices. */
export const SAFEGUARDS = {
  'conditional-write': {
    file: /lib\/aws\/table\.ts$/,
    from: "'attribute_not_exists(pk)'} OR rev = :written`",
    to: "'attribute_not_exists(pk)'} OR rev = :written OR attribute_exists(pk)`",
  },
  'look-before-write': {
    file: /lib\/requests\/run-step\.ts$/,
    from: /await step\.look(\?\.)?\(run\)(?=[^\n]*;\n\s*if \((found|late)\) return finish)/g,
    to: 'undefined',
  },
  'self-approval': { file: /lib\/access\/policy\.ts$/, from: 'if (samePerson(person, requester))', to: 'if (false)' },
};

export async function buildWithout(name, outDir) {
  const { file, from, to } = SAFEGUARDS[name];
  let isRemoved = false;
  const remove = (bundler) =>
    bundler.onLoad({ filter: file }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      const contents = source.replace(from, to);
      isRemoved = contents !== source;
      return { contents, loader: 'ts' };
    });
  await buildAll(outDir);
  await buildFunction('worker', outDir, [{ name: 'sabotage', setup: remove }]);
  if (!isRemoved) throw new Error(`The source no longer has the text that makes up ${name}.`);
}
