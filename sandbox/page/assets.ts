import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Reply } from '../serve.ts';

const inClient = (path: string): string => fileURLToPath(new URL(`client/${path}`, import.meta.url));

/** The page's files by path, bundled in memory. */
export async function buildAssets(): Promise<Map<string, Reply>> {
  const { outputFiles } = await build({
    entryPoints: { main: inClient('main.ts'), styles: inClient('styles/index.css') },
    bundle: true,
    format: 'esm',
    outdir: inClient('bundled'),
    write: false,
  });
  const assets = new Map([['/', asset('text/html', await readFile(inClient('index.html'), 'utf8'))]]);
  for (const { path, text } of outputFiles) {
    assets.set(`/${basename(path)}`, asset(path.endsWith('.css') ? 'text/css' : 'text/javascript', text));
  }
  return assets;
}

function asset(type: string, body: string): Reply {
  return { status: 200, headers: { 'content-type': `${type}; charset=utf-8` }, body };
}
