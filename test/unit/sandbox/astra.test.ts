import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Agent, request } from 'undici';
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { ROUTES } from '../../../sandbox/astra/api/router.ts';
import { groupDn, makeCertificate, NIL_ID, startAstra, userDn } from '../../../sandbox/astra/index.ts';
import { TOKEN_USER_EMAIL } from '../../../sandbox/samples.ts';
import { openapi } from '../../support/openapi.ts';

const astra = await startAstra();
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'] });
  astra.reset();
});
afterEach(() => {
  vi.useRealTimers();
  const accepted = astra.server.calls.filter(({ status }) => status < 300);
  expect(accepted.flatMap((call) => openapi?.problems(call) ?? [])).toEqual([]);
});
afterAll(() => astra.close());

const pass = (ms) => vi.setSystemTime(Date.now() + ms);
const base64 = (text) => Buffer.from(text).toString('base64');

async function send(method, path, body?, headers = {}) {
  const response = await fetch(`${astra.url}/accounts/${astra.accountId}/${path}`, {
    method,
    headers: {
      authorization: `Bearer ${astra.token}`,
      ...(body && { 'content-type': `${body.type}+json` }),
      ...headers,
    },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
}
const typed = (kind, fields) => ({ type: `application/astra-${kind}`, version: '1.1', ...fields });
const get = (path, query = {}) => send('GET', `${path}?${new URLSearchParams(query)}`);
const items = async (path, query?) => (await get(path, query)).body.items;
const post = (path, fields) => send('POST', path, typed(path.split('/').at(-1).slice(0, -1), fields));
const put = (path, fields, headers?) => send('PUT', path, typed(path.split('/').at(-2).slice(0, -1), fields), headers);
const remove = (path) => send('DELETE', path);
const invalid = (name) => ({ status: 400, body: { invalidFields: [{ name }] } });

describe('every call', () => {
  it('needs the current token, whose user must exist and be enabled', async () => {
    expect((await send('GET', 'core/v1/users', undefined, { authorization: 'Bearer old' })).status).toBe(401);
    astra.user(TOKEN_USER_EMAIL).isEnabled = 'false';
    expect((await get('core/v1/users')).status).toBe(403);
    astra.removeUser(TOKEN_USER_EMAIL);
    expect((await get('core/v1/users')).status).toBe(401);
  });

  it('is named without its ids, and fails as problem+json', async () => {
    astra.server.faults.add({ on: 'GET topology/v1/clouds/:id/clusters', status: 503 });
    const { headers, body } = await get(`topology/v1/clouds/${astra.state.clouds[0].id}/clusters`);
    expect(headers.get('content-type')).toBe('application/problem+json');
    expect(body).toMatchObject({ status: '503', title: expect.any(String), correlationID: expect.any(String) });
  });

  it('is forgotten by a reset, with its effects, the quirks and the token', async () => {
    const { state, quirks, token } = astra;
    const before = astra.snapshot();
    await post('core/v1/users', { email: 'new@example.com' });
    astra.putLdap({ connectionHost: '' });
    quirks.maxPage = 1;
    astra.token = 'rotated';
    astra.reset();
    pass(120_000);
    expect(astra.snapshot()).toEqual(before);
    expect([astra.token, quirks.maxPage, astra.server.calls]).toEqual([token, 5000, []]);
    expect(astra.state).toBe(state);
  });

  it('can be served over TLS from a private CA', async () => {
    const ca = makeCertificate({ cn: 'Sample CA, Inc.', days: 30, ca: true });
    const tls = makeCertificate({ cn: 'astra', days: 20_000, issuer: ca, ipSan: '127.0.0.1' });
    const secure = await startAstra({ tls });
    const dispatcher = new Agent({ connect: { ca: ca.cert } });
    try {
      expect((await request(secure.url, { dispatcher })).statusCode).toBe(401);
      await expect(request(secure.url)).rejects.toThrow(/certificate/);
    } finally {
      await dispatcher.destroy();
      await secure.close();
    }
  });
});

describe('lists', () => {
  it.skipIf(!openapi)('have only the routes and parameters of the OpenAPI file (needs ASTRA_OPENAPI)', async () => {
    const { paths } = JSON.parse(readFileSync(process.env.ASTRA_OPENAPI, 'utf8'));
    const operations = new Map(
      Object.entries(paths).flatMap(([path, methods]) =>
        Object.entries(methods).map(([method, operation]) => [
          `${method.toUpperCase()} ${path.replace('/accounts/{account_id}/', '').replace(/\{\w+\}/g, ':id')}`,
          operation,
        ]),
      ),
    );
    const values = {
      include: 'id',
      limit: '1',
      filter: "id eq 'x'",
      orderBy: 'id',
      skip: '1',
      count: 'true',
      continue: '',
    };
    const firstId = (_, name) => `${name}/${astra.state[name === 'managedClusters' ? 'clusters' : name][0].id}`;
    for (const name of Object.keys(ROUTES)) {
      expect(operations.has(name), name).toBe(true);
      if (!name.startsWith('GET') || name.endsWith(':id')) continue;
      const path = name.slice(4).replace(/(\w+)\/:id/g, firstId);
      for (const [key, value] of Object.entries(values)) {
        const isDeclared = operations.get(name).parameters.some((parameter) => parameter.name === key);
        expect((await get(path, { [key]: value })).status, `${name} ${key}`).toBe(isDeclared ? 200 : 400);
      }
    }
  });

  it.each([
    ['topology/v1/buckets', { limit: '1' }],
    ['topology/v1/clusters', { continue: 'AAAA' }],
    ['core/v1/users', { continue: 'AAAA' }],
    ['core/v1/users', { limit: '0' }],
    ['core/v1/users', { filter: "email eq 'o'neil@example.com'" }],
    ['core/v1/users', { filter: "email eq 'ana+ops@example.com'" }],
    ['core/v1/users', { filter: "lastName eq 'Zoë'" }],
    [`core/v1/users/${NIL_ID}`, { include: 'id' }],
  ])('%s refuses %o', async (path, query) => {
    expect(await get(path, query)).toMatchObject({
      status: 400,
      body: { invalidParams: [{ name: Object.keys(query)[0] }] },
    });
  });

  it('give included fields as arrays, with null for an absent one', async () => {
    const path = `topology/v1/clusters/${astra.cluster('edge-01').id}/storageClasses`;
    expect(await items(path, { include: 'name,available,isDefault' })).toEqual([
      ['ontap-gold', 'eligible', 'true'],
      ['ontap-silver', 'eligible', null],
      ['local-path', 'ineligible', null],
    ]);
  });

  it('match eq by case unless told otherwise, and in as a substring in any case', async () => {
    const query = { filter: "email eq 'mixed.case@example.com'" };
    expect(await items('core/v1/users', query)).toHaveLength(0);
    astra.quirks.filterIgnoresCase = true;
    expect(await items('core/v1/users', query)).toHaveLength(1);
    expect(await items('core/v1/ldapUsers', { filter: "email in 'INTERN'", include: 'cn' })).toEqual([['intern']]);
  });

  it('filter inside arrays, and compare and order numbers as numbers', async () => {
    const labelled = { filter: "kubernetesLabels[*].value eq 'payments'", include: 'name' };
    expect(await items('topology/v1/namespaces', labelled)).toEqual([['payments-api'], ['payments-db']]);
    astra.grow({ notifications: 11 });
    const newer = { filter: "sequenceCount gte '9'", orderBy: 'sequenceCount desc', include: 'sequenceCount' };
    expect(await items('core/v1/notifications', newer)).toEqual([[11], [10], [9]]);
  });

  it("page to the end at Astra's maxima, but cut silently where there is no continue", async () => {
    astra.grow({ users: 10_000, groups: 5000, clouds: 5, clusters: 500, namespaces: 20_000 });
    astra.quirks.maxPage = 3000;
    const ids = [];
    let query = {};
    while (query) {
      const { body } = await get('core/v1/users', { include: 'id', ...query });
      expect(body.items.length).toBeLessThanOrEqual(3000);
      ids.push(...body.items.flat());
      query = body.metadata.continue && { continue: body.metadata.continue };
    }
    expect(new Set(ids).size).toBe(10_000);
    expect(await items('topology/v1/namespaces', { include: 'id' })).toHaveLength(20_000);
    const { body } = await get('topology/v1/clusters', { limit: '2' });
    expect([body.items.length, body.metadata]).toEqual([2, {}]);
  });

  it('are as untidy as real replies', async () => {
    const [, backend] = await items('topology/v1/storageBackends');
    expect(backend).toMatchObject({ state: 'Running', backendType: 'ONTAP' });
    expect(backend).not.toHaveProperty('managedState');
    expect(await items('core/v1/users', { include: 'lastActTimestamp' })).toContainEqual(['']);
    expect(await items('core/v1/roleBindings', { include: 'groupID' })).toContainEqual([NIL_ID]);
    expect(JSON.stringify(await items('core/v1/credentials'))).not.toContain('keyStore');
  });

  it('never reuse a sequence count', () => {
    const { sequenceCount } = astra.state.notifications.pop();
    expect(astra.notify({ severity: 'warning', summary: 'Sample' }).sequenceCount).toBe(sequenceCount + 1);
  });
});

describe('users and roles', () => {
  const bind = (fields) => post('core/v1/roleBindings', { accountID: astra.accountId, role: 'viewer', ...fields });
  const password = (name, cleartext = 'Sample-2-password', change = 'true') => ({
    name,
    keyType: 'passwordHash',
    keyStore: { cleartext: base64(cleartext), change: base64(change) },
  });

  it('a created user keeps their labels, and goes with their last binding, password and all', async () => {
    const before = astra.snapshot();
    const metadata = { labels: [{ name: 'request', value: 'R1' }] };
    const { body: user } = await post('core/v1/users', { email: 'new@example.com', metadata });
    expect(user).toMatchObject({ authProvider: 'local', metadata });
    const first = await bind({ userID: user.id });
    const second = await bind({ userID: user.id, role: 'member' });
    const credential = await post('core/v1/credentials', password(user.id));
    expect(astra.passwordOf('new@example.com')).toEqual({ password: 'Sample-2-password', mustChange: true });
    expect((await remove(`core/v1/credentials/${credential.body.id}`)).status).toBe(400);
    await remove(`core/v1/roleBindings/${first.body.id}`);
    expect(astra.user('new@example.com')).toBeDefined();
    await remove(`core/v1/roleBindings/${second.body.id}`);
    expect(astra.snapshot()).toEqual(before);
  });

  it('an LDAP user outlives their last binding, and a group takes its bindings with it', async () => {
    await remove(`core/v1/roleBindings/${astra.bindingsOf('analyst@example.com')[0].id}`);
    expect(astra.user('analyst@example.com')).toBeDefined();
    const { id } = astra.group('Engineering');
    await remove(`core/v1/groups/${id}`);
    expect(await items('core/v1/roleBindings', { filter: `groupID eq '${id}'` })).toEqual([]);
    expect(await items(`core/v1/users/${astra.user('engineer@example.com').id}/groups`)).toEqual([]);
  });

  it.each([
    [{ nickname: 'x' }, 'nickname'],
    [{ lastName: 'x'.repeat(64) }, 'lastName'],
    [{ firstName: '<b>' }, 'firstName'],
    [{ sendWelcomeEmail: false }, 'sendWelcomeEmail'],
    [{ authProvider: 'cloud-central' }, 'authProvider'],
    [{ authProvider: 'ldap' }, 'authID'],
    [{ authProvider: 'ldap', authID: 'CN=New ,DC=example' }, 'authID'],
    [{ authProvider: 'ldap', authID: 'CN=New\\\\,DC=example' }, 'authID'],
  ])('a user with %o is refused', async (fields, name) => {
    expect(await post('core/v1/users', { email: 'new@example.com', ...fields })).toMatchObject(invalid(name));
  });

  it('a plain media type, a taken email and a known group are refused', async () => {
    const user = typed('user', { email: 'new@example.com' });
    expect((await send('POST', 'core/v1/users', user, { 'content-type': 'application/json' })).status).toBe(400);
    expect((await post('core/v1/users', { email: 'Analyst@example.com' })).status).toBe(409);
    expect((await post('core/v1/groups', { authProvider: 'ldap', authID: groupDn('Auditors') })).status).toBe(409);
  });

  it('a password must meet the policy, belong to a local user and be their only one', async () => {
    const { id } = astra.user('member@example.com');
    const create = (...args) => post('core/v1/credentials', password(...args));
    expect(await create(id, 'NoSymbol123')).toMatchObject(invalid('keyStore.cleartext'));
    expect(await create(id, undefined, 'yes')).toMatchObject(invalid('keyStore.change'));
    expect(await create(astra.user('analyst@example.com').id)).toMatchObject(invalid('name'));
    expect((await create(id)).status).toBe(409);
    const path = `core/v1/credentials/${astra.state.credentials.find(({ name }) => name === id).id}`;
    expect((await put(path, password(astra.user('viewer@example.com').id))).status).toBe(409);
    expect((await put(path, { ...password(id), keyType: 'generic' })).status).toBe(409);
    expect((await put(path, password(id))).status).toBe(204);
    expect(astra.passwordOf('member@example.com').password).toBe('Sample-2-password');
  });

  it('on Service a user is invited and can have no password', async () => {
    astra.quirks.service = true;
    const { body } = await post('core/v1/users', { email: 'new@example.com' });
    expect(body).toMatchObject({ authProvider: 'cloud-central', state: 'pending' });
    expect(await post('core/v1/credentials', password(body.id))).toMatchObject(invalid('name'));
  });

  it('a binding needs one existing principal, and only members and viewers take constraints', async () => {
    const userID = astra.user('viewer@example.com').id;
    expect(await bind({})).toMatchObject(invalid('userID'));
    expect(await bind({ userID, groupID: astra.group('Auditors').id })).toMatchObject(invalid('userID'));
    expect(await bind({ groupID: userID })).toMatchObject(invalid('groupID'));
    expect(await bind({ userID, accountID: userID })).toMatchObject(invalid('accountID'));
    expect(await bind({ userID, roleConstraints: [''] })).toMatchObject(invalid('roleConstraints.0'));
    const path = `core/v1/roleBindings/${astra.bindingsOf('limited@example.com')[0].id}`;
    expect(await put(path, { role: 'admin' })).toMatchObject(invalid('roleConstraints'));
    expect((await put(path, { role: 'viewer', userID })).status).toBe(409);
    expect((await put(path, { role: 'admin', roleConstraints: ['*'] })).status).toBe(204);
  });

  it('a stale If-Match is refused, unless this Astra has no ETags', async () => {
    const path = `core/v1/roleBindings/${astra.bindingsOf('viewer@example.com')[0].id}`;
    const headers = { 'if-match': (await get(path)).headers.get('etag') };
    expect((await put(path, { role: 'member' }, headers)).status).toBe(204);
    expect((await put(path, { role: 'admin' }, headers)).status).toBe(412);
    astra.quirks.etags = false;
    expect((await get(path)).headers.has('etag')).toBe(false);
    expect((await put(path, { role: 'admin' }, headers)).status).toBe(204);
  });

  it("an admin's token manages everyone except owners", async () => {
    astra.setRole(TOKEN_USER_EMAIL, 'admin');
    expect((await remove(`core/v1/users/${astra.user('owner@example.com').id}`)).status).toBe(403);
    expect((await bind({ userID: astra.user('admin@example.com').id, role: 'owner' })).status).toBe(403);
    expect((await remove(`core/v1/users/${astra.user('admin@example.com').id}`)).status).toBe(204);
  });
});

describe('the directory', () => {
  it('a member of a bound group appears at their first sign-in, and nobody else does', async () => {
    expect(astra.user('intern@example.com')).toBeUndefined();
    const { id } = astra.signIn('intern@example.com');
    expect(await items(`core/v1/users/${id}/groups`, { include: 'name' })).toEqual([['Engineering']]);
    astra.signIn('contractor@example.com');
    expect(astra.user('contractor@example.com')).toBeUndefined();
  });

  it('a leaver goes at the next sync, while a user added in advance stays', async () => {
    await post('core/v1/users', { email: 'early@example.com', authProvider: 'ldap', authID: userDn('early') });
    astra.leaveDirectory('engineer@example.com');
    pass(59_000);
    expect(astra.user('engineer@example.com')).toBeDefined();
    pass(1000);
    expect(astra.user('engineer@example.com')).toBeUndefined();
    expect(astra.user('early@example.com')).toBeDefined();
  });

  it('a sync follows a move between groups', async () => {
    const { body: group } = await post('core/v1/groups', { authProvider: 'ldap', authID: groupDn('Support') });
    expect(group.name).toBe('Support');
    astra.state.directory.people.find(({ email }) => email === 'engineer@example.com').groups = ['Support'];
    astra.sync();
    expect(await items(`core/v1/groups/${group.id}/users`, { include: 'email' })).toEqual([['engineer@example.com']]);
    expect(await items(`core/v1/groups/${astra.group('Engineering').id}/users`)).toEqual([]);
  });

  it('cannot be searched or signed in to while LDAP is disabled', async () => {
    astra.setLdap('disabled');
    expect((await get('core/v1/ldapGroups')).status).toBe(500);
    expect(astra.signIn('engineer@example.com')).toBeUndefined();
  });
});

describe('the LDAP setting', () => {
  const path = () => `core/v1/settings/${astra.ldapSetting().id}`;
  const configure = (changes) => put(path(), { desiredConfig: { ...astra.ldapSetting().desiredConfig, ...changes } });

  it('comes wrapped or bare, and may be unconfigured or absent', async () => {
    expect((await get(path())).body.items).toHaveLength(1);
    astra.quirks.wrapsSetting = false;
    astra.setLdap('never');
    const { body } = await get(path());
    expect(body.currentConfig).toMatchObject({ connectionHost: '', credentialId: '' });
    expect(body).not.toHaveProperty('desiredConfig');
    astra.setLdap('absent');
    expect(await items('core/v1/settings', { filter: "name eq 'astra.account.ldap'" })).toEqual([]);
  });

  it('stays valid for a moment after a PUT, then is pending, then applied with extra empty keys', async () => {
    expect((await configure({ isEnabled: 'false' })).status).toBe(204);
    expect(astra.ldapSetting()).toMatchObject({ state: 'valid', currentConfig: { isEnabled: 'true' } });
    pass(1500);
    expect(astra.ldapSetting().state).toBe('pending');
    pass(2500);
    const currentConfig = { isEnabled: 'false', groupSearchCustomFilter: '' };
    expect(astra.ldapSetting()).toMatchObject({ state: 'valid', currentConfig });
  });

  it("is held to its release's schema", async () => {
    expect(await configure({ port: '636' })).toMatchObject(invalid('desiredConfig.port'));
    expect(await configure({ vendor: undefined })).toMatchObject(invalid('desiredConfig.vendor'));
    expect(await configure({ loginAttribute: '' })).toMatchObject(invalid('desiredConfig.loginAttribute'));
    astra.quirks.loginAttribute = false;
    expect(await configure({ loginAttribute: 'mail' })).toMatchObject(invalid('desiredConfig.loginAttribute'));
    expect((await configure({})).status).toBe(204);
  });

  it.each([
    ['the password is wrong', () => Object.assign(astra.state.directory, { bindPassword: 'new' }), /invalid cred/],
    ['no certificate is trusted', () => astra.state.certificates.splice(0), /unknown authority/],
  ])('ends in error, with the old configuration in force, when %s', async (_, arrange, reason) => {
    const { currentConfig } = astra.snapshot().settings.at(-1);
    arrange();
    await configure({ userSearchFilter: '(cn=*)' });
    pass(4000);
    expect(astra.ldapSetting()).toMatchObject({
      state: 'error',
      stateUnready: [expect.stringMatching(reason)],
      currentConfig,
    });
  });

  it('takes another host only after a reset, which deletes everything that came from LDAP', async () => {
    expect((await configure({ connectionHost: 'ldap2.example.com' })).status).toBe(409);
    await configure({ connectionHost: '' });
    pass(4000);
    expect(await items('core/v1/users', { filter: "authProvider eq 'ldap'" })).toEqual([]);
    expect(await items('core/v1/roleBindings', { filter: "principalType eq 'group'" })).toEqual([]);
    for (const [connectionHost, state] of Object.entries({
      'typo.example.com': 'error',
      'ldap2.example.com': 'valid',
    })) {
      await configure({ connectionHost });
      pass(4000);
      expect(astra.ldapSetting().state).toBe(state);
    }
  });

  it('cannot have a reset called off by a quick second PUT', async () => {
    await configure({ connectionHost: '' });
    await configure({ connectionHost: 'ldap.example.com' });
    pass(4000);
    expect(astra.group('Engineering')).toBeUndefined();
  });
});

describe('certificates', () => {
  it('are parsed for their name and expiry, and expire with the clock', async () => {
    const { cert } = makeCertificate({ cn: 'Sample New CA', days: 2, ca: true });
    const { body } = await post('core/v1/certificates', { cert: base64(cert) });
    expect(body).toMatchObject({ cn: 'Sample New CA', trustState: 'trusted' });
    expect(Date.parse(body.expiryTimestamp)).toBe(Date.parse(new X509Certificate(cert).validTo));
    pass(3 * 86_400_000);
    expect((await get(`core/v1/certificates/${body.id}`)).body.trustState).toBe('expired');
    expect((await remove(`core/v1/certificates/${body.id}`)).status).toBe(204);
  });

  it('may be expired already, but must be PEM', async () => {
    const { cert } = makeCertificate({ cn: 'Sample Old CA', days: -1 });
    expect((await post('core/v1/certificates', { cert: base64(cert) })).body.trustState).toBe('expired');
    expect(await post('core/v1/certificates', { cert: base64('text') })).toMatchObject(invalid('cert'));
  });
});

describe('clusters', () => {
  const kubeconfig = (server = 'https://new.example.com') => ({
    clusters: [{ name: 'kubernetes', cluster: { server } }],
    contexts: [{ name: 'admin', context: { cluster: 'kubernetes' } }],
  });
  const store = (config, extra = {}) =>
    post('core/v1/credentials', {
      name: 'new',
      keyType: 'kubeconfig',
      keyStore: { base64: base64(typeof config === 'string' ? config : JSON.stringify(config)), ...extra },
    });
  const add = async (server?, fields = {}, cloud = astra.state.clouds[0]) =>
    post(`topology/v1/clouds/${cloud.id}/clusters`, {
      credentialID: (await store(kubeconfig(server))).body.id,
      ...fields,
    });
  const manage = (name, fields = {}) => post('topology/v1/managedClusters', { id: astra.cluster(name).id, ...fields });

  it('a kubeconfig must be JSON, with one cluster and one context, alone in its key store', async () => {
    const { clusters, contexts } = kubeconfig();
    const twice = (list) => [...list, ...list];
    for (const config of [
      'kind: Config',
      { clusters: twice(clusters), contexts },
      { clusters, contexts: twice(contexts) },
    ]) {
      expect(await store(config)).toMatchObject(invalid('keyStore.base64'));
    }
    expect(await store(kubeconfig(), { other: 'AAAA' })).toMatchObject(invalid('keyStore'));
  });

  it('an added cluster is discovered, and leaves only its credential when removed', async () => {
    const { credentials: _credentials, keyStores: _keyStores, ...before } = astra.snapshot();
    const { body } = await add();
    expect(body).toMatchObject({ name: 'kubernetes', state: 'pending' });
    pass(2000);
    expect(astra.cluster('kubernetes').state).toBe('discovering');
    pass(2000);
    expect(astra.cluster('kubernetes')).toMatchObject({ state: 'running', managedState: 'unmanaged' });
    expect(await items(`topology/v1/clusters/${body.id}/namespaces`)).toHaveLength(3);
    await remove(`topology/v1/clouds/${body.cloudID}/clusters/${body.id}`);
    expect(astra.snapshot()).toMatchObject(before);
    expect(astra.state.storageClasses).not.toHaveProperty(body.id);
  });

  it('names are unique, and only the private cloud takes clusters', async () => {
    await add();
    expect((await add()).status).toBe(409);
    expect((await add(undefined, { name: 'second' }, astra.state.clouds[1])).status).toBe(400);
    expect((await add(undefined, { name: 'second' })).status).toBe(201);
  });

  it.each([
    ['unreachable', { state: 'failed', stateUnready: [expect.any(String)] }],
    ['ineligible', { managedState: 'ineligible', managedStateUnready: expect.arrayContaining([expect.any(String)]) }],
    ['slow', { state: 'discovering' }],
  ])('a cluster whose server is %s cannot be managed', async (word, outcome) => {
    await add(`https://${word}.example.com`);
    pass(3_599_000);
    expect(astra.cluster('kubernetes')).toMatchObject(outcome);
    expect((await manage('kubernetes')).status).toBe(409);
  });

  it('managing takes a while and an eligible storage class', async () => {
    const [, silver, local] = astra.state.storageClasses[astra.cluster('edge-01').id];
    expect(await manage('edge-01', { defaultStorageClass: local.id })).toMatchObject(invalid('defaultStorageClass'));
    expect((await manage('edge-01', { defaultStorageClass: silver.id })).body.managedState).toBe('managing');
    expect((await manage('edge-01')).status).toBe(409);
    pass(3000);
    expect(astra.cluster('edge-01')).toMatchObject({ managedState: 'managed', defaultStorageClass: silver.id });
  });

  it('unmanaging undoes managing, even before it has finished', async () => {
    const before = astra.snapshot();
    const { body } = await manage('edge-01', { metadata: { labels: [{ name: 'request', value: 'R1' }] } });
    expect(body.metadata.labels).toContainEqual({ name: 'request', value: 'R1' });
    await remove(`topology/v1/managedClusters/${body.id}`);
    pass(3000);
    expect(astra.snapshot()).toEqual(before);
  });

  it.each(['clusters', 'managedClusters'])('a cluster in use cannot be deleted from %s', async (collection) => {
    expect((await remove(`topology/v1/${collection}/${astra.cluster('prod-east').id}`)).status).toBe(400);
    expect((await remove(`topology/v1/${collection}/${astra.cluster('staging').id}`)).status).toBe(204);
  });

  it("a failing cloud spoils its own list and the list of all, but not another cloud's", async () => {
    const [healthy, failing] = astra.state.clouds;
    astra.quirks.failingClouds.add(failing.id);
    expect((await get('topology/v1/clusters')).status).toBe(500);
    expect((await get(`topology/v1/clouds/${failing.id}/clusters`)).status).toBe(500);
    expect((await get(`topology/v1/clouds/${healthy.id}/clusters`)).status).toBe(200);
  });
});

describe('buckets', () => {
  const add = (name, serverURL, fields = {}) =>
    post('topology/v1/buckets', {
      name,
      provider: 'generic-s3',
      credentialID: astra.state.buckets[0].credentialID,
      bucketParameters: { s3: { serverURL, bucketName: 'sample' } },
      ...fields,
    });

  it.each([
    ['new', 's3.example.com', 'available', 0],
    ['missing', 's3.example.com', 'failed', 1],
    ['new', 'unreachable.example.com', 'failed', 1],
  ])('%s at %s ends %s', async (name, serverURL, state, details) => {
    const { body } = await add(name, serverURL);
    expect(body.state).toBe('pending');
    pass(3000);
    const settled = (await get(`topology/v1/buckets/${body.id}`)).body;
    expect([settled.state, settled.stateDetails.length]).toEqual([state, details]);
    expect((await remove(`topology/v1/buckets/${body.id}`)).status).toBe(204);
  });

  it("need a free name, a credential and their provider's parameters", async () => {
    expect((await add('archive', 's3.example.com')).status).toBe(409);
    expect(await add('new', 's3.example.com', { credentialID: NIL_ID })).toMatchObject(invalid('credentialID'));
    expect(await add('new', 's3.example.com', { provider: 'azure' })).toMatchObject(invalid('bucketParameters.azure'));
  });
});
