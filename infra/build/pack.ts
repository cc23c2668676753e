import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deflateRawSync } from 'node:zlib';
import { parse, type Token, tokTypes } from 'acorn';
import { build, type Metafile, type OutputFile, type Plugin } from 'esbuild';
import { compile, TARGET } from './compile.ts';

const RUNTIME = fileURLToPath(new URL('runtime', import.meta.url));
const MAIN = 'index.js';
const WIDE = /[\u0080-\uffff]/;

/** `import()` becomes a call of the bundle's own `require`. */
const COMMON_JS = { format: 'cjs', supported: { 'dynamic-import': false } } as const;

/** esbuild gives `import()` of a CommonJS package only a default export, where Node also gives the named ones. */
const NAMED_EXPORTS = ';Object.setPrototypeOf(module.exports,Object(module.exports.default));';

/**
 * Joins the chunks of a split build into one CommonJS file. What the handler imports is its main code. Each other chunk
 * is a deflated part, which V8 passes over far faster than it checks the syntax of code that may never run. `data` has
 * JSON files by name, for the code to require.
 */
export async function pack(files: OutputFile[], metafile: Metafile, data: Record<string, unknown>): Promise<string> {
  const { inputs, outputs } = metafile;
  const chunks = new Map(files.map(({ path, text }) => [basename(path), text]));
  const main = mainChunks(metafile);
  const [parts, loader, code] = await Promise.all([
    inCommonJs(new Map([...chunks].filter(([name]) => !main.has(name)))),
    compile(RUNTIME, { entryPoints: ['parts.ts'], format: 'iife', globalName: 'runtime' }),
    compile(RUNTIME, {
      ...COMMON_JS,
      stdin: { contents: `import './sharing'; export * from './${MAIN}';` },
      plugins: [joining(main, chunks)],
    }),
  ]);
  const table = parts.map(({ path, text }) => {
    const name = basename(path);
    const isPackage = inputs[outputs[name]?.entryPoint ?? '']?.format === 'cjs';
    return carried(`./${name}`, deflateRawSync(isPackage ? text + NAMED_EXPORTS : text).toString('base64'));
  });
  for (const [name, value] of Object.entries(data))
    table.push(carried(name, JSON.stringify(value).replace(/[*\u0080-\uffff]/g, escaped)));
  // The parentheses make V8 compile the function at once, instead of reading it twice.
  return `${textOf(loader)}runtime.start((function(module,require,share){${inAscii(textOf(code))}}),{\n${table.join(',\n')}\n},module,require);\n`;
}

const carried = (name: string, text: string): string => `"${name}"(){/*${text}*/}`;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

const textOf = ({ outputFiles }: { outputFiles: OutputFile[] }): string => outputFiles[0]?.text ?? '';

/** One build for all the chunks, since each call of esbuild has a cost of its own. */
async function inCommonJs(chunks: Map<string, string>): Promise<OutputFile[]> {
  const fromMemory: Plugin = {
    name: 'from-memory',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path }) => ({ path, namespace: 'chunk' }));
      bundler.onLoad({ filter: /./, namespace: 'chunk' }, ({ path }) => ({ contents: chunks.get(path) }));
    },
  };
  const { outputFiles } = await build({
    ...TARGET,
    ...COMMON_JS,
    entryPoints: [...chunks.keys()],
    outdir: '.',
    write: false,
    plugins: [fromMemory],
  });
  return outputFiles;
}

/** esbuild escapes strings but not regular expressions, and one wide character makes V8 hold the file at double size. */
function inAscii(code: string): string {
  if (!WIDE.test(code)) return code;
  const wide: Token[] = [];
  parse(code, {
    ecmaVersion: 'latest',
    onToken: (token) =>
      token.type === tokTypes.regexp && WIDE.test(code.slice(token.start, token.end)) && wide.push(token),
  });
  const narrowed = (found: string): string => (/^\\[ -~]/.test(found) ? found : escaped(found.slice(-1)));
  return wide.reduceRight(
    (text, { start, end }) =>
      text.slice(0, start) + code.slice(start, end).replace(/\\.|[\u0080-\uffff]/g, narrowed) + text.slice(end),
    code,
  );
}

/** The chunks that are evaluated when the function starts. */
export function mainChunks({ outputs }: Metafile): Set<string> {
  const main = new Set([MAIN]);
  for (const name of main) {
    for (const { path, kind, external } of outputs[name]?.imports ?? []) {
      if (kind === 'import-statement' && !external) main.add(path);
    }
  }
  return main;
}

/** Serves the main chunks from memory, and a module that shares their exports with the parts. */
function joining(main: Set<string>, chunks: Map<string, string>): Plugin {
  const shared = [...main].filter((name) => name !== MAIN);
  const sharing = [
    ...shared.map((name, index) => `import * as c${index} from './${name}';`),
    `share({${shared.map((name, index) => `'./${name}': c${index}`)}});`,
  ].join('\n');
  return {
    name: 'joining',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\// }, ({ path }) =>
        path === './sharing' || main.has(basename(path))
          ? { path: basename(path), namespace: 'chunk' }
          : { path, external: true },
      );
      bundler.onLoad({ filter: /./, namespace: 'chunk' }, ({ path }) => ({ contents: chunks.get(path) ?? sharing }));
    },
  };
}
