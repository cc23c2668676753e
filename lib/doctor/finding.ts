import type { Condition } from '../condition.ts';

/** What one check saw. `idle` means that it could not run, because something that it needs failed. */
export type Finding =
  | { check: string; condition: Extract<Condition, 'good' | 'idle'>; found: string; fix?: undefined }
  | { check: string; condition: Extract<Condition, 'bad' | 'warn'>; found: string; fix: string };

export function good(check: string, found: string): Finding {
  return { check, condition: 'good', found };
}

export function warn(check: string, found: string, fix: string): Finding {
  return { check, condition: 'warn', found, fix };
}

export function bad(check: string, found: string, fix: string): Finding {
  return { check, condition: 'bad', found, fix };
}

export function skipped(checks: readonly string[], why: string): Finding[] {
  return checks.map((check) => ({ check, condition: 'idle', found: `Not checked: ${why}.` }));
}

export function isBad({ condition }: Finding): boolean {
  return condition === 'bad';
}

/** AWS names its errors, and Node gives a code to those of the network. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.name !== 'Error') return error.name;
  return 'code' in error ? String(error.code) : error.message;
}
