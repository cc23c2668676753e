import { setTimeout as sleep } from 'node:timers/promises';
import { SocketModeClient } from '@slack/socket-mode';
import { EnvHttpProxyAgent } from 'undici';
import { proxyOf, proxyVariables } from '../../lib/proxy.ts';
import { messageOf, Refusal } from '../../lib/refusal.ts';
import { silentLogger } from '../../lib/slack/web.ts';
import { SECOND } from '../../lib/time.ts';

const PATIENCE_MS = 15 * SECOND;
const LONGEST_PAUSE_MS = 30 * SECOND;
/** A connection that lasted this long was sound, so the next follows at once. */
const SOUND_MS = 10 * SECOND;

/** `type` is `slash_commands`, `interactive` or `events_api`. */
export type Envelope = { type: string; body: unknown; ack(response?: unknown): Promise<void> };

export type SocketModeOptions = {
  appToken: string;
  apiUrl: string;
  onEnvelope(envelope: Envelope): void;
  onNews(text: string): void;
};

/**
 * Connects, or throws why it cannot, and then stays connected until it is closed. The library's own reconnecting ends
 * the process when the network is down, and this process may have a role to take back.
 */
export async function openSocketMode(options: SocketModeOptions): Promise<{ close(): Promise<void> }> {
  const closing = new AbortController();
  const { signal } = closing;
  let link = await connect(options);

  async function stayConnected(): Promise<void> {
    for (let failures = 0, isReported = false; ; ) {
      await link.lost;
      if (Date.now() - link.since > SOUND_MS) failures = 0;
      for (let isLost = true; isLost; ) {
        await sleep(Math.min(LONGEST_PAUSE_MS, ((2 ** failures++ - 1) * SECOND) / 4), undefined, { signal });
        try {
          link = await connect(options);
          isLost = false;
        } catch (error) {
          if (!isReported) options.onNews(`${messageOf(error)} Trying again.`);
          isReported = true;
        }
      }
      if (signal.aborted) return link.close();
      if (isReported) options.onNews('Slack is connected again.');
      isReported = false;
    }
  }
  stayConnected().catch((error) => signal.aborted || options.onNews(messageOf(error)));

  return {
    close() {
      closing.abort();
      return link.close();
    },
  };
}

type Link = { since: number; lost: Promise<unknown>; close(): Promise<void> };

async function connect({ appToken, apiUrl, onEnvelope }: SocketModeOptions): Promise<Link> {
  const client = new SocketModeClient({
    appToken,
    // The library's debug lines hold whatever people type, and its errors are reported here in other words.
    logger: silentLogger,
    autoReconnectEnabled: false,
    dispatcher: dispatcher(),
    clientOptions: {
      slackApiUrl: apiUrl,
      timeout: PATIENCE_MS,
      retryConfig: { retries: 0 },
      rejectRateLimitedCalls: true,
    },
  });
  client.on('slack_event', onEnvelope);
  const lost = new Promise((resolve) => client.once('disconnected', resolve));
  const timer = setTimeout(() => client.disconnect(), PATIENCE_MS);
  try {
    await client.start();
    return { since: Date.now(), lost, close: () => client.disconnect() };
  } catch (error) {
    throw new Refusal(explain(error));
  } finally {
    clearTimeout(timer);
  }
}

function dispatcher(): EnvHttpProxyAgent {
  const proxy = proxyOf(process.env);
  const login = proxy?.login ? `${proxy.login}@` : '';
  const httpsProxy = proxy ? `${proxy.url.protocol}//${login}${proxy.url.host}` : '';
  // Explicit, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn verification off.
  const verified = { rejectUnauthorized: true };
  const noProxy = proxyVariables(process.env).exempt ?? '';
  return new EnvHttpProxyAgent({ httpProxy: '', httpsProxy, noProxy, connect: verified, requestTls: verified });
}

function explain(error: unknown): string {
  const code = /An API error occurred: (\w+)/.exec(messageOf(error))?.[1];
  const fix = "Generate one with the connections:write scope, under the app's Basic Information.";
  if (code) return `Slack refused SLACK_APP_TOKEN (${code}). ${fix}`;
  const why = error instanceof Error ? error.message : 'the WebSocket did not open';
  return `Slack's Socket Mode could not be reached (${why}). Check that the network or HTTPS_PROXY lets WebSockets through.`;
}
