import { describe, expect, test } from 'vitest';
import {
  admin,
  astra,
  buttons,
  callsTo,
  dms,
  guest,
  limited,
  member,
  newcomer,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';
import { request, states } from '../support/changes.ts';

describe('App Home', () => {
  async function homeOf(person) {
    await slack.openHome(person.id);
    await sandbox.settle();
    return read(slack.homeOf(person.id));
  }
  async function pressOnHome(person, label, option?) {
    await slack.click(person.id, slack.homeOf(person.id), label, option);
    await sandbox.settle();
  }
  const create = () =>
    request(member, 'user create', {
      email: newcomer.email,
      firstName: 'Sample',
      lastName: 'Newcomer',
      role: 'viewer',
    });

  const changesOf = (person) =>
    Object.fromEntries(
      buttons(slack.homeOf(person.id))
        .find(({ type }) => type === 'static_select')
        .option_groups.map(({ label, options }) => [label.text, options.map(({ value }) => value)]),
    );

  test('leads with what needs the person, then has their apps, the changes, health and their role', async () => {
    await create();
    expect(await homeOf(admin)).toMatch(
      /^Waiting for your decision\n.*\nYour apps\n.*\nMake a change\n.*dr-site.*You are an admin.*a direct role binding/s,
    );
    expect(await homeOf(member)).toMatch(/^Your requests\n/);
    expect(await homeOf(viewer)).toMatch(/^✅ No request is waiting for you.\n---\nYour apps\n🔴 /);
  });

  test('has one menu, by subject, of the changes that the person may ask for', async () => {
    await Promise.all([member, viewer].map(homeOf));
    expect(changesOf(viewer)).toMatchObject({ Access: expect.arrayContaining(['access request', 'access revoke']) });
    expect(Object.keys(changesOf(viewer))).toEqual(['Access']);
    expect(changesOf(member).Users).toContain('user create');
    expect(changesOf(member).LDAP).not.toContain('ldap configure');
    await pressOnHome(member, 'Choose a change…', 'Add a cluster');
    expect(read(slack.modalOf(member.id))).toContain('Kubeconfig');
    // Drawn again, so that the menu can be used for the same change.
    expect(callsTo(slack.server, 'views.publish')).toHaveLength(3);
  });

  test('shows a constrained member their own apps only, and opens one', async () => {
    const shown = [...(await homeOf(limited)).matchAll(/^\S+ \S+\/(\S+) · /gm)].map(([, name]) => name);
    expect(shown.sort()).toEqual((await rows(limited, 'apps')).map(({ name }) => name).sort());
    expect(shown.length).toBeLessThan(astra.state.apps.length);
    await pressOnHome(limited, 'Open');
    expect(read(dms(limited).at(-1))).toContain('Newest good backup');
  });

  test('a button of a view that an earlier release drew still opens its form', async () => {
    await homeOf(member);
    const button = {
      type: 'button',
      text: { type: 'plain_text', text: 'Old' },
      action_id: 'command.run:9',
      value: 'cluster add',
    };
    slack.homeOf(member.id).blocks = [{ type: 'actions', block_id: 'old', elements: [button] }];
    await pressOnHome(member, 'Old');
    expect(read(slack.modalOf(member.id))).toContain('Kubeconfig');
  });

  test("stays within Slack's limits when every part is full", async () => {
    for (let index = 0; index < 11; index++) {
      await request(member, 'user create', { email: `theirs${index}@example.com`, role: 'admin' });
      await request(admin, 'user create', { email: `own${index}@example.com`, role: 'admin' });
    }
    expect(await homeOf(admin)).toMatch(/And 1 more, in.*And 3 more, in/s);
    // What is missing here: a warning on each of ten requests, the earlier requests, and notes.
    expect(slack.homeOf(admin.id).blocks.length + 10 + 5 + 2).toBeLessThanOrEqual(100);
  });

  test('offers someone with no Astra user to join', async () => {
    await homeOf(newcomer);
    await pressOnHome(newcomer, 'Ask to join');
    expect(read(slack.modalOf(newcomer.id))).toMatch(/^Join Astra/);
  });

  test('gives a guest nothing, and a constrained user no reasons', async () => {
    expect(await homeOf(guest)).toMatch(/^You have no role in Astra\n.*a guest.*\nAs of.*$/);
    astra.cluster('dr-site').stateUnready = ['hr-portal is stuck'];
    const text = await homeOf(limited);
    expect(text).toContain('dr-site');
    expect(text).not.toMatch(/hr-portal|cluster rotate/);
  });

  test.each(['Approve', 'Review'])('an approver decides from it with %s, and it is drawn again', async (label) => {
    await create();
    expect(await homeOf(viewer)).not.toContain(newcomer.email);
    expect(await homeOf(admin)).toMatch(
      /Waiting for your decision\nCreate newcomer[\s\S]*Role: viewer\nNamespaces: all/,
    );
    await pressOnHome(admin, label);
    if (label === 'Review') await slack.submit(admin.id, { decision: 'approve' });
    await sandbox.settle();
    expect(await states()).toEqual(['succeeded']);
    expect(read(slack.homeOf(admin.id))).not.toContain('Waiting for your decision');
  });

  test('a requester sees and cancels their own', async () => {
    await create();
    expect(await homeOf(member)).toMatch(/Your requests\n🟡 Create newcomer/);
    await pressOnHome(member, 'Cancel request');
    expect(read(slack.homeOf(member.id))).toContain('Cancelled');
  });

  test('says so when Astra is down', async () => {
    astra.server.faults.add({ on: /./, html: true });
    expect(await homeOf(member)).toContain('cannot be shown just now');
  });
});
