import { mkdir, rm, writeFile } from 'node:fs/promises';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { commandReference } from './command-reference.ts';

const inDocs = (path: string): URL => new URL(`../../docs/${path}`, import.meta.url);

await rm(inDocs('commands'), { recursive: true, force: true });
await mkdir(inDocs('commands'));
for (const [path, text] of Object.entries(commandReference(catalogue))) await writeFile(inDocs(path), text);
