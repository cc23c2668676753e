import { describe, expect, test } from 'vitest';
import { admin, astra, dms, HOUR, member, newcomer, read, sandbox } from '../../support/app.ts';
import { approve, change, lastDm, request, states, submitDecision } from '../../support/changes.ts';
import { NEW } from '../../support/inputs.ts';

describe('user create', () => {
  test('the card ticks through its steps', async () => {
    const card = await request(member, 'user create', NEW);
    await approve(admin, card);
    const ticks = [...card.history, card].map((version) =>
      read(version)
        .match(/^(▫️|⏳|✅)(?= (Create the|Bind|Set))/gmu)
        .join(''),
    );
    expect(ticks).toEqual(['▫️▫️▫️', '⏳▫️▫️', '✅⏳▫️', '✅✅⏳', '✅✅✅']);
    expect(lastDm(member)).toContain('The password went to @Sample Newcomer');
  });

  test('a member is limited by namespaces and labels, and mustChange can be off', async () => {
    const { id } = astra.state.namespaces.find(({ name }) => name === 'checkout');
    const text = await change(
      member,
      'user create namespaces=checkout',
      { ...NEW, role: 'member', labels: 'team = payments,env=prod', mustChange: false },
      admin,
    );
    expect(text).toContain('Namespaces: checkout; those labelled team=payments or env=prod');
    expect(astra.bindingsOf(NEW.email)[0].roleConstraints).toEqual([
      `namespaces:id='${id}'.*`,
      "namespaces:kubernetesLabels='team=payments'.*",
      "namespaces:kubernetesLabels='env=prod'.*",
    ]);
    expect(astra.passwordOf(NEW.email).mustChange).toBe(false);
  });

  test('a user who is not local gets no password', async () => {
    astra.quirks.service = true;
    expect(await change(member, 'user create', NEW, admin)).toMatch(/➖ Set a generated password[\s\S]*Done/);
    expect(dms(newcomer)).toEqual([]);
  });

  test.each([
    ['between request and approval', undefined],
    ['just before the write', 'POST core/v1/users'],
  ])('a user made directly in Astra %s is neither changed nor deleted', async (_, on) => {
    const card = await request(member, 'user create', NEW);
    let theirs: unknown;
    const intrude = () => {
      astra.addUser({ email: NEW.email, role: 'admin' });
      theirs = astra.snapshot();
    };
    // The app's own write is lost too, so that it has to look, and finds a user that is not its own.
    if (on) astra.server.faults.add({ on, times: 1, before: intrude, drop: 'before' });
    else intrude();
    await approve(admin, card);
    expect(astra.snapshot()).toEqual(theirs);
    expect(lastDm(member)).toContain('Nothing was changed');
  });

  test('a write that lands after the look is recognised, not undone', async () => {
    const card = await request(member, 'user create', NEW);
    let late: unknown;
    astra.server.faults.add({
      on: 'POST core/v1/users',
      times: 1,
      drop: 'after',
      after: () => (late = astra.state.users.pop()),
    });
    astra.server.faults.add({ on: 'POST core/v1/users', times: 1, before: () => astra.state.users.push(late) });
    await approve(admin, card);
    expect(await states()).toEqual(['succeeded']);
    expect(astra.state.users.filter(({ email }) => email === NEW.email)).toHaveLength(1);
  });

  test('when the undo fails too, the card says what is left and how to fix it', async () => {
    astra.server.faults.add({ on: /POST core\/v1\/credentials|DELETE/, status: 400 });
    expect(await change(member, 'user create', NEW, admin)).toMatch(
      /Needs attention[\s\S]*Delete the user newcomer@example.com in Astra/,
    );
    expect(sandbox.logs.join()).toContain('"NeedsAttention":1');
  });

  test('an outage in the middle is waited out', async () => {
    const card = await request(member, 'user create', NEW);
    astra.server.faults.add({
      on: 'POST core/v1/roleBindings',
      times: 1,
      drop: 'after',
      after: () => astra.server.faults.add({ on: /./, html: true }),
    });
    await submitDecision(admin, card);
    await sandbox.settle(HOUR / 6);
    expect(read(card)).toContain('an HTML page');
    astra.server.faults.clear();
    await sandbox.settle();
    expect(await states()).toEqual(['succeeded']);
    expect(astra.bindingsOf(NEW.email)).toHaveLength(1);
  });
});
