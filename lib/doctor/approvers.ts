import { findApprovers } from '../access/approvers.ts';
import { isEnabled } from '../access/authorize.ts';
import type { Lookups } from '../access/identify.ts';
import { holds, type Rules } from '../access/policy.ts';
import { atLeast, ROLES, type Role } from '../access/roles.ts';
import type { Policy } from '../config.ts';
import { messageOf } from '../refusal.ts';
import { count, firstFew } from '../words.ts';
import { bad, type Finding, good, warn } from './finding.ts';

export const APPROVERS = 'Approvers';
const MOST_LOOKUPS = 20;

type Demand = { role: Role; approvals: number; command: string };

export async function checkApprovers(lookups: Lookups, changes: readonly Rules[]): Promise<Finding> {
  const demands = demandsOf(changes, lookups.config.POLICY);
  const lowest = demands.at(-1);
  if (!lowest) return good(APPROVERS, 'POLICY leaves no change that needs one.');
  // One more than any change needs, since nobody approves their own request.
  const enough = Math.max(...demands.map(({ approvals }) => approvals)) + 1;
  try {
    const { people, exhaustive } = await findApprovers(lookups, lowest.role, { enough, mostLookups: MOST_LOOKUPS });
    const supplies = demands.map((demand) => ({
      ...demand,
      able: people.filter((person) => holds(person, demand.role)).map(({ email }) => email),
    }));
    const lacking = supplies.find(({ able, approvals }) => able.length < approvals);
    const short = lacking ?? supplies.find(({ able, approvals }) => able.length === approvals);
    if (!short) return good(APPROVERS, `There are enough, among them ${firstFew(people.map(({ email }) => email))}.`);

    const { role, approvals, command, able } = short;
    // The search goes down the roles, so it has seen all of one role once it has found someone below it.
    const isCertain = exhaustive || people.length > able.length;
    const who = able.length > 0 ? `only ${firstFew(able)}` : 'nobody';
    const found =
      `\`/astra ${command}\` needs ${count(approvals, 'approval')} from the ${role} role, which in Slack is held by ${who}` +
      `${isCertain ? '' : `, of the first ${MOST_LOOKUPS} looked up`}.${lacking ? '' : ' Nobody can approve their own request.'}`;
    const fix = `Give another member of the workspace the ${role} role in Astra. If an owner has another email in Slack, link the two with \`astra-chatops setup --link\`.`;
    return (lacking && isCertain ? bad : warn)(APPROVERS, found, fix);
  } catch (error) {
    return bad(APPROVERS, `They could not be looked up. ${messageOf(error)}`, 'Try again in a minute.');
  }
}

/** For each role that approves something, highest first, the change that asks most of it. */
function demandsOf(changes: readonly Rules[], policy: Policy): Demand[] {
  const all = changes
    .filter(({ name }) => isEnabled(policy, name))
    .map(({ name, needs, mayAsk, approvals }) => ({
      role: needs,
      command: name,
      approvals: Math.max(policy[name]?.approvals ?? approvals, atLeast(mayAsk, needs) ? 0 : 1),
    }))
    .filter(({ approvals }) => approvals > 0)
    .sort((a, b) => b.approvals - a.approvals);
  return ROLES.toReversed().flatMap((role) => all.find((demand) => demand.role === role) ?? []);
}
