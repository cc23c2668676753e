// A query and a change that say when they are evaluated, and use modules in ways that a bundler could break.

export const QUERY = `
import { decodeText } from '../../readers/text.ts';
import { defineList } from '../query.ts';

console.log('Evaluated the query');
const name = decodeText(Buffer.from('read at the top')).text;

export const sample = defineList({
  name: 'samples', summary: 'A sample query', role: 'viewer', noun: 'sample',
  async fetch() {
    const { EventEmitter } = await import('eventemitter3');
    return [name, typeof EventEmitter];
  },
  columns: { name: (each) => each },
});`;

export const CHANGE = `
import * as z from 'zod';
import { isFilterable } from '../../astra/client.ts';
import { fullName } from '../../astra/users.ts';
import { BOT_SCOPES } from '../../doctor/scopes.ts';
import { readYaml } from '../../readers/yaml.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { checked, line, text } from '../../requests/forms/fields.ts';

console.log('Evaluated the change');
const { most } = readYaml('most: 5');
const problem = fullName({ firstName: 'Not', lastName: typeof BOT_SCOPES });

export const sample = defineChange({
  name: 'sample make', title: 'Sample', summary: 'A sample change', mayAsk: 'admin', needs: 'admin', approvals: 0,
  fields: z.object({ word: text('Word', checked(line(Number(most)), (word) => (isFilterable(word) ? undefined : problem))) }),
  schema: z.object({}),
  async plan({ word }) { throw new Refusal('Planned ' + word + ' within ' + most); },
  async check() {},
  describe: () => ({ title: 'Sample', target: 'sample', facts: [], locks: [] }),
  steps: () => [],
});`;
