import { expect, test } from 'vitest';
import { admin, answerTo, ask, aws, callsTo, heard, read, rows, sandbox, slack } from '../support/app.ts';
import { sampleTrail } from '../support/trail.ts';

async function fill(amount, detail?) {
  for (const item of sampleTrail(amount, detail)) await sandbox.table.put(item);
}
const numbersOf = (entries) => entries.map(({ request }) => Number(request));
const downFrom = (amount) => Array.from({ length: amount }, (_, index) => amount - 1 - index);

test('up to 1,000 entries, a page states the exact total', async () => {
  await fill(1000);
  expect(await ask(admin, 'audit')).toContain('1–15 of 1,000 entries · 10 to look at');
});

test('the first page of a longer trail takes one read, and the pages go on to its end', async () => {
  await fill(3000);
  const first = await answerTo(admin, 'audit');
  expect(read(first)).toMatch(/user2999@.*user2985@.*1–15 of over 1,000 entries/s);
  expect(callsTo(aws.server, 'dynamodb:Query')).toHaveLength(1);
  expect(await ask(admin, 'audit page=100')).toMatch(/user1514@.*1,486–1,500 of over 1,515 entries.*Next/s);
  const last = await ask(admin, 'audit page=999');
  expect(last).toMatch(/user0@.*2,986–3,000 of 3,000 entries/s);
  expect(last).not.toContain('Next');
});

test('filters, sorting and exports cover the whole trail', async () => {
  await fill(3000);
  expect(numbersOf(await rows(admin, 'audit'))).toEqual(downFrom(3000));
  expect(await ask(admin, 'audit outcome=refused')).toContain('\n30 entries');
  expect(await ask(admin, 'audit user7@')).toContain('1 entry · filtered from 3,000');
  expect(await ask(admin, 'audit sort=request')).toMatch(/user0@.*user14@.*1–15 of 3,000 entries/s);
  const excluding = await ask(admin, 'audit outcome!=succeeded');
  expect(excluding).toContain('\n30 entries · filtered from 3,000');
  expect(excluding).not.toContain('left nothing out');
  expect(await ask(admin, 'audit user7@ outcome!=expired')).toContain('left nothing out');
});

test('since= includes its moment and before= does not', async () => {
  await fill(12);
  expect(numbersOf(await rows(admin, 'audit since=2024-01-01T00:01 before=2024-01-01T00:03'))).toEqual([
    8, 7, 6, 5, 4, 3,
  ]);
  expect(await ask(admin, 'audit since=2024-02-01 before=2024-01-01')).toContain('No entries to show.');
  expect(await ask(admin, 'audit before=lately')).toContain('before= takes a date');
});

test.each([
  ['time', () => fill(4000).then(() => aws.server.faults.add({ on: 'dynamodb:Query', delayMs: 4000 })), 4000, 20],
  ['16 million characters', () => fill(2500, 'long '.repeat(2000)), 2500, 60],
])(
  'an export that meets its limit of %s says so, and how to get exactly the rest',
  async (limit, prepare, amount, seconds) => {
    await prepare();
    sandbox.functions.worker.options.timeoutSeconds = seconds;
    const exportOf = async (text) => {
      const messages = await heard(admin, () => slack.command(admin.id, `${text} --json`));
      const file = messages.flatMap((message) => message.files ?? [])[0];
      return { said: messages.map(read).join('\n'), numbers: numbersOf(JSON.parse(file.content)) };
    };
    const first = await exportOf('audit');
    expect(first.said).toContain(`stopped at its limit of ${limit}`);
    expect(first.said).toContain('Some data is missing');
    const second = await exportOf(`audit ${/before=\S+/.exec(first.said)[0]}`);
    expect(second.said).not.toContain('stopped');
    expect([...first.numbers, ...second.numbers]).toEqual(downFrom(amount));
  },
);
