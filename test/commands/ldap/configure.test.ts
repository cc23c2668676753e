import { X509Certificate } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { advanceClock } from '../../../sandbox/clock.ts';
import { TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import {
  admin,
  alerts,
  ask,
  astra,
  aws,
  expectNowhere,
  HOUR,
  MINUTE,
  owner,
  read,
  sandbox,
  writes,
} from '../../support/app.ts';
import {
  approve,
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
} from '../../support/changes.ts';
import { BIND, bindCredentials, configure, FIRST, PASSWORD, root, setPassword, setting } from './setting.ts';

beforeEach(setPassword);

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
    expect(alerts()).toEqual([expect.stringMatching(/LDAP configuration failed.*invalid credentials/)]);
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
    expect(alerts()).toHaveLength(3);
  });

  test('where an undo then fails too, the outcome names what was kept as well as what is stuck', async () => {
    astra.setLdap('never');
    astra.server.faults.add({ on: 'DELETE core/v1/certificates/:id', status: 400 });
    const text = await configure({ ...FIRST, host: 'typo.example.com', certificateText: root.cert });
    expect(text).toMatch(/Needs attention[\s\S]*Delete the certificate.*credential was kept.*ldap-bind-/);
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
