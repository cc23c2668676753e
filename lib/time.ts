export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: [RegExp, number][] = [
  [/^m(in(ute)?s?)?$/, MINUTE],
  [/^h((ou)?rs?)?$/, HOUR],
  [/^d(ays?)?$/, DAY],
  [/^w(eeks?)?$/, 7 * DAY],
];

/** Reads `30m`, `1 hour`, `1.5h` or `1h 30m` as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const parts = text
    .toLowerCase()
    .trim()
    .split(/(?<=[a-z])[\s,]*(?:and\s+)?(?=\d)/);
  let total = 0;
  for (const part of parts) {
    const [, amount, unit = ''] = /^(\d{1,6}(?:\.\d+)?)\s*([a-z]+)$/.exec(part) ?? [];
    const size = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
    if (!size) return undefined;
    total += Number(amount) * size;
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

/** `2024-02-12 09:30 UTC`, or nothing for a time that is absent or unreadable. */
export function formatTime(time: string | number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? '' : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

export function formatDay(time: string | number): string {
  return formatTime(time).slice(0, 10);
}

/** Seconds to wait before the next attempt: 2, 4, 8 and so on, up to a ceiling. */
export function backOff(attempts: number, ceiling: number): number {
  return Math.min(2 ** attempts, ceiling);
}
