/** What a request takes: who may ask, which role must agree, and how many must. */
import { hasSay, isInReach } from './reach.ts';
import { accessOf, holds, isOwner, personOf, rank, reaches, userOf } from './roles.ts';

export function mayAsk(request, { access, world }) {
  const { wish } = request;
  if (wish.isForNewcomers) return !access;
  if (wish.byNamespace) return reaches(access, wish.mayAsk) && isInReach(request, access, world);
  return (wish.isOpenToConstrained ? reaches : holds)(access, wish.mayAsk);
}

const subjectsOf = ({ kind, id, before, after }) => {
  const thing = after ?? before;
  return kind === 'credentials' ? [thing.name] : [id, thing.userID, thing.groupID];
};

/** The role that a request needs in one state of the world, by what it is about and by what it really changed. */
function roleNeededIn(world, request) {
  const { wish, values, targetId, parts, atHand = parts } = request;
  const effect = parts.flatMap((part) => part.effect);
  // One row is not about the user of another, whom someone may have made an owner since.
  const principals = new Set([targetId, ...atHand.flatMap((part) => part.effect).flatMap(subjectsOf)]);
  const touchesOwner =
    values.role === 'owner' ||
    effect.some(({ after }) => after?.role === 'owner') ||
    [...world.users, ...world.groups].some(({ id }) => principals.has(id) && isOwner(world, id)) ||
    wish.touchesOwner?.(request, world);
  return touchesOwner ? 'owner' : wish.needs;
}

export const roleNeeded = (model, request, at) =>
  model.worldsBefore(at).every((world) => roleNeededIn(world, request) === 'owner') ? 'owner' : request.wish.needs;

/** Whether a person is the account whose link is at stake, or was the same Astra user as it all along. */
export function gainsBy(model, request, at, slackId, person) {
  const { account, wish } = request;
  if (account === undefined) return false;
  const worlds = model.worldsBefore(at);
  // An account that is unlinked and then is nobody gains nothing.
  if (wish.makesAnother?.(request, worlds) === false) return false;
  return account === slackId || worlds.every((world) => userOf(world, account)?.id === person.id);
}

export function approvalsNeeded(model, request, at, requester, needs) {
  const { wish, slackId, targetId, asked } = request;
  const isOwn = wish.isSelfService && targetId === requester.id;
  const becomesSomeoneElse =
    wish.makesAnother?.(request, model.worldsBefore(at)) && gainsBy(model, request, at, slackId, requester);
  const isEntitled = (isOwn || hasSay(request, requester, needs)) && !becomesSomeoneElse;
  const byPolicy = model.policy[wish.command]?.approvals ?? wish.approvals;
  if (byPolicy > 0) return byPolicy;
  const anyoneElseCould = (world) =>
    world.accounts.some(({ id }) => {
      const other = personOf(world, id, model.loans, 0);
      return other && other.id !== requester.id && other.id !== targetId && holds(other.standing, needs);
    });
  const mustBeSeen = makesApprover(request) && model.worldsBetween(asked.at - 60_000, at).every(anyoneElseCould);
  return !isEntitled || wish.alwaysNeedsApproval || mustBeSeen ? 1 : 0;
}

function makesApprover({ wish, parts, asked }) {
  const raises = ({ kind, before, after }) =>
    kind === 'roleBindings' && reaches(after, 'admin') && rank(after.role) > rank(before?.role);
  const wakes = ({ kind, id, before, after, world }) =>
    kind === 'users' && before?.isActive === false && after?.isActive && reaches(accessOf(world, id), 'admin');
  // A role that was raised past the app, after its last check, is not what it was asked to wake.
  const wasShown = /Role: (admin|owner)/.test(asked.detail);
  return !wish.lendsFor && parts.some(({ effect }) => effect.some(raises) || (wasShown && effect.some(wakes)));
}
