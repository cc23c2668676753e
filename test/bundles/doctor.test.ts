import { beforeEach, describe, expect, test } from 'vitest';
import { connect } from '../../infra/deploy/connect.ts';
import { createSignedAws, PATIENT } from '../../lib/aws/signed-http.ts';
import { readConfig } from '../../lib/config.ts';
import { Heartbeats, WATCHER } from '../../lib/watch/heartbeat.ts';
import { SECRET_IDS } from '../../sandbox/sandbox.ts';
import { cause, TROUBLES } from '../doctor/troubles.ts';
import { admin, ask, astra, aws, member, owner, owner2, rows, sandbox, slack, writes } from '../support/app.ts';
import { OPERATOR } from '../support/grants.ts';
import { CA, forgive, secureAstra } from '../support/misconfigurations.ts';
import { tool } from '../support/tool.ts';

const doctor = (...args) => tool(['doctor', ...args], sandbox.environment(OPERATOR));
const findings = async (...args) => JSON.parse((await doctor('--json', ...args)).out);
const troubles = (all) => all.filter(({ condition }) => condition === 'bad' || condition === 'warn');

describe('a sound deployment', () => {
  beforeEach(() => sandbox.watch());

  test('passes the same checks in Slack and at the terminal, and nothing is written or revealed', async () => {
    aws.server.calls.length = 0;
    const { status, out, err } = await doctor();
    expect({ status, err }).toEqual({ status: 0, err: '' });
    expect(out).toMatch(/Doctor found no problem\.\n$/);
    expect(aws.server.calls.filter(({ name }) => !/:(Get|Query)/.test(name))).toEqual([]);
    expect([writes(), slack.messages]).toEqual([[], []]);

    const all = await findings();
    expect(all.map(({ check, condition }) => `${check}: ${condition}`)).toEqual(
      [
        ...['Slack secret', 'Slack token', 'Slack scopes', 'Approvals channel', 'Alerts channel'],
        ...['Astra secret', 'Astra address', 'Astra TLS', 'Astra token'],
        ...['Astra collections', 'Astra features', 'Sealing secret'],
        ...['Table', 'Watcher', 'Queue', 'Dead letters', 'Approvers'],
      ].map((check) => `${check}: good`),
    );
    expect(await rows(admin, 'doctor')).toMatchObject(all);
    const shown = await ask(admin, 'doctor');
    expect(shown).toContain('🟢 Doctor found no problem');
    for (const secret of [astra.token, slack.botToken, slack.signingSecret, aws.secrets.get(SECRET_IDS.seal)])
      expect(out + shown).not.toContain(secret);
  });

  test('may trust a private CA', async () => {
    sandbox.storeSecrets({ url: secureAstra.url, caCert: CA.cert });
    const all = await findings();
    expect(troubles(all)).toEqual([]);
    expect(all.find(({ check }) => check === 'Astra TLS').found).toContain('the CA in the Astra secret');
  });

  test('shows its checks to admins only, and never to a channel', async () => {
    expect(await ask(member, 'doctor')).toContain('needs the admin role');
    expect(await ask(admin, 'doctor --share')).toContain('cannot be shared');
  });
});

describe('with something wrong', () => {
  // All that doctor reads of a watcher's run, which would take longer than the test.
  beforeEach(() => {
    const environment = sandbox.environment(OPERATOR);
    const { table } = connect(readConfig(environment, []), createSignedAws(environment, undefined, PATIENT));
    return table.put(Heartbeats, WATCHER, { at: Date.now() });
  });

  test.each(TROUBLES)('doctor finds $what, and gives the fix', async (trouble) => {
    const { check, found, fix } = trouble;
    await cause(trouble);

    const { status, out } = await doctor('--json');
    const all = JSON.parse(out);
    expect(troubles(all)).toEqual([
      { check, condition: 'bad', found: expect.stringContaining(found), fix: expect.stringContaining(fix) },
    ]);
    expect(all).toHaveLength(17);
    expect(status).toBe(1);
    forgive(trouble);
  });

  test('a failure is printed with its fix, and what depends on it is marked as not checked', async () => {
    sandbox.storeSecrets({ token: 'a-revoked-token' });
    const { out } = await doctor();
    expect(out).toMatch(/^FAIL +Astra token +Astra refused the app's token \(HTTP 401\)\.\n +Fix: Generate/m);
    expect(out).toMatch(/^-- +Approvers +Not checked/m);
    expect(out).not.toContain('a-revoked-token');
  });

  test('a lone owner and a backlog are warnings, which do not fail the command', async () => {
    astra.setRole(owner2.email, 'admin');
    for (let job = 0; job < 51; job++) await sandbox.queue.send('{}');
    expect(troubles(await findings())).toMatchObject([
      { check: 'Queue', condition: 'warn', found: '51 jobs waiting.' },
      { check: 'Approvers', condition: 'warn', found: expect.stringContaining(`held by only ${owner.email}.`) },
    ]);
    expect(await doctor()).toMatchObject({ status: 0, out: expect.stringContaining('Doctor found 2 warnings.') });
  });

  test('doctor does not call the approvers too few when it has not looked at them all', async () => {
    for (const { email } of [owner, owner2]) astra.setRole(email, 'admin');
    for (let each = 0; each < 25; each++) astra.addUser({ email: `owner${each}@example.org`, role: 'owner' });
    expect(troubles(await findings())).toMatchObject([
      { check: 'Approvers', condition: 'warn', found: expect.stringContaining('of the first 20 looked up') },
    ]);
  });

  test('--skip-astra makes no call to Astra, and does not claim that all is well', async () => {
    astra.server.calls.length = 0;
    expect(await doctor('--skip-astra')).toMatchObject({
      status: 0,
      out: expect.stringContaining('in what it could check'),
    });
    expect(astra.server.calls).toEqual([]);
  });

  test('a bad variable is named', async () => {
    const { status, err } = await tool(['doctor'], { ...sandbox.environment(OPERATOR), NOTIFY_CHANNEL: '#alerts' });
    expect({ status, err }).toEqual({ status: 2, err: expect.stringContaining('NOTIFY_CHANNEL is not valid') });
  });
});
