import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import aws4 from 'aws4';
import { Deadline } from './deadline.ts';
import { Random } from './random.ts';
import type { Scheduler, Turn } from './scheduler.ts';

const TAKEN = Symbol.for('astra-chatops simulation');

class Timer {
  readonly turn: Turn;

  constructor(turn: Turn) {
    this.turn = turn;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }
}

/** The process's sources of chance, its timers and its signing, in the hands of one simulation until `release`. */
export class Globals {
  private streams = streamsOf(0);
  private readonly undos: (() => void)[] = [];

  constructor(scheduler: Scheduler) {
    if (Reflect.get(globalThis, TAKEN)) throw new Error('A simulation is running in this process. Close it first.');
    this.replace(globalThis, { [TAKEN]: true });
    this.replace(Math, { random: () => (scheduler.actor ? this.streams.actors : this.streams.driver).fraction() });
    this.replace(crypto, {
      randomUUID: () => this.streams.ids.uuid(),
      randomBytes: (size: number) => this.streams.ids.bytes(size),
    });
    this.replace(aws4, { sign: nameTheCaller });
    this.replaceTimers(scheduler);
    syncBuiltinESMExports();
  }

  reseed(seed: number): void {
    this.streams = streamsOf(seed);
  }

  release(): void {
    for (const undo of this.undos.splice(0)) undo();
    syncBuiltinESMExports();
  }

  /** Timers that are set outside any actor's turn stay real, since a test runner and its tools need theirs. */
  private replaceTimers(scheduler: Scheduler): void {
    const real = { setTimeout, clearTimeout, sleep: timers.setTimeout, timeout: AbortSignal.timeout };
    this.replace(globalThis, {
      setTimeout(act: (...args: unknown[]) => void, ms = 1, ...args: unknown[]) {
        const { actor } = scheduler;
        return actor ? new Timer(scheduler.after(ms, actor, () => act(...args))) : real.setTimeout(act, ms, ...args);
      },
      clearTimeout: (timer: Timer | NodeJS.Timeout) =>
        timer instanceof Timer ? timer.turn.cancel() : real.clearTimeout(timer),
    });
    this.replace(timers, {
      setTimeout(ms = 1, value?: unknown, options?: { signal?: AbortSignal }) {
        const { actor } = scheduler;
        if (!actor) return real.sleep(ms, value, options);
        return new Promise((resolve, reject) => {
          const signal = options?.signal;
          signal?.throwIfAborted();
          signal?.addEventListener('abort', () => reject(signal.reason));
          scheduler.after(ms, actor, () => resolve(value));
        });
      },
    });
    this.replace(AbortSignal, {
      timeout(ms: number) {
        const { actor } = scheduler;
        if (!actor) return real.timeout.call(AbortSignal, ms);
        return new Deadline(ms, (left, act) => scheduler.after(left, actor, act));
      },
    });
  }

  private replace(target: object, replacements: object): void {
    for (const key of Reflect.ownKeys(replacements)) {
      const original: unknown = Reflect.get(target, key);
      Reflect.set(target, key, Reflect.get(replacements, key));
      this.undos.push(() => Reflect.set(target, key, original));
    }
  }
}

/** No simulated service checks a signature, and making them would take a tenth of a run. */
function nameTheCaller(call: { headers: object }, { accessKeyId }: { accessKeyId: string }): object {
  return { headers: { ...call.headers, Authorization: `AWS4-HMAC-SHA256 Credential=${accessKeyId}/` } };
}

function streamsOf(seed: number): Record<'ids' | 'actors' | 'driver', Random> {
  return { ids: new Random(seed, 'ids'), actors: new Random(seed, 'actors'), driver: new Random(seed, 'driver') };
}
