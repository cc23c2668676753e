import { requireEnabled } from '../../access/authorize.ts';
import { Denied, identify, type Person, unlessDenied } from '../../access/identify.ts';
import { authorizeRequester } from '../../access/newcomers.ts';
import { approvalsNeeded, groundFor, isWithinReach, whyNotApprover } from '../../access/policy.ts';
import { groundReader } from '../../access/reach.ts';
import { Refusal } from '../../refusal.ts';
import type { Services } from '../../services.ts';
import { count } from '../../words.ts';
import type { Change } from '../change.ts';
import { type Actor, approvalsOf, type Request } from '../request.ts';

/** The person as they are now, if they still are the Astra user who acted. */
async function still(actor: Actor, lookup: Promise<Person>): Promise<Person | undefined> {
  const person = await lookup.catch(unlessDenied);
  return person?.astraId === actor.astraId ? person : undefined;
}

export async function requireRequester(
  services: Services,
  change: Change,
  { requester, stakes }: Request,
  readGround = groundReader(services.astra),
): Promise<Person> {
  requireEnabled(services.config.POLICY, change.name);
  const person = await still(requester, authorizeRequester(services, requester.slackId, change));
  const ground = person && (await groundFor(person, stakes, readGround));
  if (person && isWithinReach(person, change, ground)) return person;
  if (change.forNewcomers)
    throw new Denied(
      `${requester.email} can no longer join: they have an Astra user by now, or their Slack account has changed.`,
    );
  throw new Denied(`${requester.email}, who asked for this, is no longer allowed to.`);
}

/** The approvals whose givers could not give them now. */
export async function lapsedApprovals(
  services: Services,
  request: Request,
  readGround = groundReader(services.astra),
): Promise<Request['decisions']> {
  const { requester, stakes } = request;
  const lapsed = await Promise.all(
    approvalsOf(request).map(async (approval) => {
      const person = await still(approval, identify(services, approval.slackId));
      return person && !whyNotApprover(person, requester, stakes, await groundFor(person, stakes, readGround))
        ? []
        : [approval];
    }),
  );
  return lapsed.flat();
}

/** Resolves everyone afresh, and refuses unless the request has the approvals that today's policy asks for. */
export async function requireStillApproved(services: Services, change: Change, request: Request): Promise<Person> {
  const readGround = groundReader(services.astra);
  const [person, lapsed] = await Promise.all([
    requireRequester(services, change, request, readGround),
    lapsedApprovals(services, request, readGround),
  ]);
  const ground = await groundFor(person, request.stakes, readGround);
  const needed = approvalsNeeded(services.config.POLICY, change, request.stakes, person, ground);
  if (approvalsOf(request).length - lapsed.length >= needed) return person;
  const why = lapsed[0]
    ? `${lapsed[0].email}, who approved this, is no longer allowed to.`
    : `This now needs ${count(needed, 'approval')}.`;
  throw new Refusal(`${why} Ask for it again.`);
}
