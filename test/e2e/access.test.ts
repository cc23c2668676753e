import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import {
  addPerson,
  admin,
  answerTo,
  ask,
  astra,
  callsTo,
  engineer,
  exported,
  guest,
  limited,
  member,
  newcomer,
  outsider,
  owner,
  press,
  read,
  rows,
  SECOND,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';

const namespace = (name) => astra.state.namespaces.find((each) => each.name === name);
const namespacesOf = async (person) => (await rows(person, 'namespaces')).map(({ name }) => name);

describe('rule 1: only full, active, human members', () => {
  test.each([
    ['a guest', () => guest, 'a guest'],
    ['a single-channel guest', () => addPerson('single', { role: 'owner' }, { is_ultra_restricted: true }), 'a guest'],
    ["an outsider with an owner's email", () => outsider, 'another organisation'],
    ['a deactivated account', () => addPerson('gone', { role: 'owner' }, { deleted: true }), 'deactivated'],
    ['a bot', () => addPerson('robot', { role: 'owner' }, { is_bot: true }), 'a bot'],
  ])('%s gets nothing', async (_, who, reason) => {
    const person = who();
    for (const command of ['clusters', 'whoami', 'help']) expect(await ask(person, command)).toContain(reason);
    expect(astra.server.calls).toEqual([]);
  });

  test('another workspace of the Grid organisation is admitted only with SLACK_ENTERPRISE_ID', async () => {
    const person = addPerson(
      'grid',
      { role: 'viewer' },
      { team_id: 'T0SISTER', enterprise_user: { enterprise_id: 'E0SAMPLE' } },
    );
    expect(await ask(person, 'clusters')).toContain('another organisation');
    await sandbox.configure({ SLACK_ENTERPRISE_ID: 'E0SAMPLE' });
    expect(await ask(person, 'clusters')).toContain('8 clusters');
    expect(await ask(outsider, 'clusters')).toContain('another organisation');
  });
});

describe('rule 2: the email selects an enabled, active user', () => {
  test.each([
    ['has no Astra user', () => newcomer, 'Astra has no user with your email'],
    ['is disabled', () => addPerson('off', { role: 'admin', isEnabled: 'false' }), 'is disabled'],
    ['is suspended', () => addPerson('held', { role: 'admin', state: 'suspended' }), 'is suspended'],
    [
      'has an unconfirmed email',
      () => addPerson('unsure', { role: 'admin' }, { is_email_confirmed: false }),
      'not confirmed',
    ],
    ['has a look-alike email', () => addPerson('kim', { role: 'owner' }, { email: '\u212aim@example.com' }), 'no user'],
    ['has no role', () => addPerson('bare', { authProvider: 'ldap' }), 'has no role'],
  ])('someone who %s is refused', async (_, who, reason) => {
    const text = await ask(who(), 'clusters');
    expect(text).toContain(reason);
    expect(text).not.toContain('prod-east');
  });

  test.each(["O'Neil@example.com", 'ana+ops@example.com', 'mixed.case@example.com', 'VIEWER@example.com'])(
    '%s resolves',
    async (email) => {
      expect(await ask(addPerson('typed', false, { email, is_email_confirmed: undefined }), 'clusters')).toContain(
        '8 clusters',
      );
    },
  );

  test('an LDAP user has no role while LDAP is disabled', async () => {
    astra.setLdap('disabled');
    expect(await ask(engineer, 'clusters')).toContain('LDAP, which is disabled');
  });

  test('without the email scope, the scope is named', async () => {
    slack.scopes.delete('users:read.email');
    expect(await ask(member, 'clusters')).toContain('users:read.email');
  });
});

describe('rule 3: the highest role, with the union of its constraints', () => {
  test.each(['ldap', 'ldap users a', 'ldap groups a', 'credentials', 'certificates'])(
    'a member is refused %s',
    async (command) => {
      expect(await ask(member, command)).toContain('needs the admin role or higher, and you are a member');
    },
  );

  test("a group's higher role wins, and whoami says so", async () => {
    astra.addGroup({ name: 'Operators', role: 'admin' });
    const person = addPerson('both', { role: 'viewer', groups: ['Engineering', 'Operators'] });
    expect(await ask(person, 'whoami')).toMatch(/Role: admin\nFrom: the group Operators/);
    expect(await ask(person, 'credentials')).toContain('Key type');
  });

  test("a lower role's full scope does not widen the highest role's constraints", async () => {
    astra.addGroup({ name: 'People', role: 'member', constraints: ["namespaces:kubernetesLabels='team=people'"] });
    const constraints = [`namespaces:id='${namespace('checkout').id}'.*`];
    const person = addPerson('union', { role: 'member', constraints, groups: ['People', 'Auditors'] });
    expect(await namespacesOf(person)).toEqual(['checkout', 'hr-portal']);
  });
});

describe('rule 4: constraints', () => {
  test('no query, export or count shows another namespace', async () => {
    astra.setRole('viewer@example.com', 'viewer', [
      `namespaces:id='${namespace('hr-portal').id}'.*`,
      "namespaces:kubernetesLabels='app=hr-portal'.*",
    ]);
    astra.cluster('staging').stateUnready = ['hr-portal is stuck'];
    astra.notify({ severity: 'critical', summary: 'Backup of hr-portal failed' });
    const commands = [
      'namespaces',
      'clusters',
      'managed-clusters',
      'cluster staging',
      'volumes',
      'notifications',
      'users',
      'user viewer@example.com',
    ];
    for (const command of commands) {
      expect(await ask(limited, command)).not.toMatch(/hr-portal|checkout|kube-system/);
      expect(await exported(limited, `${command} --json`)).not.toMatch(/hr-portal|checkout|kube-system/);
    }
    expect(await ask(limited, 'namespaces')).toMatch(/^2 namespaces$/m);
    expect(await ask(limited, 'cluster prod-east')).toContain('Namespaces: 2');
    expect(await rows(limited, 'volumes')).toEqual([]);
    expect(await ask(member, 'user viewer@example.com')).toContain('hr-portal');
  });

  test.each([[[]], [['apps:*']], [["namespaces:name='checkout'.*"]], [['namespaces:*x']], [undefined], ['*']])(
    'constraints %j grant nothing',
    async (constraints) => {
      astra.bindingsOf(viewer.email)[0].roleConstraints = constraints;
      expect(await namespacesOf(viewer)).toEqual([]);
    },
  );

  test('namespaces:* grants every namespace, and still no volume', async () => {
    astra.setRole(viewer.email, 'viewer', ['namespaces:*.*']);
    expect(await namespacesOf(viewer)).toHaveLength(astra.state.namespaces.length);
    expect(await rows(viewer, 'volumes')).toEqual([]);
  });

  test('notifications obey their visibility, and a shared answer has only those for every role', async () => {
    astra.notify({ severity: 'critical', summary: 'For owners', visibility: ['owner'] });
    expect(await ask(owner, 'notifications')).toContain('For owners');
    expect(await ask(admin, 'notifications')).not.toContain('For owners');
    expect(await ask(owner, 'notifications --share')).not.toContain('For owners');
  });
});

describe('rule 5: doubt refuses', () => {
  test.each(['GET core/v1/users', 'GET core/v1/roleBindings', 'GET core/v1/users/:id/groups', 'GET core/v1/settings'])(
    'a failed %s refuses, and says so',
    async (on) => {
      astra.server.faults.add({ on, status: 500 });
      expect(await ask(engineer, 'clusters')).toContain('Astra answered HTTP 500');
      expect(callsTo(astra.server, 'GET topology/v1/clusters')).toEqual([]);
    },
  );

  test('a failed users.info refuses, and says so', async () => {
    slack.server.faults.add({ on: 'users.info', status: 500 });
    expect(await ask(member, 'clusters')).toContain('users.info failed');
    expect(astra.server.calls).toEqual([]);
  });

  test('two Astra users with one email in different case are refused', async () => {
    astra.user('analyst@example.com').email = 'MEMBER@example.com';
    expect(await ask(addPerson('twin', false, { email: 'Member@example.com' }), 'clusters')).toContain(
      'Astra has 2 users',
    );
  });

  test('an identity is reused for 60 seconds at most, also behind a button', async () => {
    const answer = await answerTo(admin, 'credentials');
    astra.setRole(admin.email, 'viewer');
    advanceClock(60 * SECOND);
    expect(read(await press(admin, answer, 'Export CSV'))).toContain('you are a viewer');
  });

  test('a new role works at once', async () => {
    await ask(member, 'clusters');
    astra.setRole(member.email, 'admin');
    expect(await ask(member, 'credentials')).toContain('Key type');
  });
});
