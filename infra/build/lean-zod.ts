import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

const ABSENT = '() => () => { throw new Error("The slack function cannot make a JSON Schema."); }';

/** Every zod type refers to the code that writes it as a JSON Schema. That is a tenth of the main code, and no form uses it. */
export const leanZod: Plugin = {
  name: 'lean-zod',
  setup(bundler) {
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]classic[\\/]schemas\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8'))
        .replace(/^ *inst\._zod\.processJSONSchema = .*;$/gm, '')
        .replace(/^import \{(.*)\} from "..\/core\/to-json-schema\.js";$/m, (_, names: string) =>
          names.replace(/(\w+),?/g, `const $1 = ${ABSENT};`),
        ),
    }));
  },
};
