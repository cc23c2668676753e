import * as z from 'zod';
import type { ItemReader, Kind } from './items.ts';
import type { Table } from './table.ts';

// Well inside DynamoDB's 400 KB an item, even for text that does not compress.
const CHUNK_BYTES = 250_000;

type Chunk<T> = { rows: T[]; chunks: number; until: number };

/** A list of any length, kept as numbered items. */
export type ListKind<T> = Kind<Chunk<T>>;

export function listKind<T>(name: string, row: z.ZodType<T>): ListKind<T> {
  const schema = z.lazy(() => z.object({ rows: z.array(row), chunks: z.number(), until: z.number() }));
  return { name, schema, expires: ({ until }) => until };
}

export async function putList<T>(
  table: Table,
  kind: ListKind<T>,
  [id, name]: [string, string],
  rows: T[],
  until: number,
): Promise<void> {
  const chunks: T[][] = [[]];
  let size = 0;
  for (const row of rows) {
    const bytes = Buffer.byteLength(JSON.stringify(row));
    if (size + bytes > CHUNK_BYTES) {
      chunks.push([]);
      size = 0;
    }
    chunks.at(-1)?.push(row);
    size += bytes;
  }
  await Promise.all(
    chunks.map((each, index) =>
      table.put(kind, [id, `${name}#${index}`], { rows: each, chunks: chunks.length, until }),
    ),
  );
}

/** The whole list, or nothing if any of it is missing. */
export async function getList<T>(
  items: ItemReader,
  kind: ListKind<T>,
  [id, name]: [string, string],
): Promise<T[] | undefined> {
  const read = (index: number): Promise<Chunk<T> | undefined> => items.get(kind, [id, `${name}#${index}`]);
  const first = await read(0);
  if (!first) return undefined;
  const rest = await Promise.all(Array.from({ length: first.chunks - 1 }, (_, index) => read(index + 1)));
  return rest.includes(undefined) ? undefined : [first, ...rest].flatMap((chunk) => chunk?.rows ?? []);
}
