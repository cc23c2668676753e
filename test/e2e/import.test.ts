import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { userDn } from '../../sandbox/astra/index.ts';
import {
  addPerson,
  admin,
  astra,
  callsTo,
  dms,
  expectNowhere,
  HOUR,
  member,
  newcomer,
  owner,
  read,
  sandbox,
  slack,
  viewer,
  writes,
} from '../support/app.ts';
import {
  allDms,
  approve,
  change,
  openReview,
  refusalOf,
  request,
  revealTo,
  states,
  stored,
  submitDecision,
} from '../support/changes.ts';
import { crlf, utf16 } from '../support/files.ts';

const upload = (content) => ({ file: { name: 'people.csv', content } });
const CLEAN = `email,first name,last name,role,namespaces,DN
${newcomer.email},Zoë,Š’Sample,member,checkout,
second@example.com,Sample,"Second, Jr",viewer,,
contractor@example.com,,,viewer,,"${userDn('contractor')}"
`;
const withSeparator = (separator) =>
  parse(CLEAN)
    .map((row) => row.join(separator))
    .join('\n');
const windows1252 = (text) =>
  Buffer.from([...text].map((character) => ({ Š: 0x8a, '’': 0x92 })[character] ?? character.charCodeAt(0)));
const resultFile = () =>
  parse(dms(member).findLast(({ files }) => files).files[0].content, { columns: true, bom: true });
const many = (amount) =>
  `email,first name,last name,role\n${Array.from({ length: amount }, (_, index) => `new${index}@example.com,Sample,New ${index},viewer`).join('\n')}`;

test.each([
  ['a clean file', CLEAN],
  ['semicolons', withSeparator(';')],
  ['tabs in UTF-16', utf16(crlf(withSeparator('\t')))],
  ['a BOM and CRLF', `\ufeff${crlf(CLEAN)}`],
  ['Windows-1252', windows1252(CLEAN)],
  [
    'a title, empty rows and stray spaces',
    `New starters, "spring\n\n${withSeparator(' ; ').replaceAll('\n', '\u00a0\n;;;\n\n')}\n\n`,
  ],
  [
    'other header spellings',
    CLEAN.replace(/.*/, ' E-Mail ,first_name,LASTNAME,Role,Name Spaces,dn').replace('member', 'Member'),
  ],
  [
    'another column order',
    parse(CLEAN)
      .map((row) => row.reverse().join('\t'))
      .join('\r'),
  ],
])('%s imports the same users', async (_, content) => {
  expect(await change(member, 'users import', upload(content), admin)).toContain('3 of 3 rows done');
  const checkout = astra.state.namespaces.find(({ name }) => name === 'checkout');
  expect(astra.state.users.slice(-3)).toMatchObject([
    { email: newcomer.email, firstName: 'Zoë', lastName: 'Š’Sample', authProvider: 'local' },
    { email: 'second@example.com', lastName: 'Second, Jr' },
    { email: 'contractor@example.com', authProvider: 'ldap', authID: userDn('contractor') },
  ]);
  expect(astra.bindingsOf(newcomer.email)).toMatchObject([
    { role: 'member', roleConstraints: [`namespaces:id='${checkout.id}'.*`] },
  ]);
});

test.each([
  ['an .xlsx', Buffer.from('PK\x03\x04rest'), /\.xlsx workbook.*CSV UTF-8/],
  ['two email columns', 'email,mail,role\na@example.com,b@example.com,viewer', /two columns that could each be email/],
  ['no role column', 'email,first name\na@example.com,A', /no role column/],
  ['no header', 'a@example.com,A,B,viewer', /No header row/],
  ['no rows', 'email,role\n\n', /a header and no rows/],
  [
    'another code page',
    Buffer.concat([Buffer.from('email,role,first name\na@example.com,viewer,'), Buffer.from([0xc8, 0xe2, 0xe0, 0xed])]),
    /Line 2.*encoding/,
  ],
  ['an open quote', 'email,role\n\n"a@example.com,viewer\nb@example.com,viewer', /quotation mark on line 3/],
  ['501 rows', many(501), /more than 500 rows/],
])('%s is refused, naming the cause', async (_, content, why) => {
  expect(await refusalOf(member, 'users import', upload(content))).toMatch(why);
});

test('all bad rows are reported together, by line, before anyone is asked', async () => {
  const content = `Title\nemail,first name,last name,role,namespaces,DN
good@example.com,A,B,viewer
nope,A,B,boss

GOOD@example.com,A,B,viewer
c@example.com,"A\nB",,viewer
d@example.com,A,B,admin,checkout
e@example.com,A,B,member,nowhere kube-system
f@example.com,A,B,member,,CN=f,DC=example
g@example.com,A,B,member,,"${userDn('intern')}"`;
  const lines = (await refusalOf(member, 'users import', upload(content)))
    .split('\n')
    .filter((line) => line.startsWith('Line'));
  expect(lines).toEqual(
    [
      /^Line 4: "nope" is not an email address; "boss" is not a role/,
      /^Line 6: the email is also on line 3/,
      /^Line 7: the first name is not one line.*; the last name is missing/,
      /^Line 9: only local members and viewers/,
      /^Line 10: there is no namespace "nowhere"; several clusters.*prod-east\/kube-system/,
      /^Line 11: it has more cells than the header/,
      /^Line 12: .*belongs to intern@example.com/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('more bad rows than a message holds come as a file too', async () => {
  expect(await refusalOf(member, 'users import', upload(many(500).replaceAll('viewer', 'boss')))).toContain(
    '500 rows must be corrected',
  );
  expect(
    dms(member)
      .find(({ files }) => files)
      .files[0].content.toString()
      .trim()
      .split('\n'),
  ).toHaveLength(500);
});

test('the highest role in the file sets who approves, and ignored columns are shown', async () => {
  const card = await request(
    member,
    'users import',
    upload('email,first,last,role,team\na@example.com,A,B,viewer,x\nb@example.com,A,B,owner,y'),
  );
  expect(read(await openReview(admin, card))).toContain('needs the owner role');
  expect(read(await openReview(owner, card))).toContain('These columns are ignored: team');
});

test('existing users are skipped and listed, so importing twice is harmless', async () => {
  const content = `${CLEAN}VIEWER@example.com,A,B,owner,,`;
  expect(await change(member, 'users import', upload(content), admin)).toContain(
    'Skipped, already in Astra: VIEWER@example.com',
  );
  expect(resultFile().map(({ result }) => result)).toEqual(['done', 'done', 'done', 'skipped']);
  expect(astra.bindingsOf(viewer.email)).toMatchObject([{ role: 'viewer' }]);
  expect(await revealTo(newcomer)).toContain(astra.passwordOf(newcomer.email).password);
  expect(await revealTo(admin)).toContain(astra.passwordOf('second@example.com').password);
  expect(await refusalOf(member, 'users import', upload(content))).toMatch(/already in Astra[\s\S]*second@example.com/);
});

describe.each(['POST core/v1/users', 'POST core/v1/roleBindings', 'POST core/v1/credentials'])(
  "when the second row's %s meets",
  (on) => {
    test.each([
      ['a 400', { status: 400 }, 'failed'],
      ['a 503', { status: 503 }, 'done'],
      ['a lost reply', { drop: 'after' }, 'done'],
      ['a killed worker', { after: () => sandbox.functions.worker.kill() }, 'done'],
    ])('%s, that row is whole or absent, and the rest go on', async (_, fault, result) => {
      astra.server.faults.add({ on, skip: 1, times: 1, ...fault });
      await change(member, 'users import', upload(many(3)), admin);
      expect(resultFile().map((row) => row.result)).toEqual(['done', result, 'done']);
      for (const { name, result: outcome } of resultFile()) {
        const parts = [astra.user(name), astra.passwordOf(name), ...astra.bindingsOf(name)].filter(Boolean);
        expect(parts).toHaveLength(outcome === 'done' ? 3 : 0);
      }
    });
  },
);

test('an import ends, though Astra goes down for good', async () => {
  astra.server.faults.add({
    on: 'POST core/v1/users',
    skip: 1,
    times: 1,
    drop: 'before',
    before: () => astra.server.faults.add({ on: /./, status: 401 }),
  });
  await submitDecision(admin, await request(member, 'users import', upload(many(40))));
  await sandbox.settle(8 * HOUR);
  expect(await states()).toEqual(['needs-attention']);
  expect(resultFile().at(-1).note).toContain('not begun within six hours');
});

test("500 rows can all be read by the approver, and stay within Lambda's time and Slack's rates", async () => {
  const people = Array.from({ length: 120 }, (_, index) => addPerson(`new${index}`, false));
  const card = await request(member, 'users import', upload(many(500)));
  expect(read(await openReview(admin, card)).match(/^new\d+@example.com · /gm)).toHaveLength(500);
  // A shorter timeout than is deployed makes the run hand over to itself many times.
  sandbox.functions.worker.options.timeoutSeconds = 37;
  await approve(admin, card);

  expect(read(card)).toContain('▰▰▰▰▰▰▰▰▰▰ 500 of 500');
  expect(card.history.map(read).join()).toMatch(/▰+▱+ \d+ of 500/);
  expect(writes()).toHaveLength(1500);
  expect(sandbox.logs.filter((line) => line.includes('"kind":"advance"')).length).toBeGreaterThan(25);
  expect(slack.server.calls.filter(({ status }) => status === 429)).toEqual([]);
  expect(callsTo(slack.server, 'users.lookupByEmail').length).toBeGreaterThanOrEqual(500);
  expect(resultFile()).toHaveLength(500);
  expect(people.filter((person) => allDms(person).includes('password is ready'))).toHaveLength(120);
  const shown = await revealTo(admin);
  expect(shown.match(/@example.com/g)).toHaveLength(380);
  expect(shown).toContain(`new499@example.com  ${astra.passwordOf('new499@example.com').password}`);
  expect((await stored('request'))[0].seed).toBeUndefined();
  expectNowhere(astra.passwordOf('new499@example.com').password);
});
