type Alarm = { at: number; ring(): void };

const RealDate = Date;
const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = globalThis;
let offset = 0;
let stoppedAt: number | undefined;
let alarms: Alarm[] = [];
let nextRing: NodeJS.Timeout | undefined;

const now = (): number => stoppedAt ?? RealDate.now() + offset;

/** Makes real dates. A `Proxy` of `Date` would slow every look at the clock. */
function MovedDate(...args: unknown[]): Date {
  return args.length > 0 ? Reflect.construct(RealDate, args) : new RealDate(now());
}
Object.assign(MovedDate, { prototype: RealDate.prototype, parse: RealDate.parse, UTC: RealDate.UTC, now });

function takeOverDate(): void {
  if (globalThis.Date === RealDate) Reflect.set(globalThis, 'Date', MovedDate);
}

/** Sets this process's `Date`, forwards or back. Timers keep real time, except those of a simulation. */
export function setClock(time: number): void {
  if (stoppedAt === undefined) setClockOffset(time - RealDate.now());
  else stoppedAt = time;
}

export function setClockOffset(ms: number): void {
  offset = ms;
  if (ms !== 0) takeOverDate();
}

export function clockOffset(): number {
  return offset;
}

/** From here on the clock moves only when it is told to. */
export function stopClock(time: number): void {
  stoppedAt = time;
  takeOverDate();
}

export function releaseClock(): void {
  stoppedAt = undefined;
  if (offset === 0) globalThis.Date = RealDate;
}

/** Moves the clock on, ringing each alarm on the way at its own time. */
export function advanceClock(ms: number): void {
  const end = now() + Math.max(0, Math.ceil(ms));
  for (let alarm = alarms[0]; alarm && alarm.at <= end; alarm = alarms[0]) {
    alarms.shift();
    if (alarm.at > now()) setClock(alarm.at);
    alarm.ring();
  }
  if (end > now()) setClock(end);
  awaitNextAlarm();
}

/** Calls `ring` when the clock passes a time, whether it runs or is moved there. Returns the way to cancel. */
export function setAlarm(at: number, ring: () => void): () => void {
  const alarm = { at, ring };
  alarms.push(alarm);
  alarms.sort((a, b) => a.at - b.at);
  awaitNextAlarm();
  return () => {
    alarms = alarms.filter((other) => other !== alarm);
  };
}

function awaitNextAlarm(): void {
  if (stoppedAt !== undefined) return;
  clearRealTimeout(nextRing);
  if (alarms[0]) nextRing = setRealTimeout(() => advanceClock(0), alarms[0].at - now()).unref();
}
