import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import type { Plugin } from 'esbuild';
import { CATALOGUE, type Listed } from './read-catalogue.ts';
import type { Entry } from './runtime/commands.ts';

const RUNTIME = fileURLToPath(new URL('runtime/commands.ts', import.meta.url));

/** The members of a command that only the worker calls. */
const RUNNING = ['answer', 'unverified', 'plan', 'open', 'prefill', 'preface'];

const ENTRIES = './commands.json';

type Index = {
  /** Further entry points, by the name of their part. */
  parts: Record<string, string>;
  /** The index itself, by the name that the code requires. */
  data: Record<string, Entry[]>;
  /** Puts the index in the catalogue's place. */
  plugin: Plugin;
};

/** The catalogue as each command's plain values, and the name of the part that holds the rest of it. */
export function indexOf(commands: Listed[], runsCommands: boolean): Index {
  const parts: Record<string, string> = {};
  const entries = commands.map(({ command, file, exported }): Entry => {
    const members = Object.entries(command).filter(([, value]) => value !== undefined);
    const others = members.filter(([, value]) => !isPlain(value)).map(([key]) => key);
    const absent = runsCommands ? [] : others.filter((key) => RUNNING.includes(key));
    const deferred = others.filter((key) => !absent.includes(key));
    const part = file.replace(/\.ts$/, '').replaceAll('/', '.');
    if (deferred.length > 0) parts[part] = file;
    const plain = Object.fromEntries(members.filter(([, value]) => isPlain(value)));
    return { plain, deferred, absent, part: `./${part}.js`, exported };
  });
  const contents = `import { commandsFrom } from ${JSON.stringify(RUNTIME)};
    export const catalogue = commandsFrom(require('${ENTRIES}'), require);`;
  const filter = new RegExp(`${CATALOGUE.replaceAll('/', '[\\\\/]')}$`);
  return {
    parts,
    data: { [ENTRIES]: entries },
    plugin: {
      name: 'command-index',
      setup(bundler) {
        bundler.onLoad({ filter }, () => ({ contents }));
        bundler.onResolve({ filter: /^\.\/commands\.json$/ }, ({ path }) => ({ path, external: true }));
      },
    },
  };
}

function isPlain(value: unknown): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(JSON.stringify(value)), value);
  } catch {
    return false;
  }
}
