import type { Person } from '../../access/identify.ts';
import { groundReader } from '../../access/reach.ts';
import type { Services } from '../../services.ts';
import { expiredIfLate, type Request, Requests } from '../request.ts';
import { requestsBy } from './ledger.ts';
import { mayStillDecide } from './may-decide.ts';

/** The requests that wait for a person's decision, oldest first, and their own, newest first. */
export async function inboxOf(
  { table, astra }: Services,
  person: Person,
): Promise<{ toDecide: Request[]; own: Request[] }> {
  const [open, own] = await Promise.all([table.due(Requests), requestsBy(table, person.astraId)]);
  const readGround = groundReader(astra);
  const toDecide: Request[] = [];
  for (const request of open.map(expiredIfLate)) {
    if (request.state === 'pending' && (await mayStillDecide(person, request, readGround))) toDecide.push(request);
  }
  return {
    toDecide: toDecide.sort((a, b) => a.createdAt - b.createdAt),
    own: own.map(expiredIfLate).sort((a, b) => b.createdAt - a.createdAt),
  };
}
