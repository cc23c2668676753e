export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: [RegExp, number][] = [
  [/^s(ec(ond)?s?)?$/, SECOND],
  [/^m(in(ute)?s?)?$/, MINUTE],
  [/^h((ou)?rs?)?$/, HOUR],
  [/^d(ays?)?$/, DAY],
  [/^w((ee)?ks?)?$/, 7 * DAY],
];

/** A comma before three digits may part thousands, so it is no decimal mark. */
const AMOUNT = /^(\d{1,6}(?:\.\d+|,\d\d?)?|\.\d+)[\s-]*([a-z]+)\.?$/;

/** Reads `30m`, `1 hour`, `1,5h`, `1h30`, Go's `2h0m0s` or ISO 8601's `PT1H30M` as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const parts = text
    .toLowerCase()
    .trim()
    .replace(/^half an hour$/, '30m')
    .replace(/^(an?|one) (?=[a-z]+$)/, '1')
    .replace(/^(\d*) ?½/, '$1.5')
    // Before ISO 8601's T, an M is a month.
    .replace(/^p(?=t?\d)(\d+w)?(\d+d)?(?:t(?=\d)|$)/, '$1$2')
    .replace(/(?<=\d ?h(?:(?:ou)?rs?)? ?[0-5]\d)$/, 'm')
    .split(/(?<=[a-z])(?:\.\s)?[\s,]*(?:and\s+)?(?=\d)/);
  let total = 0;
  for (const part of parts) {
    const [, amount = '', unit = ''] = AMOUNT.exec(part) ?? [];
    const size = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
    if (!size) return undefined;
    total += Number(amount.replace(',', '.')) * size;
  }
  return Math.round(total);
}

export function formatDuration(ms: number): string {
  const minutes = Math.max(1, Math.round(ms / MINUTE));
  const parts: [number, string][] = [
    [Math.floor(minutes / 60), 'hour'],
    [minutes % 60, 'minute'],
  ];
  return parts
    .filter(([amount]) => amount > 0)
    .map(([amount, unit]) => `${amount} ${unit}${amount === 1 ? '' : 's'}`)
    .join(' ');
}

/** For exports and the trail: `2024-02-12 09:30 UTC`, or nothing for a time that is absent or unreadable. */
export function formatTime(time: string | number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? '' : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** The time that `formatTime` wrote, if that is all of the text. */
export function readTime(text: string): number | undefined {
  const time = /^\d{4}-\d\d-\d\d \d\d:\d\d UTC$/.test(text) && Date.parse(`${text.slice(0, 16).replace(' ', 'T')}Z`);
  return time || undefined;
}

/** A person's time zone in Slack, and how many minutes it is ahead of UTC today. */
export type Zone = { name: string; minutes: number };

const clocks = new Map<string, Intl.DateTimeFormat>();

/** `2024-02-12 10:30`, as clocks in the zone showed it on that day. */
export function clockIn({ name, minutes }: Zone, time: number): string {
  try {
    // Swedish writes dates as ISO 8601 does.
    const clock =
      clocks.get(name) ?? new Intl.DateTimeFormat('sv', { dateStyle: 'short', timeStyle: 'short', timeZone: name });
    clocks.set(name, clock);
    return clock.format(time);
  } catch {
    // Slack may know a zone that this runtime does not.
    return formatTime(time + minutes * MINUTE).slice(0, 16);
  }
}

export function formatDay(time: string | number): string {
  return formatTime(time).slice(0, 10);
}

/** Seconds to wait before the next attempt: 2, 4, 8 and so on, up to a ceiling. */
export function backOff(attempts: number, ceiling: number): number {
  return Math.min(2 ** attempts, ceiling);
}
