import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../infra/build/bundle.ts';

/** Astra's users say fix, good backup, license, temporary, healthy and "gets alerts". */
const QUAINT =
  /(?<![.`])\b(mend(s|ed)?(?![`':(?])|sound (backup|snapshot|cop)|the estate|'s licence|on loan|unwell(?= |\.)|channel hears)/i;

const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);
const linesOf = (file) => readFileSync(join(ROOT, file), 'utf8').split('\n');

test('messages and docs use the words of their readers', () => {
  const sentences = filesIn('lib', '.ts')
    .flatMap(linesOf)
    .filter((line) => !/^\s*(\/?\*|\/\/)/.test(line))
    .flatMap((line) => line.match(/(['"`]).*\1/) ?? []);
  const pages = ['README.md', ...filesIn('docs', '.md')].flatMap(linesOf);
  expect([...sentences, ...pages].filter((text) => QUAINT.test(text))).toEqual([]);
});
