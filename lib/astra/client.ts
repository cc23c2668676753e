import * as z from 'zod';
import type { HttpReply } from '../http.ts';
import { parseJson } from '../json.ts';
import { fold } from '../words.ts';
import { asNew, type Bodies, payloadOf, type Writable } from './bodies.ts';
import { COLLECTIONS, type Collection, type Items, includeFor, type Parent, pathOf } from './collections.ts';
import { AstraError, isStatus, unexpectedReply } from './errors.ts';
import { UserContact } from './resources.ts';
import type { AstraCall, Terms, Transport } from './transport.ts';

const PAGE_SIZE = 2500;

/** Astra's filter grammar has no escape, so only values made of these can be sent. */
const FILTERABLE = /^[0-9a-zA-Z._:@ -]+$/;

const Page = z.object({
  items: z.array(z.unknown()).nullable(),
  metadata: z.object({ continue: z.string().nullish() }).nullish(),
});

type TextField<T> = { [K in keyof T]: T[K] extends string ? K : never }[keyof T] & string;

export type ListOptions<C extends Collection> = {
  within?: Parent;
  /** `eq` is exact and `in` is a substring in any case. It holds whether or not Astra can apply it. */
  where?: readonly [TextField<Items[C]>, 'eq' | 'in', string] | undefined;
  /** The long collections are otherwise listed without their labels. */
  withMetadata?: boolean;
  /** Asks for these fields and the id alone. Any other may come empty. */
  only?: readonly (keyof Items[C] & string)[];
  /** Also what Astra still lists after it has gone. */
  withGone?: boolean;
};

type Narrowing = { include?: string[] | undefined; filter?: string | undefined };

export type AstraReader = {
  list<C extends Collection>(collection: C, options?: ListOptions<C>): Promise<Items[C][]>;
  get<C extends Collection>(collection: C, id: string, within?: Parent): Promise<Items[C] | undefined>;
};

/** Stands around each write. It must call `send`, and pass on its result or its error. */
export type WriteWatcher = (send: () => Promise<HttpReply>) => Promise<HttpReply>;

export function isFilterable(value: string): boolean {
  return FILTERABLE.test(value);
}

/** Astra's API for one piece of work. */
export class AstraClient implements AstraReader {
  /** How many items each collection had that could not be read and were left out of a list. */
  readonly unreadable = new Map<Collection, number>();
  private readonly transport: Transport;
  private readonly terms: Terms;
  private readonly watcher: WriteWatcher;

  constructor(transport: Transport, terms: Terms, watcher: WriteWatcher = (send) => send()) {
    this.transport = transport;
    this.terms = terms;
    this.watcher = watcher;
  }

  /** The same Astra, with one more watcher of its writes. */
  watchedBy(watcher: WriteWatcher): AstraClient {
    return new AstraClient(this.transport, this.terms, (send) => watcher(() => this.watcher(send)));
  }

  /** The same Astra, read through `reader`. */
  readThrough(reader: AstraReader): AstraClient {
    return Object.assign(new AstraClient(this.transport, this.terms, this.watcher), reader);
  }

  /** The email of the user whose token the app holds. */
  async tokenUserEmail(): Promise<string> {
    return (await this.transport.connection(false)).userEmail;
  }

  async list<C extends Collection>(collection: C, options: ListOptions<C> = {}): Promise<Items[C][]> {
    const usual = options.withMetadata ? undefined : includeFor(collection);
    const include = options.only ? ['id', ...options.only] : usual;
    const filter = COLLECTIONS[collection].takes.includes('filter') ? filterOf(options) : undefined;
    const ifRefused =
      (sent: unknown, narrowing: Narrowing) =>
      (error: unknown): Promise<Items[C][]> =>
        sent && isStatus(error, 400) ? this.listAll(collection, options, narrowing) : Promise.reject(error);
    // A release that lacks one of the fields refuses the whole `include` or `filter`.
    const items = await this.listAll(collection, options, { include, filter })
      .catch(ifRefused(include, { filter }))
      .catch(ifRefused(filter, {}));
    if (!options.where) return items;
    const [field, operator, value] = options.where;
    return items.filter((item) =>
      operator === 'eq' ? item[field] === value : fold(String(item[field])).includes(fold(value)),
    );
  }

  async get<C extends Collection>(collection: C, id: string, within?: Parent): Promise<Items[C] | undefined> {
    return (await this.read(collection, id, within))?.item;
  }

  /** One read exactly as it is asked for, to learn what this Astra supports. */
  probe(collection: Collection, { id, query }: { id?: string } & Pick<AstraCall, 'query'>): Promise<HttpReply> {
    return this.send({ method: 'GET', path: pathOf(collection, { id }), query });
  }

  async create<C extends Writable>(collection: C, body: Bodies[C], within?: Parent): Promise<Items[C]> {
    const path = pathOf(collection, { within });
    return itemOf(collection, await this.send({ method: 'POST', path, payload: payloadOf(collection, asNew(body)) }));
  }

  /** PUT replaces the whole resource, so `revise` gets it as it is just before, and may throw to leave it be. */
  async replace<C extends Writable>(collection: C, id: string, revise: (now: Items[C]) => Bodies[C]): Promise<void> {
    const found = await this.read(collection, id);
    if (!found) throw new AstraError('problem', `Astra no longer has ${id} among its ${collection}.`, 404);
    const payload = payloadOf(collection, revise(found.item));
    await this.send({ method: 'PUT', path: pathOf(collection, { id }), payload, ifMatch: found.etag });
  }

  /** The rest of the user is sent back as it is, since PUT may blank or reset what it is not given. */
  async setUserEnabled(id: string, enabled: boolean): Promise<void> {
    const path = pathOf('users', { id });
    const reply = await this.send({ method: 'GET', path });
    const { email, firstName, lastName, authProvider, authID, state, metadata } = itemOf('users', reply);
    const payload = payloadOf('users', {
      ...UserContact.parse(resourceIn(reply)),
      email,
      firstName,
      lastName,
      ...(authProvider && { authProvider }),
      ...(authID && { authID }),
      ...(state && { state }),
      isEnabled: enabled ? 'true' : 'false',
      metadata: { labels: metadata.labels },
    });
    await this.send({ method: 'PUT', path, payload, ifMatch: reply.headers.etag });
  }

  /** Overwrites the app. Nothing of the app itself is sent back, since the ids of its last restore would ask for another. */
  async restoreApp(id: string, from: { backupID?: string; snapshotID?: string }): Promise<void> {
    const payload = payloadOf('apps', from);
    await this.send({ method: 'PUT', path: pathOf('apps', { id }), payload, headers: { forceUpdate: 'true' } });
  }

  async remove(collection: Writable, id: string, within?: Parent): Promise<void> {
    await this.send({ method: 'DELETE', path: pathOf(collection, { id, within }) });
  }

  private async read<C extends Collection>(
    collection: C,
    id: string,
    within?: Parent,
  ): Promise<{ item: Items[C]; etag: string | undefined } | undefined> {
    try {
      const reply = await this.send({ method: 'GET', path: pathOf(collection, { id, within }) });
      return { item: itemOf(collection, reply), etag: reply.headers.etag };
    } catch (error) {
      if (isStatus(error, 404)) return undefined;
      throw error;
    }
  }

  private async listAll<C extends Collection>(
    collection: C,
    options: ListOptions<C>,
    { include, filter }: Narrowing,
  ): Promise<Items[C][]> {
    const { schema, takes, keyOf, isGone } = COLLECTIONS[collection];
    const path = pathOf(collection, options);
    const pages = takes.includes('continue');
    const query = {
      include: include?.join(','),
      filter,
      // Without `continue`, a limit would cut the list silently.
      limit: pages ? String(PAGE_SIZE) : undefined,
    };
    const items = new Map<string, Items[C]>();
    const followed = new Set<string>();
    let next: string | undefined;
    do {
      const reply = await this.send({ method: 'GET', path, query: { ...query, continue: next } });
      const page = Page.safeParse(parseJson(reply.body.toString())).data;
      if (!page) throw unexpectedReply(reply);
      for (const raw of page.items ?? []) {
        const item = schema.safeParse(include && Array.isArray(raw) ? named(include, raw) : raw).data;
        if (!item) this.unreadable.set(collection, (this.unreadable.get(collection) ?? 0) + 1);
        else if (options.withGone || !isGone?.(item)) items.set(keyOf?.(item) ?? item.id, item);
      }
      next = (pages && page.metadata?.continue) || undefined;
      if (next && followed.has(next)) throw new AstraError('not-api', `Astra's list of ${collection} never ends.`);
      if (next) followed.add(next);
    } while (next);
    return [...items.values()];
  }

  private send(call: AstraCall): Promise<HttpReply> {
    const send = (): Promise<HttpReply> => this.transport.send(call, this.terms);
    return call.method === 'GET' ? send() : this.watcher(send);
  }
}

function filterOf<C extends Collection>({ where }: ListOptions<C>): string | undefined {
  return where && isFilterable(where[2]) ? `${where[0]} ${where[1]} '${where[2]}'` : undefined;
}

function named(fields: string[], values: unknown[]): Record<string, unknown> {
  return Object.fromEntries(fields.map((field, index) => [field, values[index]]));
}

/** A single resource comes bare or, as the LDAP setting can, as a list of one. */
function resourceIn(reply: HttpReply): unknown {
  const body = parseJson(reply.body.toString());
  return Page.safeParse(body).data?.items?.[0] ?? body;
}

function itemOf<C extends Collection>(collection: C, reply: HttpReply): Items[C] {
  const item = COLLECTIONS[collection].schema.safeParse(resourceIn(reply)).data;
  if (!item) throw unexpectedReply(reply);
  return item;
}
