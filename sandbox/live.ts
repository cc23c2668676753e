import { setTimeout as sleep } from 'node:timers/promises';
import type { Sandbox } from './sandbox.ts';

const POLL_MS = 40;
/** Sooner than the deployed schedule's minute, so that nobody waits at the page. */
const WATCH_MS = 10_000;

/** Keeps the queue and the schedule going in real time. Resolves once `signal` has stopped them. */
export async function runLive(sandbox: Sandbox, signal: AbortSignal): Promise<void> {
  const every = async (ms: number, work: () => Promise<unknown>): Promise<void> => {
    while (!signal.aborted) {
      await work().catch((error) => sandbox.logs.push(`Unhandled: ${error}`));
      await sleep(ms, undefined, { signal }).catch(() => {});
    }
  };
  // Calls and logs are recorded for tests, and would only grow here.
  const forget = async (): Promise<void> => {
    for (const kept of [sandbox.logs, sandbox.aws.server.calls, sandbox.astra.server.calls, sandbox.slack.server.calls])
      kept.splice(0, kept.length - 1000);
  };
  await Promise.all([
    every(POLL_MS, () => sandbox.poller.poll()),
    every(WATCH_MS, () => sandbox.functions.watcher.invoke({ source: 'aws.events' })),
    every(WATCH_MS, forget),
  ]);
}
