import type { Person } from '../../access/identify.ts';
import { groundFor, samePerson, whyNotApprover } from '../../access/policy.ts';
import type { Ground, Reach } from '../../access/reach.ts';
import { approvalsOf, type Request } from '../request.ts';

/** Whether a person could decide a request, and has not approved it already. */
export async function mayStillDecide(
  person: Person,
  request: Request,
  readGround: (reach: Reach | undefined) => Promise<Ground>,
): Promise<boolean> {
  const { requester, stakes } = request;
  if (approvalsOf(request).some((approval) => samePerson(person, approval))) return false;
  return !whyNotApprover(person, requester, stakes, await groundFor(person, stakes, readGround));
}
