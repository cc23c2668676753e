import * as z from 'zod';
import type { Kind } from '../../aws/items.ts';
import type { Table } from '../../aws/table.ts';
import { Refusal } from '../../refusal.ts';
import { MINUTE } from '../../time.ts';
import { expiredIfLate, type Request, Requests } from '../request.ts';

const MOST_PENDING = 25;
const MOST_RECENT = 20;
/** A place is taken a moment before its request is stored. */
const RESERVED_MS = 2 * MINUTE;

const Ledger = z.object({
  pending: z.array(z.object({ id: z.string(), at: z.number() })),
  recent: z.array(z.string()),
});

/** By Astra user id: the requests that a person made. */
export const Ledgers: Kind<z.infer<typeof Ledger>> = { name: 'ledger', schema: Ledger };

/** Enters a request under its requester. One conditional write holds the limit, however many are submitted at once. */
export async function enterRequest(
  table: Table,
  { id, requester, state }: Request,
  most = MOST_PENDING,
): Promise<void> {
  const earlier = (await table.get(Ledgers, requester.astraId))?.pending ?? [];
  const over = new Set<string>();
  if (earlier.length >= most) {
    await Promise.all(
      earlier.map(async (place) => {
        const request = await table.get(Requests, place.id);
        if (request ? expiredIfLate(request).state !== 'pending' : Date.now() > place.at + RESERVED_MS)
          over.add(markOf(place));
      }),
    );
  }
  await table.update(Ledgers, requester.astraId, (ledger = { pending: [], recent: [] }) => {
    const pending = [
      ...ledger.pending.filter((place) => place.id !== id && !over.has(markOf(place))),
      ...(state === 'pending' ? [{ id, at: Date.now() }] : []),
    ];
    if (pending.length > most) throw tooManyPending(most);
    return { pending, recent: [...new Set([id, ...ledger.recent])].slice(0, MOST_RECENT) };
  });
}

/** A submission that is tried again takes its place anew, since that may have lapsed, or be about to be judged so. */
function markOf({ id, at }: { id: string; at: number }): string {
  return `${id} ${at}`;
}

export function tooManyPending(most: number): Refusal {
  return new Refusal(
    most === 1
      ? 'You have already asked, and that request is waiting for a decision. You can cancel it from your DM with the app.'
      : `You have ${most} pending requests, which is the limit. Cancel one, or wait for a decision. \`/astra requests\` lists them.`,
  );
}

export async function requestsBy(table: Table, astraId: string): Promise<Request[]> {
  const { pending = [], recent = [] } = (await table.get(Ledgers, astraId)) ?? {};
  const ids = new Set([...recent, ...pending.map(({ id }) => id)]);
  return (await Promise.all([...ids].map((id) => table.get(Requests, id)))).flatMap((request) => request ?? []);
}
