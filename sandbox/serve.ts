import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { type Answer, createReception, type Reception } from './reception.ts';

export type Received = { method: string; url: URL; headers: http.IncomingHttpHeaders; body: Buffer };

/** `name` is what faults and tests match: `POST core/v1/users`, `chat.update`, `dynamodb:PutItem`. */
export type Call = Received & {
  name: string;
  /** Set once the service itself has handled the call, whether or not the reply arrived. */
  status?: number;
  /** The size of the body that the service then gave. */
  replyBytes?: number;
};

export type Reply = { status: number; headers?: Record<string, string>; body?: string | Buffer };

export type Service = {
  name(received: Received): string;
  handle(call: Call): Reply | Promise<Reply>;
  /** The service's own way of failing with a status. */
  fail(status: number, call: Call): Reply;
};

export type ServeOptions = { port?: number; tls?: { key: string; cert: string } };

export type Server = Omit<Reception, 'answer'> & {
  url: string;
  /** TCP connections accepted so far. */
  connections(): number;
  close(): Promise<void>;
};

/** Gives a service an address. */
export type Host = (service: Service, options?: ServeOptions) => Promise<Server>;

export function json(status: number, value: unknown, contentType = 'application/json'): Reply {
  return { status, headers: { 'content-type': contentType }, body: JSON.stringify(value) };
}

/** Serves a simulated service on loopback, recording its calls and applying injected faults. */
export async function serve(service: Service, { port = 0, tls }: ServeOptions = {}): Promise<Server> {
  const { answer, ...reception } = createReception(service);
  let connections = 0;
  let url = '';

  const listener: http.RequestListener = async (request, response) => {
    const { method = 'GET', headers } = request;
    const reply = await bodyOf(request)
      .then((body) => answer({ method, headers, url: new URL(url + request.url), body }))
      .catch((error): Answer => ({ status: 500, body: `Sandbox error: ${error}` }));
    // The clock here moves, and callers may be on the real one. The AWS SDK repeats a refused call if the two differ.
    response.sendDate = false;
    if (reply === 'drop') request.socket.destroy();
    else if (reply !== 'hang') response.writeHead(reply.status, reply.headers).end(reply.body);
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  server.keepAliveTimeout = 120_000;
  server.on('connection', () => connections++);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  url = `${tls ? 'https' : 'http'}://127.0.0.1:${portOf(server)}`;

  return {
    ...reception,
    url,
    connections: () => connections,
    close() {
      reception.late.clear();
      return closeServer(server);
    },
  };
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
