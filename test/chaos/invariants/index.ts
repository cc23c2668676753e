import { approversTold } from './approvers-told.ts';
import { appsHidden } from './apps-hidden.ts';
import { authority } from './authority.ts';
import { channelsHear } from './channels-hear.ts';
import { copiesStay } from './copies-stay.ts';
import { dataFlows } from './data-flows.ts';
import { decisions } from './decisions.ts';
import { everyoneTold } from './everyone-told.ts';
import { everythingEnds } from './everything-ends.ts';
import { joiners, leavers } from './joiners-and-leavers.ts';
import { noLockOut } from './no-lock-out.ts';
import { noMoreDestroyed } from './no-more-destroyed.ts';
import { noSecretKept } from './no-secret-kept.ts';
import { oneAtATime } from './one-at-a-time.ts';
import { onlyItsOwn } from './only-its-own.ts';
import { ownApps } from './own-apps.ts';
import { passwords } from './passwords.ts';
import { reallyFinished } from './really-finished.ts';
import { restores } from './restores.ts';
import { rolesEnd } from './roles-end.ts';
import { valuesShown } from './values-shown.ts';
import { visibility } from './visibility.ts';
import { wholeOrNothing } from './whole-or-nothing.ts';

/** Each takes the model of a settled history, and says in sentences what it finds wrong. */
const INVARIANTS = {
  authority,
  decisions,
  'no-lock-out': noLockOut,
  'whole-or-nothing': wholeOrNothing,
  'only-its-own': onlyItsOwn,
  'no-more-destroyed': noMoreDestroyed,
  'values-shown': valuesShown,
  'roles-end': rolesEnd,
  passwords,
  'approvers-told': approversTold,
  joiners,
  leavers,
  visibility,
  restores,
  'data-flows': dataFlows,
  'really-finished': reallyFinished,
  'copies-stay': copiesStay,
  'own-apps': ownApps,
  'apps-hidden': appsHidden,
  'channels-hear': channelsHear,
  'one-at-a-time': oneAtATime,
  'everything-ends': everythingEnds,
  'everyone-told': everyoneTold,
  'no-secret-kept': noSecretKept,
};

export function violationsOf(model) {
  return Object.entries(INVARIANTS).flatMap(([invariant, check]) => check(model).map((what) => ({ invariant, what })));
}
