import { PEOPLE, TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import { withId } from '../history/picture.ts';
import { accessOf, ROLES, rank } from '../model/roles.ts';
import { SPARES, SUBJECTS } from '../world/cast.ts';
import { aimAt, anyRole, anyUser, freeEmail, meddleWithNewUser, meddleWithTarget } from './targets.ts';

const RULES = { mayAsk: 'member', needs: 'admin', approvals: 1 };

function access(random) {
  const role = anyRole(random);
  return rank(role) < rank('admin') && random.chance(0.25) ? { role, labels: 'team=data' } : { role };
}

export const wishes = [
  {
    ...RULES,
    command: 'user create',
    weight: 5,
    make({ random, world }) {
      const email = freeEmail(random, world);
      return {
        target: email,
        values: { email, firstName: 'Sample', lastName: `No${random.below(99)}`, ...access(random) },
      };
    },
    effect: '+users +roleBindings +credentials',
    meddle: meddleWithNewUser,
  },
  {
    ...RULES,
    command: 'user role',
    weight: 4,
    settlesLoan: true,
    make: ({ random, world }) => aimAt(anyUser(random, world), access(random)),
    effect: '+roleBindings? ~roleBindings? -roleBindings*',
    isReached: ({ targetId, values }, world) =>
      world.roleBindings.some(
        ({ userID, role, constraints }) =>
          userID === targetId && role === values.role && constraints.includes(values.labels ?? '*'),
      ),
    meddle: meddleWithTarget,
  },
  {
    ...RULES,
    command: 'user remove',
    weight: 3,
    isDestructive: true,
    make: ({ random, world }) => aimAt(anyUser(random, world)),
    effect: '-users',
    isReached: ({ targetId }, world) => !withId(world.users, targetId),
    atStake({ targetId }, world) {
      const { role } = accessOf(world, targetId);
      return role ? [new RegExp(`Role\\W+(${ROLES.slice(rank(role)).join('|')})`)] : [];
    },
    meddle: meddleWithTarget,
  },
  ...[false, true].map((isActive) => ({
    ...RULES,
    command: `user ${isActive ? 'enable' : 'disable'}`,
    weight: 1.5,
    make: ({ random, world }) =>
      aimAt(isActive ? random.pick(world.users.filter((user) => !user.isActive)) : anyUser(random, world)),
    effect: '~users',
    isReached: ({ targetId }, world) => withId(world.users, targetId)?.isActive === isActive,
    meddle: ({ random, astra, world }, { target, targetId }) =>
      random.chance(0.7) || !astra.user(target) || target === TOKEN_USER_EMAIL
        ? meddleWithTarget({ random, astra, world }, { targetId })
        : Object.assign(astra.user(target), { isEnabled: String(isActive) }) &&
          `${target} is ${isActive ? 'enabled' : 'disabled'} in Astra`,
  })),
  {
    command: 'join',
    weight: 2,
    isForNewcomers: true,
    needs: 'admin',
    approvals: 1,
    alwaysNeedsApproval: true,
    askers: [...SUBJECTS.slice(6, 16), ...SPARES, PEOPLE.guest, PEOPLE.outsider],
    make: ({ random, world, slackId }) => ({
      target: withId(world.accounts, slackId).email,
      values: {
        role: random.pick(['viewer', 'member']),
        ...(random.chance(0.3) && { namespaces: random.pick(['payments-api', 'nowhere', 'payments-api, nowhere']) }),
      },
    }),
    effect: '+users +roleBindings +credentials?',
    isRight({ target, values }, effect) {
      const [user, binding, password] = ['users', 'roleBindings', 'credentials'].map(
        (kind) => effect.findLast((change) => change.kind === kind)?.after,
      );
      const isLimited = binding.constraints !== '*';
      return (
        user.email === target && isLimited === 'namespaces' in values && !password === (user.authProvider === 'ldap')
      );
    },
    meddle: meddleWithNewUser,
  },
  {
    ...RULES,
    command: 'user reset-password',
    weight: 2,
    make: ({ random, world }) => aimAt(anyUser(random, world)),
    effect: '+credentials? ~credentials?',
    isRight: ({ target }, effect) => effect.length === 1 && effect[0].name === target,
    meddle: meddleWithTarget,
  },
];
