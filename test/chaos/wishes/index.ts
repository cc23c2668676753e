import * as access from './access.ts';
import * as apps from './apps.ts';
import * as buckets from './buckets.ts';
import * as clusters from './clusters.ts';
import * as copies from './copies.ts';
import * as directory from './directory.ts';
import * as imports from './imports.ts';
import * as ldap from './ldap.ts';
import * as links from './links.ts';
import * as replication from './replication.ts';
import * as subscriptions from './subscriptions.ts';
import * as users from './users.ts';

/**
 * Each subject exports its `wishes`, and the `secrets` that they type. A wish is a change, with its rules as the
 * documentation states them and not as the app declares them:
 *
 * - `command`, `mayAsk`, `needs`, `approvals`, `isDestructive`, `isOpenToConstrained`: as in docs/commands.md
 * - `isForNewcomers`: instead of `mayAsk`, for a change that takes having no Astra user. `askers` are those who try it
 * - `weight`: how often it is asked for. `suits(person, random)`: who would ask
 * - `make({ random, world, slackId })`: the `words` to type, the `values` to enter, and the `target` by name and by
 *   `targetId`. Nothing, if there is nothing to ask for
 * - `asSubmitted(ask, values)`: what follows from the values that the form sent, whose pickers may have lost a choice
 * - `effect`: all that it may change (see `compare`). Success takes all of that, and `isRight(request, effect)`
 * - `isReached(request, world)`: instead, for a change that also succeeds if someone else got there first
 * - `atStake(request, world)`: what it would take away, which its card must have shown
 * - `touchesOwner(request, world)`: it needs an owner for a reason that neither its role nor its target shows
 * - `byNamespace`: a limited member may `ask` for it, or also `decide` it, where they cover its app or what it `defines`
 * - `isInReach(request, access, world)`: instead, for a change whose target is no app
 * - `erases(request, copy, { shown, wasThere })`: whether a finished copy is among what it was asked to erase
 * - `claims(request)`: what no other change may write to meanwhile, if that is not its target
 * - `isCancellable`: its requester may stop it while it runs
 * - `meddle({ random, astra, world }, request)`: what someone might do in Astra while it is under way
 */
export const SUBJECTS = [
  subscriptions,
  users,
  imports,
  links,
  access,
  ldap,
  directory,
  clusters,
  buckets,
  apps,
  copies,
  replication,
];

export const WISHES = SUBJECTS.flatMap(({ wishes }) => wishes);
