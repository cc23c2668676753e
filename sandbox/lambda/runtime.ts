// Runs in a process of its own, as Lambda's runtime does: loads a bundle once, then invokes it one event at a time.

import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { setClockOffset } from '../clock.ts';
import { peakRssBytes } from './peak-rss.ts';
import type { Invoke, Outcome } from './protocol.ts';

const [, bundle = ''] = process.argv;
const load = (): { handler(event: unknown, context: object): Promise<unknown> } => createRequire(bundle)(bundle);

try {
  load();
} catch {
  // The first invocation loads it again, and reports the failure.
}
process.send?.('ready');

process.on('disconnect', () => process.exit());
process.on('message', async ({ event, deadline, clockOffset }: Invoke) => {
  setClockOffset(clockOffset);
  const context = { awsRequestId: randomUUID(), getRemainingTimeInMillis: () => deadline - Date.now() };
  let ending: { result: unknown } | { error: string };
  try {
    ending = { result: (await load().handler(event, context)) ?? null };
  } catch (error) {
    ending = { error: String(error) };
  }
  const outcome: Outcome = { ...ending, maxRssBytes: peakRssBytes() };
  // The logs go first, so that whoever has the outcome has them too.
  process.stderr.write('', () => process.stdout.write('', () => process.send?.(outcome)));
});
