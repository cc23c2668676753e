import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { Faults } from './faults.ts';

export type Received = { method: string; url: URL; headers: http.IncomingHttpHeaders; body: Buffer };

/** `name` is what faults and tests match: `POST core/v1/users`, `chat.update`, `dynamodb:PutItem`. */
export type Call = Received & {
  name: string;
  /** Set once the service itself has handled the call, whether or not the reply arrived. */
  status?: number;
};

export type Reply = { status: number; headers?: Record<string, string>; body?: string | Buffer };

export type Service = {
  name(received: Received): string;
  handle(call: Call): Reply | Promise<Reply>;
  /** The service's own way of failing with a status. */
  fail(status: number, call: Call): Reply;
};

export type ServeOptions = { port?: number; tls?: { key: string; cert: string } };

export type Server = {
  url: string;
  calls: Call[];
  faults: Faults;
  /** TCP connections accepted so far. */
  connections(): number;
  close(): Promise<void>;
};

export function json(status: number, value: unknown, contentType = 'application/json'): Reply {
  return { status, headers: { 'content-type': contentType }, body: JSON.stringify(value) };
}

/** Serves a simulated service on loopback, recording its calls and applying injected faults. */
export async function serve(service: Service, { port = 0, tls }: ServeOptions = {}): Promise<Server> {
  const calls: Call[] = [];
  const faults = new Faults();
  let connections = 0;
  let url = '';

  async function answer(request: http.IncomingMessage): Promise<Reply | 'drop' | 'hang'> {
    const { method = 'GET', headers } = request;
    const received = { method, headers, url: new URL(url + request.url), body: await bodyOf(request) };
    const call: Call = { ...received, name: service.name(received) };
    calls.push(call);
    const fault = faults.take(call);
    const delay = faults.latencyMs + (fault?.delayMs ?? 0);
    if (delay) await sleep(delay, undefined, { ref: false });
    await fault?.before?.(call);
    if (fault?.hang) return 'hang';
    if (fault?.drop === 'before') return 'drop';
    if (fault?.html) return ingressPage(fault.status ?? 502);
    if (fault?.status) return service.fail(fault.status, call);
    const reply = await service.handle(call);
    call.status = reply.status;
    await fault?.after?.(call);
    return fault?.drop ? 'drop' : reply;
  }

  const listener: http.RequestListener = async (request, response) => {
    const reply = await answer(request).catch((error): Reply => ({ status: 500, body: `Sandbox error: ${error}` }));
    if (reply === 'drop') request.socket.destroy();
    else if (reply !== 'hang') response.writeHead(reply.status, reply.headers).end(reply.body);
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  server.keepAliveTimeout = 120_000;
  server.on('connection', () => connections++);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  url = `${tls ? 'https' : 'http'}://127.0.0.1:${portOf(server)}`;

  return { url, calls, faults, connections: () => connections, close: () => closeServer(server) };
}

export async function bodyOf(message: http.IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  await once(
    message.on('data', (chunk) => chunks.push(chunk)),
    'end',
  );
  return Buffer.concat(chunks);
}

export function portOf(server: http.Server): number {
  const address = server.address();
  if (address === null || typeof address === 'string') throw new Error('The server is not listening on a port.');
  return address.port;
}

export async function closeServer(server: http.Server): Promise<void> {
  server.close();
  server.closeAllConnections();
  await once(server, 'close');
}

function ingressPage(status: number): Reply {
  const title = `${status} ${http.STATUS_CODES[status]}`;
  return { status, headers: { 'content-type': 'text/html' }, body: `<html><body><h1>${title}</h1></body></html>` };
}
