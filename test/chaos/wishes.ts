import { groupDn, makeCertificate, userDn } from '../../sandbox/astra/index.ts';
import { kubeYaml, OTHER_TOKEN, TOKEN } from '../support/files.ts';
import { RANKS, SUBJECTS } from './cast.ts';

const BIND_PASSWORDS = ['sample-password', 'sample-password', 'a-wrong-sample-password'];
const S3_KEYS = { accessKey: 'SAMPLECHAOSACCESSKEY', accessSecret: 'sample-chaos-secret-key' };
export const TYPED_SECRETS = [...BIND_PASSWORDS, ...Object.values(S3_KEYS), TOKEN, OTHER_TOKEN];

const certificates = [1, 2, 3].map(
  (number) => makeCertificate({ cn: `Sample CA ${number}`, days: 90_000, ca: true }).cert,
);
const role = (random) => random.pick([...RANKS.slice(0, 3), ...RANKS]);
const subject = (random, astra, exists) =>
  (random.pick(SUBJECTS.filter(({ email }) => Boolean(astra.user(email)) === exists)) ?? random.pick(SUBJECTS)).email;
const cluster = (random, astra, state?) =>
  random.pick(astra.state.clusters.filter((each) => each.inUse !== 'true' && (!state || each.managedState === state)))
    ?.name ?? 'none';

/** What a request changed, as `+users`, `-groups` or `~settings` for each resource. */
export const shape = (effect) =>
  effect
    .map(({ kind, before, after }) => `${before ? (after ? '~' : '-') : '+'}${kind}`)
    .sort()
    .join(' ');
const made = (effect, kind) => effect.filter((each) => each.kind === kind && each.after).map(({ after }) => after);
const exactly =
  (pattern, also = () => true) =>
  (effect, wish) =>
    new RegExp(`^${pattern}$`).test(shape(effect)) && also(effect, wish);
const binds = (effect, { values }) => made(effect, 'roleBindings').every((binding) => binding.role === values.role);
const setting = (test) => exactly('~settings', (effect) => test(made(effect, 'settings')[0]));

/**
 * Every change, with its rules as the documentation states them and not as the app declares them. `isDone` says
 * whether an effect on Astra is exactly what was wished for. `onLeftover` is the effect on a user or group that a
 * `needs-attention` request left without its binding or password.
 */
export const WISHES = [
  {
    command: 'user create',
    weight: 5,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random, astra) => ({
      values: { email: subject(random, astra, false), firstName: 'Sample', lastName: 'Subject', role: role(random) },
    }),
    isDone: exactly('\\+credentials \\+roleBindings \\+users', binds),
  },
  {
    command: 'user role',
    weight: 4,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random, astra) => ({ words: subject(random, astra, true), values: { role: role(random) } }),
    isDone: exactly('[~+]roleBindings', binds),
  },
  {
    command: 'user remove',
    onLeftover: '-users',
    weight: 3,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random, astra) => ({ words: subject(random, astra, true) }),
    isDone: exactly('(-credentials )?-roleBindings -users', (effect, { words }) =>
      effect.some(({ before }) => before.email === words),
    ),
  },
  {
    command: 'user reset-password',
    weight: 2,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random, astra) => ({ words: subject(random, astra, true) }),
    isDone: exactly('~credentials'),
    onLeftover: '+credentials',
  },
  {
    command: 'users import',
    weight: 1,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make(random) {
      const rows = random
        .shuffle(SUBJECTS)
        .slice(0, 4)
        .map(({ email }) => `${email},Sample,Subject,viewer`);
      return {
        values: { file: { name: 'people.csv', content: ['email,first name,last name,role', ...rows].join('\n') } },
      };
    },
    isDone: (effect, _, { results }) =>
      ['users', 'roleBindings', 'credentials'].every(
        (kind) => made(effect, kind).length === results.filter(({ outcome }) => outcome === 'done').length,
      ),
  },
  {
    command: 'user link',
    weight: 1,
    mayAsk: 'member',
    needs: 'owner',
    approvals: 1,
    make: (random, astra) => ({
      words: `slackUser=${random.pick(SUBJECTS.slice(10)).id} user=${subject(random, astra, true)}`,
    }),
    isDone: exactly(''),
  },
  {
    command: 'user unlink',
    weight: 1,
    mayAsk: 'admin',
    needs: 'admin',
    approvals: 0,
    make: (random) => ({ words: random.pick(SUBJECTS.slice(10)).id }),
    isDone: exactly(''),
  },
  {
    command: 'access request',
    weight: 3,
    mayAsk: 'viewer',
    needs: 'admin',
    approvals: 1,
    by: ['viewer', 'member', undefined],
    make: (random) => ({
      values: { role: random.pick(['admin', 'admin', 'member']), duration: random.pick(['15m', '30m', '2h']) },
    }),
    // Its own end undoes it, unless `access revoke` did.
    isDone: exactly('([~+]roleBindings)?', binds),
  },
  {
    command: 'access revoke',
    weight: 1,
    mayAsk: 'admin',
    needs: 'admin',
    approvals: 0,
    make: (random) => ({ words: random.pick(['viewer@example.com', 'member@example.com', 'member2@example.com']) }),
    isDone: exactly('([~-]roleBindings)?'),
  },
  {
    command: 'ldap configure',
    weight: 2,
    mayAsk: 'admin',
    needs: 'owner',
    approvals: 1,
    make: (random) => ({
      values: {
        host: 'ldap.example.com',
        bindDn: 'bind@example.com',
        bindPassword: random.pick(BIND_PASSWORDS),
        certificateText: random.pick(certificates),
        userBaseDN: 'OU=users,DC=example,DC=com',
        groupBaseDN: 'OU=groups,DC=example,DC=com',
      },
    }),
    isDone: exactly(
      '(\\+certificates )?\\+credentials (-credentials )*~settings',
      (_, { values }) => values.bindPassword === BIND_PASSWORDS[0],
    ),
  },
  {
    command: 'ldap add-user',
    weight: 2,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make(random, astra) {
      const email = subject(random, astra, false);
      return { values: { email, dn: userDn(email.split('@')[0]), role: role(random) } };
    },
    isDone: exactly('\\+roleBindings \\+users', binds),
  },
  {
    command: 'ldap add-group',
    weight: 2,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random) => ({ values: { dn: groupDn(`Team${random.below(6)}`), role: role(random) } }),
    isDone: exactly('\\+groups \\+roleBindings', binds),
  },
  {
    command: 'group remove',
    onLeftover: '-groups',
    weight: 1,
    mayAsk: 'member',
    needs: 'admin',
    approvals: 1,
    make: (random, astra) => ({ words: random.pick(astra.state.groups)?.name ?? 'none' }),
    isDone: exactly('-groups -roleBindings'),
  },
  {
    command: 'ldap enable',
    weight: 2,
    mayAsk: 'admin',
    needs: 'owner',
    approvals: 1,
    make: () => ({}),
    isDone: setting(({ isEnabled }) => isEnabled === 'true'),
  },
  {
    command: 'ldap disable',
    weight: 1,
    mayAsk: 'admin',
    needs: 'owner',
    approvals: 1,
    make: () => ({}),
    isDone: setting(({ isEnabled, connectionHost }) => isEnabled === 'false' && connectionHost),
  },
  {
    command: 'ldap reset',
    weight: 1,
    mayAsk: 'admin',
    needs: 'owner',
    approvals: 1,
    make: () => ({}),
    isDone: setting(({ connectionHost }) => !connectionHost),
  },
  {
    command: 'cluster add',
    weight: 3,
    mayAsk: 'member',
    needs: 'member',
    approvals: 0,
    make(random) {
      const server = `https://${random.pick(['k8s', 'k8s', 'k8s', 'k8s', 'unreachable', 'ineligible'])}.example.com`;
      return {
        values: {
          kubeconfig: { name: 'config', content: kubeYaml({ name: `k8s-${random.below(8)}`, server }) },
          manage: random.chance(0.6),
        },
      };
    },
    isDone: exactly(
      '\\+clusters \\+credentials',
      (effect, { values }) => made(effect, 'clusters')[0].managed === values.manage,
    ),
  },
  {
    command: 'cluster manage',
    weight: 2,
    mayAsk: 'member',
    needs: 'member',
    approvals: 0,
    make: (random, astra) => ({ words: cluster(random, astra, 'unmanaged') }),
    isDone: exactly('~clusters', (effect) => effect[0].after.managed),
  },
  {
    command: 'cluster unmanage',
    weight: 2,
    mayAsk: 'member',
    needs: 'member',
    approvals: 1,
    make: (random, astra) => ({ words: cluster(random, astra, 'managed') }),
    isDone: exactly('~clusters', (effect) => !effect[0].after.managed),
  },
  {
    command: 'cluster remove',
    weight: 2,
    mayAsk: 'member',
    needs: 'member',
    approvals: 1,
    make: (random, astra) => ({ words: cluster(random, astra) }),
    isDone: exactly('-clusters( -credentials)?'),
  },
  {
    command: 'bucket add',
    weight: 2,
    mayAsk: 'admin',
    needs: 'admin',
    approvals: 0,
    make(random) {
      const name = `${random.chance(0.2) ? 'missing' : 'sample'}-${random.below(8)}`;
      return { values: { name, bucketName: name, provider: 'generic-s3', serverURL: 's3.example.com', ...S3_KEYS } };
    },
    isDone: exactly('\\+buckets \\+credentials'),
  },
];
