import { describe, expect, test } from 'vitest';
import { catalogue } from '../../lib/commands/catalogue.ts';
import { exampleOf } from '../../lib/commands/example.ts';
import { renderAnswer } from '../../lib/slack/answer.ts';
import { tableCell } from '../../lib/slack/on-screen.ts';
import { clockIn, DAY, formatTime } from '../../lib/time.ts';
import { valueInWords } from '../../lib/words.ts';
import { CHANNELS } from '../../sandbox/samples.ts';
import { admin, answerTo, ask, astra, buttons, member, owner, read, rows, slack, viewer } from '../support/app.ts';
import { request } from '../support/changes.ts';

const inTokyo = (person) => Object.assign(slack.users.get(person.id), { tz: 'Asia/Tokyo', tz_offset: 9 * 3600 });

test('no query shows an API value or a time in UTC', async () => {
  await request(member, 'user create', { email: 'new@example.com', role: 'viewer' });
  inTokyo(owner);
  const typed = { app: 'app payments', user: `user ${admin.email}` };
  for (const query of catalogue.filter(({ kind, name }) => kind === 'query' && name !== 'help')) {
    const example = query.argument ? exampleOf(query).replace(/ shop.*/, ' payments') : query.name;
    const text = await ask(owner, typed[query.name] ?? example);
    expect(text, query.name).not.toMatch(
      /\d-\d\d \d\d:\d\d UTC|atRisk|rootCA|passwordHash|failedOver|containerImage|-s3\b/,
    );
    if (!query.name.startsWith('ldap')) expect(text, query.name).not.toMatch(/^⚠️/);
  }
});

describe('a state', () => {
  test.each([
    ['atRisk', 'at risk'],
    ['rootCA', 'root CA'],
    ['ontap-s3', 'ONTAP S3'],
    ['needs-attention', 'needs attention'],
    ['someLaterState', 'some later state'],
    ['constructor', 'constructor'],
  ])('%s reads as %s', (value, words) => expect(valueInWords(value)).toBe(words));

  test('is in words on screen, as it was in an export, and either in a filter', async () => {
    astra.cluster('prod-east').protectionState = 'atRisk';
    expect(await ask(viewer, 'clusters prod-east')).toContain('at risk');
    expect(await ask(viewer, 'cluster prod-east')).toContain('Protection state: at risk');
    expect((await rows(viewer, 'cluster prod-east'))[0].protectionState).toBe('atRisk');
    for (const filter of ['protectionState=atRisk', 'protectionState="at risk"', 'atrisk', '"at risk"'])
      expect(await rows(viewer, `clusters prod-east ${filter}`), filter).toMatchObject([{ protectionState: 'atRisk' }]);
    expect(await rows(viewer, 'clusters prod-east protectionState!="at risk"')).toEqual([]);
  });

  test('is told from a name or a reason that looks like one', () => {
    expect(tableCell('name', 'atRisk', undefined)).toBe('atRisk');
    expect(tableCell('reason', '2024-02-12 09:30 UTC', undefined)).toBe('2024-02-12 09:30 UTC');
  });

  test('can be filtered by the heading of its column', async () => {
    expect(await rows(viewer, 'users sign-in=local')).toEqual(await rows(viewer, 'users authProvider=local'));
  });
});

describe('a time', () => {
  test("is the reader's own in a table, an age in a shared one, and UTC in an export and a filter", async () => {
    inTokyo(viewer);
    const [{ time, id }] = await rows(viewer, 'notifications');
    expect(time).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d UTC$/);
    const there = new Date(Date.parse(time) + 9 * 3_600_000).toISOString().slice(0, 16).replace('T', ' ');
    const own = await ask(viewer, `notifications time="${time}"`);
    expect(own).toContain(there);
    expect(own).toContain('your time (Asia/Tokyo)');
    expect(await ask(viewer, `notifications id=${id} --share`, CHANNELS.platform)).toMatch(/ ago /);
  });

  test('that is still to come is no age', () => {
    expect(tableCell('ends', formatTime(Date.now() + 3.5 * DAY), undefined)).toBe('in 3 days');
  });

  test('follows the clocks of its own day, or the offset where the zone is unknown', () => {
    const july = Date.UTC(2024, 6, 1, 12);
    expect(clockIn({ name: 'Europe/Berlin', minutes: 60 }, july)).toBe('2024-07-01 14:00');
    expect(clockIn({ name: 'Sample/Nowhere', minutes: 330 }, july)).toBe('2024-07-01 17:30');
  });

  test("in a detail is left to Slack, which knows each reader's zone", async () => {
    astra.state.users.find(({ email }) => email === admin.email).lastActTimestamp = '2024-02-12T09:30:00Z';
    const answer = await answerTo(viewer, `user ${admin.email}`);
    expect(JSON.stringify(answer.blocks)).toContain(`"type":"date","timestamp":${Date.UTC(2024, 1, 12, 9, 30) / 1000}`);
    expect(read(answer)).toMatch(/Last active: .*days ago\)/);
  });
});

describe('a list', () => {
  const drawn = (amount, name = 'app', page = 1) => {
    const listed = Array.from({ length: amount }, (_, index) => {
      const link = { label: `prod-east/${name}-${index}`, command: `app ${crypto.randomUUID()}` };
      const cells = { a: `${name}-${index}`, b: 'prod-east', c: name, d: 'ready', e: 'protected' };
      return { cells, condition: 'good', open: link, offer: link };
    });
    const list = { noun: 'app', fields: [...'abcde'], shown: [...'abcde'], rows: listed };
    return renderAnswer({ title: 'Apps', list }, { notes: [], page, command: 'apps', total: amount });
  };
  const rowsIn = ({ blocks }) => blocks.find(({ type }) => type === 'table').rows.length - 1;
  const controls = (message) => buttons(message).map((each) => (each.text ?? each.placeholder).text);

  test.each([16, 20, 22])('of %i rows is one page, with its menus', (amount) => {
    expect(rowsIn(drawn(amount))).toBe(amount);
    expect(controls(drawn(amount))).toEqual(['Open app…', 'Take action…', 'Export CSV']);
  });

  test('of 20 rows is one page however long its cells, also for a Next button that was posted earlier', () => {
    expect([drawn(20, 'x'.repeat(200)), drawn(20, 'app', 2)].map(rowsIn)).toEqual([20, 20]);
  });

  test('is paged where one message cannot hold it with its menus', () => {
    expect([1, 2, 3].map((page) => rowsIn(drawn(40, 'app', page)))).toEqual([15, 15, 10]);
  });

  test.each(['replications', 'tasks'])('of %s says that its menu opens an app', async (query) => {
    expect(await ask(viewer, query)).toContain('[Open app… ▾]');
  });
});
