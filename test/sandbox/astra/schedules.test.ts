import { beforeEach, expect, it } from 'vitest';
import { astra, invalid, pass, post, put, remove } from './api.ts';
import { DAY, HOUR, logged, MINUTE, startAtNoon, under } from './protection.ts';

beforeEach(() => {
  startAtNoon();
  astra.addApp({ name: 'shop' });
});

const DAILY = { granularity: 'daily', hour: '5', minute: '30' };
const add = (fields) =>
  post(under('shop', 'schedules'), { name: 'Mine', snapshotRetention: '0', backupRetention: '2', ...fields });
const times = (copies) => copies.map(({ metadata }) => metadata.creationTimestamp.slice(5, 16));
const rule = (text) => ({ granularity: 'custom', recurrenceRule: `DTSTART:20270101T000500Z\nRRULE:${text}` });

it.each([
  [{ granularity: 'hourly', minute: '15' }, {}, ['04-04T11:15', '04-04T10:15']],
  [DAILY, {}, ['04-04T05:30', '04-03T05:30']],
  [{ ...DAILY, granularity: 'weekly', dayOfWeek: '7' }, {}, ['04-04T05:30', '03-28T05:30']],
  [{ ...DAILY, granularity: 'weekly', dayOfWeek: '1' }, {}, ['03-29T05:30', '03-22T05:30']],
  [{ ...DAILY, granularity: 'monthly', dayOfMonth: '31' }, {}, ['03-31T05:30', '01-31T05:30']],
  [{ ...DAILY, granularity: 'monthly', dayOfMonth: '31' }, { shortMonths: 'last-day' }, ['03-31T05:30', '02-28T05:30']],
  [rule('FREQ=MINUTELY;INTERVAL=10'), {}, ['04-04T12:05', '04-04T11:55']],
  [{ ...DAILY, minute: '99' }, {}, []],
  [{ ...DAILY, enabled: 'false' }, {}, []],
])('after ninety days, %j with %j has kept the backups of %j', async (timing, quirks, expected) => {
  Object.assign(astra.quirks, quirks);
  expect((await add(timing)).status).toBe(201);
  pass(90 * DAY);
  expect(times(astra.backupsOf('shop'))).toEqual(expected);
  expect(astra.snapshotsOf('shop')).toEqual([]);
});

it('a schedule gets a generated name, and its run can be watched', async () => {
  const { body } = await add({ granularity: 'hourly', minute: '11' });
  expect(body.name).toMatch(/^hourly-\w{5}$/);
  pass(MINUTE + 20_000);
  expect(astra.backupsOf('shop')).toMatchObject([{ state: 'running', percentDone: 50, scheduleID: body.id }]);
});

it('a jump of the clock leaves the same copies as small steps do', () => {
  const kept = () =>
    ['payments', 'catalog', 'payroll'].map((app) => [times(astra.backupsOf(app)), times(astra.snapshotsOf(app))]);
  for (let hour = 0; hour < 20 * 24; hour++) {
    pass(HOUR);
    astra.settle();
  }
  const stepped = kept();
  startAtNoon();
  pass(20 * DAY);
  expect(kept()).toEqual(stepped);
  expect(stepped[0][1]).toEqual(['01-24T02:00', '01-23T02:00', '01-01T04:58']);
});

it.each([
  [{ granularity: 'daily', minute: '0' }, 'hour'],
  [{ ...DAILY, dayOfWeek: '*' }, 'dayOfWeek'],
  [{ ...DAILY, backupRetention: 2 }, 'backupRetention'],
  [rule('FREQ=DAILY'), 'recurrenceRule'],
  [{ granularity: 'custom', recurrenceRule: 'DTSTART:20300101T000000Z\nRRULE:FREQ=HOURLY' }, 'recurrenceRule'],
])('%j is refused for its %s', async (fields, name) => {
  expect(await add(fields)).toMatchObject(invalid(name));
});

it.each([
  [false, 2],
  [true, 0],
])('with retentionCountsFailures=%s, failing runs leave %i good backups', (counts, sound) => {
  astra.quirks.retentionCountsFailures = counts;
  astra.addSchedule('shop', { backupRetention: '2', history: true });
  astra.failNext({ what: 'backup', app: 'shop', times: Infinity });
  pass(4 * DAY);
  expect(astra.backupsOf('shop').filter(({ state }) => state === 'completed')).toHaveLength(sound);
});

it('a stopped schedule reads as enabled, and does not catch up when it resumes', () => {
  astra.stopSchedules('payments');
  pass(3 * DAY);
  astra.resumeSchedules('payments');
  expect(astra.schedulesOf('payments')).toMatchObject([{ enabled: 'true' }]);
  pass(DAY);
  expect(times(astra.backupsOf('payments')).slice(0, 2)).toEqual(['01-08T02:00', '01-04T02:00']);
});

it.each([
  [false, 7],
  [true, 1],
])('a PUT loses what it omits, and with prunesOnPut=%s leaves %i backups for now', async (prunes, left) => {
  astra.quirks.prunesOnPut = prunes;
  const schedule = astra.addSchedule('shop', { history: true, bucketID: astra.bucket('backups-west').id });
  await put(`${under('shop', 'schedules')}/${schedule.id}`, { ...DAILY, snapshotRetention: '1', backupRetention: '1' });
  expect(schedule.bucketID).toBeUndefined();
  expect(astra.backupsOf('shop')).toHaveLength(left);
  pass(DAY);
  expect(times(astra.backupsOf('shop'))).toEqual(['01-05T05:30']);
});

it.each([
  [true, 7, 0],
  [false, 0, 9],
])('a deleted schedule stops, and with copiesOutliveSchedule=%s leaves %i backups', async (outlive, left, lost) => {
  astra.quirks.copiesOutliveSchedule = outlive;
  const { id } = astra.addSchedule('shop', { history: true });
  const before = times(astra.backupsOf('shop'));
  await remove(`${under('shop', 'schedules')}/${id}`);
  pass(2 * DAY);
  expect(times(astra.backupsOf('shop'))).toEqual(before.slice(0, left));
  expect(logged('copy-destroyed')).toHaveLength(lost);
});
