import type { Schedule } from '../../astra/app-resources.ts';
import { periodOf, shifted, type Timing, timingInWords, WEEKDAYS } from '../../astra/schedules.ts';
import { formatDuration, type Zone } from '../../time.ts';

export const UTC: Zone = { name: 'UTC', minutes: 0 };

/** `daily at 03:00 Europe/Berlin (02:00 UTC)`. */
export function inBothZones(utc: Timing, zone: Zone): string {
  const [there, here] = [timingInWords(utc), timingInWords(shifted(utc, zone.minutes))];
  if (!/\d$/.test(there)) return there;
  if (here === there) return utc.granularity === 'hourly' ? there : `${there} UTC`;
  const isSameDay = here.slice(0, -5) === there.slice(0, -5);
  return `${here} ${zone.name} (${isSameDay ? there.replace(/.* /, '') : there} UTC)`;
}

export function whenItRuns(schedule: Schedule, zone: Zone): string {
  const period = schedule.granularity === 'custom' && periodOf(schedule);
  return period ? `every ${formatDuration(period)}` : inBothZones(schedule, zone);
}

/** Reads `2:30`, `02.30`, `14h`, `2pm`, `0230` and `midnight`. */
export function readClock(typed: string): { hour: number; minute: number } | undefined {
  const text = typed.toLowerCase().replace('midnight', '0').replace('noon', '12');
  const [, hours, minutes = '0', half] = /^(\d{1,2}?)(?:[:.h]?(\d\d)(?::00)?|h)? ?(?:([ap])\.?m\.?)?$/.exec(text) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes)];
  if (!(minute < 60) || (half ? !(hour >= 1 && hour <= 12) : !(hour < 24))) return undefined;
  return { hour: half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour, minute };
}

/** Reads `15`, `:15` and `0:15`, for an hourly schedule. */
export function readMinute(typed: string): number | undefined {
  const minute = Number(/^(?:(?:0{1,2}|xx|\*)?:)?(\d{1,2})$/i.exec(typed)?.[1]);
  return minute < 60 ? minute : undefined;
}

/** By name only: people count weekdays from different days. */
export function readWeekday(typed: string): number | undefined {
  const text = typed.toLowerCase().replace(/\.$|(?<=day)s$/, '');
  const day = WEEKDAYS.findIndex((name) => text.length >= 2 && name.toLowerCase().startsWith(text));
  return day < 0 ? undefined : day;
}

export function readMonthDay(typed: string): number | undefined {
  const day = Number(/^(\d{1,2})(?:st|nd|rd|th|\.)?$/i.exec(typed)?.[1]);
  return day >= 1 && day <= 31 ? day : undefined;
}
