import { expect, test } from 'vitest';
import { ask, astra, member, read, slack } from '../../support/app.ts';
import { change, fillIn, refusalOf, request } from '../../support/changes.ts';

const livesIn = (tz, hours) => Object.assign(slack.users.get(member.id), { tz, tz_offset: hours * 3600 });

test.each([
  ['Europe/Berlin', 1, 'time=3:00', { hour: '2', minute: '0' }, 'daily at 03:00 Europe/Berlin (02:00 UTC)'],
  [
    'America/New_York',
    -5,
    'time="9:30 pm"',
    { hour: '2', minute: '30' },
    'daily at 21:30 America/New_York (02:30 UTC)',
  ],
  ['UTC', 0, 'time=0415', { hour: '4', minute: '15' }, 'daily at 04:15 UTC'],
  ['Asia/Kolkata', 5.5, 'granularity=hourly time=:10', { minute: '40' }, 'hourly at :10 Asia/Kolkata (:40 UTC)'],
  [
    'Asia/Tokyo',
    9,
    'granularity=weekly day=sun',
    { dayOfWeek: '6', hour: '17' },
    'every Sunday at 02:00 Asia/Tokyo (every Saturday at 17:00 UTC)',
  ],
  [
    'America/Denver',
    -7,
    'granularity=weekly day=Saturdays time=11pm',
    { dayOfWeek: '0', hour: '6' },
    '(every Sunday at 06:00 UTC)',
  ],
  [
    'Asia/Tokyo',
    9,
    'granularity=monthly day=15th time=midnight',
    { dayOfMonth: '14', hour: '15' },
    '(monthly on day 14 at 15:00 UTC)',
  ],
])('a time typed in %s (%d) as %s is kept in UTC and shown in both', async (tz, hours, typed, kept, shown) => {
  livesIn(tz, hours);
  expect(await change(member, `schedule add warehouse bucket=backups-east ${typed}`)).toContain(shown);
  expect(astra.schedulesOf('warehouse')).toMatchObject([kept]);
  expect(await ask(member, 'app warehouse')).toContain(shown);
});

test("the picker of schedules gives the reader's own time", async () => {
  livesIn('Asia/Tokyo', 9);
  await ask(member, 'schedule remove payments');
  expect(JSON.stringify(slack.modalOf(member.id).blocks)).toContain('daily at 11:00 Asia/Tokyo');
});

test.each([
  ['time=24:00', 'time'],
  ['time=13pm', 'time'],
  ['time=2:5', 'time'],
  ['granularity=hourly time=99', 'time'],
  ['granularity=hourly time=2:30', 'time'],
  ['granularity=weekly', 'day'],
  ['granularity=weekly day=1', 'day'],
  ['granularity=monthly day=32', 'day'],
  ['day=Monday', 'day'],
  ['backups=60', 'backups'],
  ['backups=0 snapshots=0', 'backups'],
])('%s is an error beside %s', async (typed, field) => {
  expect(Object.keys(await fillIn(member, `schedule add warehouse ${typed}`))).toEqual([field]);
});

test('a time that falls in another month in UTC is refused', async () => {
  livesIn('Asia/Tokyo', 9);
  expect(await refusalOf(member, 'schedule add warehouse granularity=monthly day=1')).toContain(
    'falls in another month',
  );
});

test('a second schedule for the same times is refused', async () => {
  expect(await refusalOf(member, 'schedule add payments time=2')).toContain('already has a schedule for those times');
});

test("removing an app's only schedule for backups says so", async () => {
  const [{ id }] = astra.schedulesOf('payments');
  expect(read(await request(member, `schedule remove payments schedule=${id}`))).toContain(
    'only schedule that backs payments up',
  );
});
