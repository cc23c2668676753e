import { describe, expect, test } from 'vitest';
import { advanceClock } from '../../sandbox/clock.ts';
import { admin, astra, dms, HOUR, member, read, sandbox, slack } from '../support/app.ts';
import { requestUser, states, submitDecision } from '../support/changes.ts';

describe('the watcher', () => {
  test('reminds once after four hours, and expires after 24', async () => {
    const card = await requestUser();
    const reminders = () => slack.messages.filter(({ threadTs }) => threadTs === card.ts);
    advanceClock(3.9 * HOUR);
    await sandbox.watch();
    expect(reminders()).toHaveLength(0);
    advanceClock(0.1 * HOUR);
    await sandbox.runMinutes(3);
    expect(reminders()).toHaveLength(1);
    expect(slack.server.calls.find(({ body }) => body.includes('Reminder')).body.toString()).toContain(
      'reply_broadcast=true',
    );
    advanceClock(20 * HOUR);
    await sandbox.runMinutes(2);
    expect(read(card)).toContain('Expired');
    expect(
      dms(member)
        .filter((message) => !message.history.length)
        .map(read),
    ).toEqual([expect.stringContaining('Expired')]);
  });

  test('resumes a request whose message was lost', async () => {
    astra.server.faults.add({ on: 'POST core/v1/roleBindings', status: 503, times: 1 });
    await submitDecision(admin, await requestUser());
    await sandbox.drain();
    await sandbox.queue.purge();
    await sandbox.settle();
    expect(await states()).toEqual(['running']);
    await sandbox.runMinutes(1);
    expect(await states()).toEqual(['succeeded']);
  });
});
