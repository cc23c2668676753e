import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { renderAnswer } from '../../lib/slack/answer.ts';
import { exportRows } from '../../lib/slack/export.ts';
import { escapeText, message, refusal } from '../../lib/slack/message.ts';
import { outgoing } from '../../lib/slack/outgoing.ts';
import { withoutTables } from '../../lib/slack/tables.ts';
import { blockProblems } from '../../sandbox/slack/block-kit.ts';
import { fc, hostileText, longHostileText as text } from '../support/properties.ts';

const link = fc.record({ label: text, command: text.map((each) => `cluster ${each}`) });
const list = fc.integer({ min: 1, max: 12 }).chain((columns) => {
  const fields = Array.from({ length: columns }, (_, index) => `field${index}`);
  const cells = fc.record(Object.fromEntries(fields.map((field) => [field, fc.oneof(text, fc.nat())])));
  const row = fc.record({ cells, condition: fc.constantFrom('bad', 'good', undefined), open: link, offer: link });
  return fc.record({
    noun: fc.constant('row'),
    fields: fc.constant(fields),
    shown: fc.constant(fields),
    rows: fc.array(row, { maxLength: 20, size: 'max' }),
  });
});
const report = fc.record({
  title: text,
  list,
  facts: fc.array(fc.tuple(fc.constant('Label'), text), { maxLength: 4 }),
  links: fc.array(link, { maxLength: 3 }),
});
const showing = fc.record({
  notes: fc.array(text, { maxLength: 6 }),
  page: fc.integer({ min: 1, max: 3 }),
  command: text.map((each) => `clusters ${each}`),
  total: fc.nat(100),
  sharedBy: fc.constantFrom('U0SAMPLE', undefined),
});

function expectSendable(content) {
  const { text: spoken, blocks } = outgoing(content, `/${'a'.repeat(31)}`, 'update');
  expect(blockProblems(blocks, 'message')).toEqual([]);
  expect(JSON.stringify(blocks).length).toBeLessThan(13_000);
  expect(JSON.stringify(blocks)).not.toMatch(/"type":"(mrkdwn|link|broadcast)"/);
  expect(spoken.replace('<@U0SAMPLE>', '')).toMatch(/^[^<>]+$/);
  expect(Buffer.byteLength(spoken)).toBeLessThanOrEqual(4000);
}

test("any report renders within Slack's limits and without markup, with tables and without", () => {
  fc.assert(
    fc.property(report, showing, (each, how) => {
      const answer = renderAnswer(each, how);
      expectSendable(answer);
      expectSendable(message('x', withoutTables(answer.blocks)));
    }),
  );
});

test('a page keeps all its rows, however long the cells', () => {
  fc.assert(
    fc.property(
      list.filter(({ rows }) => rows.length > 0),
      (each) => {
        const { blocks } = renderAnswer(
          { title: 'Rows', list: each },
          { notes: [], page: 1, command: 'rows', total: 20 },
        );
        expect(blocks.find(({ type }) => type === 'table').rows).toHaveLength(each.rows.length + 1);
      },
    ),
  );
});

test('any refusal is sendable', () => fc.assert(fc.property(text, (each) => expectSendable(refusal(each)))));

test('escaped text has no control sequence, and reads back as it was', () => {
  fc.assert(
    fc.property(
      hostileText.filter((each) => !each.includes('\u2060')),
      (each) => {
        const escaped = escapeText(each);
        expect(escaped).not.toMatch(/[<>]|@(here|channel|everyone)/);
        expect(
          escaped.replaceAll('\u2060', '').replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&'),
        ).toBe(each);
      },
    ),
  );
});

test('a CSV cell is never a formula, and differs from its value only by apostrophes', () => {
  fc.assert(
    fc.property(
      fc.array(
        hostileText.map((each) => each.toWellFormed()),
        { minLength: 1 },
      ),
      (values) => {
        const csv = exportRows(
          'csv',
          ['a', 'b'],
          values.map((a) => ({ a, b: 1 })),
        );
        const cells = parse(csv, { bom: true, columns: true }).map(({ a }) => a);
        for (const cell of cells) expect(cell).not.toMatch(/(^|[;\t\n])\s*[=+\-@]/);
        expect(cells.map((cell) => cell.replaceAll("'", ''))).toEqual(values.map((value) => value.replaceAll("'", '')));
      },
    ),
  );
});
