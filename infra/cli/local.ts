/** What `demo` and `try` both do on this machine. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Page, type PageOptions, startPage } from '../../sandbox/page/index.ts';
import type { SimulatedSlack } from '../../sandbox/slack/index.ts';
import { textOf } from '../../sandbox/slack/text.ts';
import { buildAll } from '../build/bundle.ts';
import { EXIT, UsageError } from './exit.ts';
import type { Terminal } from './terminal.ts';

const DEFAULT_PORT = 4300;

/** The bundles go outside the package, which may be installed where it cannot write. */
export async function withBundles<T>(use: (dist: string) => Promise<T>): Promise<T> {
  const dist = await mkdtemp(join(tmpdir(), 'astra-chatops-'));
  try {
    await buildAll(dist);
    return await use(dist);
  } finally {
    await rm(dist, { recursive: true, force: true });
  }
}

export function readPort(typed: string | undefined): number | undefined {
  if (typed === undefined) return undefined;
  const port = Number(typed);
  if (Number.isInteger(port) && port >= 0 && port <= 65535) return port;
  throw new UsageError('--port takes a number from 0 to 65535.');
}

/** Without a port, any will do if the usual one is taken. */
export function servePage({ port, ...options }: PageOptions): Promise<Page> {
  return startPage({ ...options, port: port ?? DEFAULT_PORT }).catch((error) => {
    if (error.code !== 'EADDRINUSE') throw error;
    if (port !== undefined) throw new UsageError(`Port ${port} is in use. Choose another with --port.`);
    return startPage({ ...options, port: 0 });
  });
}

/** From here on, Ctrl+C or a closed terminal asks for an orderly end. */
export function stopSignal(): AbortSignal {
  const stopped = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopped.abort());
  return stopped.signal;
}

type Asking = { slack: SimulatedSlack; userId: string; command: string; finish(): Promise<void> };

export async function printAnswer(terminal: Terminal, { slack, userId, command, finish }: Asking): Promise<number> {
  const earlier = new Set(slack.messages);
  await slack.command(userId, command.replace(/^\s*\/astra\b/, '').trim());
  await finish();
  const modal = slack.modalOf(userId);
  const messages = slack.visibleTo(userId).filter((message) => !earlier.has(message));
  const shown = [...messages, ...(modal ? [modal] : [])].map((each) =>
    textOf(each, (id) => slack.users.get(id)?.real_name),
  );
  const files = messages.flatMap((message) => message.files ?? []).map(({ content }) => content.toString().trimEnd());
  // A control character in a name would reach the terminal.
  terminal.say([...shown, ...files].join('\n\n').replace(/(?!\r\n)[^\P{Cc}\n\t]/gu, ' '));
  return shown.length > 0 && !shown.some((text) => /^(.*\n)?⚠️/.test(text)) ? EXIT.done : EXIT.failed;
}
