import { type FetchFunction, type Logger, LogLevel, WebClient } from '@slack/web-api';
import type { Http } from '../http.ts';
import { isTokenError, slackErrorOf } from './errors.ts';

/** `fresh` asks for a new read, past any cache. */
export type TokenSource = (fresh: boolean) => Promise<string>;

/** Makes one Web API call. Any failure is a `SlackError`. */
export type Web = <T>(method: string, call: (client: WebClient) => Promise<T>) => Promise<T>;

const ignore = (): void => {};

/** Bolt and WebClient log whole payloads, typed passwords included. The app logs their failures itself. */
export const silentLogger: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  setLevel: ignore,
  setName: ignore,
  getLevel: () => LogLevel.ERROR,
};

export function createWeb(options: { http: Http; apiUrl: string; token: TokenSource; timeout: number }): Web {
  const { http, apiUrl, token, timeout } = options;
  let cached: WebClient | undefined;

  const clientFor = (botToken: string): WebClient => {
    if (cached?.token === botToken) return cached;
    // Retries are left to the queue. WebClient's own would repeat posts for half an hour.
    cached = new WebClient(botToken, {
      slackApiUrl: apiUrl,
      fetch: fetchOver(http, timeout),
      retryConfig: { retries: 0 },
      rejectRateLimitedCalls: true,
      logger: silentLogger,
    });
    return cached;
  };

  return async (method, call) => {
    const attempt = (botToken: string): ReturnType<typeof call> =>
      call(clientFor(botToken)).catch((error) => Promise.reject(slackErrorOf(method, error)));
    const used = await token(false);
    try {
      return await attempt(used);
    } catch (error) {
      if (!isTokenError(error)) throw error;
      const fresh = await token(true);
      if (fresh === used) throw error;
      return attempt(fresh);
    }
  };
}

function fetchOver(http: Http, timeout: number): FetchFunction {
  return async (url, init = {}) => {
    const { status, headers, body } = await http(new URL(url), {
      method: init.method ?? 'GET',
      headers: init.headers ?? {},
      body: init.body?.toString(),
      signal: AbortSignal.timeout(timeout),
    });
    return {
      ok: status === 200,
      status,
      statusText: '',
      url: String(url),
      headers: {
        get: (name) => headers[name.toLowerCase()]?.toString() ?? null,
        entries: () => Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]),
      },
      text: async () => body.toString(),
      json: async () => JSON.parse(body.toString()),
      arrayBuffer: async () => new Uint8Array(body).buffer,
    };
  };
}
