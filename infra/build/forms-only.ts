import { readFile } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import { parse } from 'acorn';
import { simple } from 'acorn-walk';
import { type Plugin, transform } from 'esbuild';
import { withDroppableSchemas } from './droppable-schemas.ts';

/** What `defineChange` takes only for planning and running. */
const RUNNING = ['schema', 'plan', 'check', 'losses', 'describe', 'steps', 'parts', 'prefill', 'preface'];

/**
 * The slack function validates forms and runs no change. With the running members taken out of each declaration,
 * nothing refers to the file readers or to Astra's client, and the bundler drops them. Whatever a field uses, it keeps.
 */
export const formsOnly: Plugin = {
  name: 'forms-only',
  setup(bundler) {
    const lib = resolve(bundler.initialOptions.absWorkingDir ?? '', 'lib') + sep;
    bundler.onResolve({ filter: /^\..*\.ts$/ }, ({ resolveDir, path }) => {
      const file = resolve(resolveDir, path);
      // Importing a file of lib/ does nothing but define its exports. A bare import of one fails the build.
      return { path: file, sideEffects: !file.startsWith(lib) };
    });
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!path.startsWith(lib) || !/defineChange|from 'zod'/.test(source)) return undefined;
      const { code } = await transform(source, { loader: 'ts', sourcefile: path });
      return { contents: withDroppableSchemas(withoutRunning(code)) };
    });
  },
};

function withoutRunning(code: string): string {
  let rest = code;
  simple(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }), {
    CallExpression({ callee, arguments: [declaration] }) {
      if (callee.type !== 'Identifier' || callee.name !== 'defineChange') return;
      if (declaration?.type !== 'ObjectExpression') return;
      for (const member of declaration.properties) {
        if (member.type !== 'Property' || member.computed || member.key.type !== 'Identifier') continue;
        if (!RUNNING.includes(member.key.name)) continue;
        // Padded, so that the positions of the members after it still hold.
        rest = rest.slice(0, member.start) + '...0'.padEnd(member.end - member.start) + rest.slice(member.end);
      }
    },
  });
  return rest;
}
