import { X509Certificate } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { groupDn, makeCertificate, userDn } from '../../sandbox/astra/index.ts';
import { advanceClock } from '../../sandbox/clock.ts';
import { CHANNELS, TOKEN_USER_EMAIL } from '../../sandbox/samples.ts';
import {
  addPerson,
  admin,
  ask,
  astra,
  aws,
  callsTo,
  engineer,
  expectNowhere,
  HOUR,
  MINUTE,
  member,
  owner,
  owner2,
  read,
  sandbox,
  slack,
  writes,
} from '../support/app.ts';
import {
  approve,
  change,
  fillIn,
  lastDm,
  openForm,
  openReview,
  refusalOf,
  request,
  states,
  stored,
  submitDecision,
  tryRequest,
  underEveryFault,
} from '../support/changes.ts';
import { base64, crlf, utf16 } from '../support/files.ts';

const PASSWORD = ' p&amp;ss<“wörd”> —\\ ';
const root = makeCertificate({ cn: 'Sample Root', days: 9000, ca: true });
const intermediate = makeCertificate({ cn: 'Sample Issuing', days: 9000, ca: true, issuer: root });
const leaf = makeCertificate({ cn: 'ldap.example.com', days: 9000, issuer: intermediate });
const BIND = { bindDn: 'bind@example.com', bindPassword: PASSWORD };
const FIRST = {
  ...BIND,
  host: 'ldaps://ldap.example.com:636',
  userBaseDN: 'OU=users,DC=example,DC=com',
  groupBaseDN: 'OU=groups,DC=example,DC=com',
};

const news = () => slack.messages.filter(({ channel }) => channel === CHANNELS.alerts).map(read);
const setting = () => astra.ldapSetting();
const bindCredentials = () => astra.state.credentials.filter(({ name }) => name.startsWith('ldap-bind-'));
const added = () => callsTo(astra.server, 'POST core/v1/certificates').map(({ body }) => JSON.parse(body));
const configure = (values) => change(admin, 'ldap configure', values, owner);
const asked = { by: admin, approver: owner };
const setPassword = () => Object.assign(astra.state.directory, { bindPassword: PASSWORD });

beforeEach(setPassword);

underEveryFault({
  ...asked,
  prepare: () => configure(BIND),
  command: 'ldap configure',
  values: { ...BIND, userSearchFilter: '(objectClass=user)', certificateText: root.cert },
  calls: ['POST core/v1/certificates', 'POST core/v1/credentials', 'PUT core/v1/settings/:id'],
  cleanUps: ['DELETE core/v1/credentials/:id'],
  async expectDone() {
    expect(bindCredentials()).toHaveLength(1);
    expect(setting()).toMatchObject({
      state: 'valid',
      currentConfig: { userSearchFilter: '(objectClass=user)', credentialId: bindCredentials()[0].id },
    });
    expectNowhere(PASSWORD);
  },
});

const PUT = ['PUT core/v1/settings/:id'];
underEveryFault({
  ...asked,
  command: 'ldap disable',
  calls: PUT,
  expectDone: () =>
    expect(setting().currentConfig).toMatchObject({ isEnabled: 'false', connectionHost: 'ldap.example.com' }),
});
underEveryFault({
  ...asked,
  command: 'ldap reset',
  calls: PUT,
  expectDone: () => expect([setting().currentConfig.connectionHost, astra.state.groups]).toEqual(['', []]),
});
underEveryFault({
  ...asked,
  prepare() {
    astra.state.directory.bindPassword = 'sample-password';
    astra.setLdap('disabled');
  },
  command: 'ldap enable',
  calls: PUT,
  expectDone: () => expect(setting().currentConfig.isEnabled).toBe('true'),
});

// Astra's own sync fills in memberships as the clock moves.
const synced = () => astra.sync() ?? astra.snapshot();
const restoreBind = () => Object.assign(astra.state.directory, { bindPassword: 'sample-password' });
const byMember = { by: member, approver: admin, prepare: restoreBind, comparable: synced };
underEveryFault({
  ...byMember,
  command: 'ldap add-user contractor@example.com role=viewer',
  calls: ['POST core/v1/users', 'POST core/v1/roleBindings'],
  expectDone() {
    expect(astra.user('contractor@example.com')).toMatchObject({
      authProvider: 'ldap',
      authID: userDn('contractor'),
      lastName: 'Contractor',
    });
    expect(astra.bindingsOf('contractor@example.com')).toMatchObject([{ role: 'viewer', roleConstraints: ['*'] }]);
  },
});
underEveryFault({
  ...byMember,
  name: 'ldap add-group',
  command: `ldap add-group dn=${groupDn('Support')} role=member`,
  calls: ['POST core/v1/groups', 'POST core/v1/roleBindings'],
  expectDone: () =>
    expect(astra.state.roleBindings.filter(({ groupID }) => groupID === astra.group('Support').id)).toMatchObject([
      { role: 'member' },
    ]),
});
underEveryFault({
  ...byMember,
  command: 'group remove Auditors',
  calls: ['DELETE core/v1/groups/:id'],
  expectDone: () => expect(astra.group('Auditors')).toBeUndefined(),
});

describe.each([
  [true, true],
  [true, false],
  [false, true],
  [false, false],
])('with loginAttribute %s and wrapping %s', (loginAttribute, wrapsSetting) => {
  test('the whole workflow runs, and the channel hears of each configuration once', async () => {
    Object.assign(astra.quirks, { loginAttribute, wrapsSetting });
    astra.setLdap('never');
    await sandbox.watch();
    await change(member, 'ldap add-group', { dn: groupDn('Engineering'), role: 'member' }, admin);
    await change(
      member,
      'ldap add-user',
      { email: 'contractor@example.com', dn: userDn('contractor'), role: 'viewer' },
      admin,
    );
    await sandbox.watch();

    expect(await configure({ ...FIRST, loginAttribute: 'userPrincipalName', groupSearchFilter: 'cn=Eng*' })).toContain(
      'Done.',
    );
    expect(setting().currentConfig).toMatchObject({
      connectionHost: 'ldap.example.com',
      port: 636,
      groupSearchCustomFilter: '(cn=Eng*)',
    });
    expect(setting().desiredConfig.loginAttribute).toBe(loginAttribute ? 'userPrincipalName' : undefined);
    astra.signIn(engineer.email);
    expect(await ask(engineer, 'whoami')).toContain('the group Engineering');
    for (const command of ['ldap disable', 'ldap enable', 'group remove Engineering', 'ldap reset']) {
      await sandbox.runMinutes(2);
      expect(await change(admin, command, {}, owner)).toContain('Done.');
    }
    await sandbox.runMinutes(2);
    expect(await configure({ ...FIRST, host: 'ldap2.example.com' })).toContain('Done.');
    await sandbox.runMinutes(2);
    expect(bindCredentials()).toHaveLength(1);
    expect(news().map((text) => /LDAP (is connected|is disabled|was reset|sync)/.exec(text)[1])).toEqual([
      'is connected',
      'sync',
      'is disabled',
      'is connected',
      'sync',
      'was reset',
      'is connected',
    ]);
  });
});

describe('ldap configure', () => {
  test('the form opens with the current values, and the approver sees old → new and the certificate', async () => {
    expect(read(await openForm(admin, 'ldap configure'))).toMatch(
      /Host: \[ldap.example.com\][\s\S]*User base DN: \[OU=users,DC=example/,
    );
    const card = await request(admin, 'ldap configure', {
      ...BIND,
      userBaseDN: 'OU=staff,DC=example,DC=com',
      certificateText: root.cert,
    });
    const review = read(await openReview(owner, card));
    expect(review).toContain('User base DN: OU=users,DC=example,DC=com → OU=staff,DC=example,DC=com');
    expect(review).toMatch(/Certificate: CN=Sample Root, expires \d{4}-/);
    expect(review).toContain(new X509Certificate(root.cert).fingerprint256);
  });

  test('the approver is warned about plain LDAP', async () => {
    const card = await request(admin, 'ldap configure', { ...BIND, secureMode: 'LDAP', port: '389' });
    expect(read(await openReview(owner, card))).toContain('Plain LDAP is not encrypted');
  });

  test('a stale valid is not the result, and a failure restores everything', async () => {
    astra.state.directory.bindPassword = 'sample-password';
    Object.assign(astra.quirks, { staleStateMs: 20_000, ldapApplyMs: 40_000 });
    await sandbox.watch();
    const before = astra.snapshot();
    const text = await configure({ ...BIND, certificateText: root.cert });
    expect(text).toMatch(/Nothing was changed[\s\S]*invalid credentials/);
    for (let run = 0; run < 8; run++) {
      await sandbox.watch();
      advanceClock(15_000);
    }
    expect(astra.snapshot()).toEqual(before);
    expect(news()).toEqual([expect.stringMatching(/LDAP configuration failed.*invalid credentials/)]);
  });

  test('with no earlier configuration a failure is left in place, and a stale error does not fail the next try', async () => {
    astra.setLdap('never');
    astra.addGroup({ name: 'Support', role: 'viewer' });
    const text = await configure({ ...FIRST, host: 'typo.example.com' });
    expect(text).toMatch(/no such host[\s\S]*credential was kept[\s\S]*stays in its error state/);
    expect(setting()).toMatchObject({ state: 'error', desiredConfig: { credentialId: bindCredentials()[0].id } });
    expect(read(await openForm(admin, 'ldap configure'))).toContain('[typo.example.com]');

    await configure({ ...FIRST, bindPassword: 'wrong-again' });
    expect(bindCredentials()).toHaveLength(1);
    Object.assign(astra.quirks, { staleStateMs: MINUTE, ldapApplyMs: MINUTE });
    expect(await configure(FIRST)).toContain('Done.');
    expect(bindCredentials().map(({ id }) => id)).toEqual([setting().currentConfig.credentialId]);
    expect(astra.group('Support')).toBeDefined();
    expect(news()).toHaveLength(3);
  });

  test('after ten minutes of pending, the earlier configuration is put back', async () => {
    astra.quirks.ldapApplyMs = HOUR;
    const { desiredConfig } = structuredClone(setting());
    await submitDecision(owner, await request(admin, 'ldap configure', BIND));
    await sandbox.settle(9 * MINUTE);
    expect(await states()).toEqual(['running']);
    await sandbox.settle();
    expect(lastDm(admin)).toContain('within ten minutes');
    expect([setting().desiredConfig, bindCredentials()]).toEqual([desiredConfig, []]);
  });

  test('a bind credential that the app did not make stays', async () => {
    const { credentialId } = setting().currentConfig;
    await configure(BIND);
    expect(astra.state.credentials.map(({ id }) => id)).toContain(credentialId);
  });

  test('another host is refused, with what a reset would delete', async () => {
    expect(await refusalOf(admin, 'ldap configure', { ...BIND, host: 'ldap2.example.com' })).toMatch(
      /ldap reset first.*3 LDAP users, 2 groups and 3 role bindings/,
    );
  });

  test("a new search that could cut off the token's user is refused, and a new password is not", async () => {
    astra.user(TOKEN_USER_EMAIL).authProvider = 'ldap';
    expect(await refusalOf(admin, 'ldap configure', { ...BIND, userBaseDN: 'OU=nobody,DC=example' })).toContain(
      'whose token this app uses',
    );
    expect(await tryRequest(admin, 'ldap configure', BIND)).toBeDefined();
  });

  test('an edit made outside while the credential is being stored is not overwritten', async () => {
    astra.server.faults.add({ on: 'POST core/v1/credentials', after: () => astra.putLdap({ port: 3269 }) });
    expect(await configure(BIND)).toContain('has changed since');
    expect([setting().desiredConfig.port, bindCredentials()]).toEqual([3269, []]);
  });

  test('a setting that changed after the request stops it', async () => {
    const card = await request(admin, 'ldap configure', BIND);
    astra.putLdap({ port: 3269 });
    await approve(owner, card);
    expect(read(card)).toContain('has changed since');
    expect(writes()).toEqual([]);
  });

  test.each([
    [{ host: 'ldap example' }, 'host', 'host name or IP address'],
    [{ host: 'ldaps://ldap.example.com:3269' }, 'port', 'says port 3269'],
    [{ host: 'ldap://ldap.example.com' }, 'secureMode', 'says LDAP'],
    [{ port: '70000' }, 'port', '1 to 65535'],
    [{ userBaseDN: 'users' }, 'userBaseDN', 'name=value'],
    [{ groupBaseDN: 'OU=groups ,DC=example' }, 'groupBaseDN', 'ends in a space'],
    [{ userSearchFilter: '(&(a=b)' }, 'userSearchFilter', 'matching parentheses'],
    [{ certificateText: root.key }, 'certificateText', 'private key'],
    [{ certificateText: root.key.replace(/-.*-/g, '') }, 'certificateText', 'private key'],
    [{ bindPassword: 'secret:astra-chatops/astra' }, 'bindPassword', 'must start with astra-inputs/ldap/'],
    [{ bindPassword: 'secret:astra-inputs/s3/key' }, 'bindPassword', 'must start with astra-inputs/ldap/'],
  ])('%j is an error beside its field', async (values, field, message) => {
    expect(await fillIn(admin, 'ldap configure', { ...BIND, ...values })).toEqual({
      [field]: expect.stringContaining(message),
    });
    expect(await sandbox.queue.waiting()).toEqual([]);
  });

  test('the password is refused on the command line, and not kept', async () => {
    expect(await ask(admin, 'ldap configure bindPassword=hunter2-sample')).toContain('refused on the command line');
    expectNowhere('hunter2-sample');
  });

  test('secret:NAME is shown by name, pinned to its version, and deleted with the request', async () => {
    const version = aws.secrets.put('astra-inputs/ldap/bind', PASSWORD);
    const card = await request(admin, 'ldap configure', { ...BIND, bindPassword: 'secret:astra-inputs/ldap/bind' });
    expect(read(await openReview(owner, card))).toContain(`secret:astra-inputs/ldap/bind, version ${version}`);
    aws.secrets.put('astra-inputs/ldap/bind', 'swapped after the request');
    await approve(owner, card);
    expect(await stored('request')).toMatchObject([{ state: 'succeeded' }]);
    expect((await stored('request'))[0].secrets).toBeUndefined();
    expectNowhere(PASSWORD);
  });

  test('a replaced sealing secret voids a pending request before any write', async () => {
    const card = await request(admin, 'ldap configure', BIND);
    aws.secrets.put('astra-chatops/seal', 'another random string');
    await approve(owner, card);
    expect(lastDm(admin)).toContain('sealing secret was replaced');
    expect(writes()).toEqual([]);
  });
});

describe('the certificate', () => {
  const der = new X509Certificate(root.cert).raw;
  const upload = (content) => ({ certificate: { name: 'ca.cer', content } });

  test.each([
    ['PEM', upload(root.cert)],
    ['DER', upload(der)],
    ['CRLF with a BOM', upload(`\ufeff${crlf(root.cert)}`)],
    ['UTF-16', upload(utf16(crlf(root.cert)))],
    ['text before the header', upload(`Bag Attributes\nsubject=CN = Sample Root\n${root.cert}`)],
    ['bare base64', { certificateText: der.toString('base64') }],
    ['base64 of PEM', { certificateText: base64(root.cert) }],
    ['one pasted line', { certificateText: root.cert.replaceAll('\n', ' ') }],
  ])('is taken as %s', async (_, values) => {
    expect(await configure({ ...BIND, ...values })).toContain('Done.');
    expect(added()).toMatchObject([{ cert: base64(root.cert), certUse: 'rootCA', isSelfSigned: 'true' }]);
  });

  test('of a chain, the authorities that Astra lacks are added, also after a lost reply', async () => {
    astra.server.faults.add({ on: 'POST core/v1/certificates', skip: 1, times: 1, drop: 'before' });
    await configure({ ...BIND, ...upload(leaf.cert + intermediate.cert + root.cert) });
    const held = astra.state.certificates.slice(2).map(({ cn, certUse, isSelfSigned }) => [cn, certUse, isSelfSigned]);
    expect(held).toEqual([
      ['Sample Root', 'rootCA', 'true'],
      ['Sample Issuing', 'intermediateCA', 'false'],
    ]);
    await configure({ ...BIND, ...upload(intermediate.cert) });
    expect(astra.state.certificates).toHaveLength(4);
  });

  test.each([
    ['expired', () => makeCertificate({ cn: 'Sample Old', days: -1, ca: true }).cert, /CN=Sample Old expired on/],
    ['with its private key', () => root.cert + root.key, /private key/],
    ['cut short', () => root.cert.slice(0, 300), /damaged or cut short/],
    ['something else', () => 'hello', /No certificate was found/],
  ])('is refused when it is %s', async (_, content, why) => {
    expect(await refusalOf(admin, 'ldap configure', { ...BIND, ...upload(content()) })).toMatch(why);
  });

  test('is required for LDAPS when Astra trusts none', async () => {
    astra.state.certificates.length = 0;
    expect(await refusalOf(admin, 'ldap configure', BIND)).toContain('Astra trusts none yet');
  });
});

describe('users and groups', () => {
  beforeEach(restoreBind);

  test.each([
    [{ email: member.email }, 'already has a local user'],
    [{ email: 'nobody@example.com' }, 'The directory has nobody'],
    [{ email: 'nobody@example.com', dn: userDn('intern') }, 'belongs to intern@example.com'],
    [{ email: 'nobody@example.com', dn: userDn('intern').replace('CN=i', 'CN=\\69') }, 'belongs to intern@example.com'],
    [{ email: 'intern@example.com', dn: userDn('elsewhere') }, 'The directory has intern@example.com at'],
  ])('add-user %j is explained', async (values, why) => {
    expect(await refusalOf(member, 'ldap add-user', { role: 'viewer', ...values })).toContain(why);
  });

  test('a DN that no directory confirms needs an owner, once any group has that role', async () => {
    const row = `email,role,DN\nnobody@example.com,viewer,"${userDn('nobody')}"`;
    const asks = [
      ['ldap add-user', { email: 'nobody@example.com', dn: userDn('nobody'), role: 'viewer' }],
      ['users import', { file: { name: 'a.csv', content: row } }],
    ];
    const earlier = [await request(member, ...asks[0]), await request(member, ...asks[1])];
    astra.addGroup({ name: 'Owners', role: 'owner' });
    for (const card of earlier) await approve(admin, card);
    expect(await states()).toEqual(['rolled-back', 'rolled-back']);
    for (const each of asks)
      expect(read(await request(member, ...each))).toMatch(/No directory has confirmed[\s\S]*from an owner/);
  });

  test('a group that is there already is explained, however its DN is spelt', async () => {
    expect(
      await refusalOf(member, 'ldap add-group', {
        dn: groupDn('Auditors').toLowerCase().replaceAll(',', ', '),
        role: 'admin',
      }),
    ).toContain('as Auditors');
  });

  test("a group of owners needs an owner, and may not take the token's role", async () => {
    const { id } = astra.addGroup({ name: 'Owners', role: 'owner' });
    expect(read(await request(member, 'group remove Owners'))).toContain('from an owner');
    astra.setRole(TOKEN_USER_EMAIL, 'admin');
    astra.state.memberships.push({ userID: astra.user(TOKEN_USER_EMAIL).id, groupID: id });
    expect(await refusalOf(member, 'group remove Owners')).toContain('whose token this app uses');
  });
});

describe.each(['ldap disable', 'ldap reset'])('%s', (command) => {
  test('counts who loses access and what is deleted, and asks for the host', async () => {
    const review = read(await openReview(owner, await request(admin, command)));
    expect(review).toContain('Who loses access: 3 LDAP users, and any member of 2 groups');
    expect(review).toContain(
      command === 'ldap reset' ? 'deleted: 3 LDAP users, 2 groups and 3 role bindings' : 'deleted: nothing',
    );
    expect(review).toContain('To approve, type ldap.example.com');
  });

  test('is refused if no local owner would remain', async () => {
    addPerson('boss', { role: 'owner', authProvider: 'ldap' });
    for (const email of [owner.email, owner2.email, TOKEN_USER_EMAIL]) astra.setRole(email, 'admin');
    expect(await refusalOf(admin, command)).toContain('No local owner would remain');
  });

  test("is refused if it would cut off the token's user", async () => {
    astra.user(TOKEN_USER_EMAIL).authProvider = 'ldap';
    expect(await refusalOf(admin, command)).toContain('whose token this app uses');
  });
});

test('on an Astra with no LDAP setting, every command says so and the watcher is quiet', async () => {
  astra.setLdap('absent');
  for (const command of ['ldap', 'ldap users a', 'ldap groups a'])
    expect(await ask(admin, command)).toContain('no LDAP setting');
  for (const command of [
    'ldap configure',
    'ldap add-user',
    'ldap add-group',
    'group remove',
    'ldap enable',
    'ldap disable',
    'ldap reset',
  ]) {
    expect(read(await openForm(admin, command))).toContain('no LDAP setting');
  }
  await sandbox.runMinutes(7);
  expect(news()).toEqual([]);
});

test('a reset that Astra does not finish needs attention, and says what to do', async () => {
  astra.quirks.ldapApplyMs = HOUR;
  expect(await change(admin, 'ldap reset', {}, owner)).toMatch(
    /Needs attention.*\nThe reset was sent and cannot be called back/,
  );
});
