const RealDate = Date;
let offset = 0;

/** Moves this process's `Date` ahead of the real clock. Timers keep real time. */
export function setClockOffset(ms: number): void {
  offset = ms;
  if (globalThis.Date !== RealDate || ms === 0) return;
  const now = (): number => RealDate.now() + offset;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [now()]),
    get: (target, property) => (property === 'now' ? now : Reflect.get(target, property)),
  });
}

export function clockOffset(): number {
  return offset;
}

export function advanceClock(ms: number): void {
  setClockOffset(offset + Math.max(0, Math.ceil(ms)));
}
