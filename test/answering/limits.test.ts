import { describe, expect, test } from 'vitest';
import { CHANNELS } from '../../sandbox/samples.ts';
import { ask, astra, callsTo, member, read, sandbox, slack, viewer } from '../support/app.ts';

describe('limits', () => {
  test('ALLOWED_CHANNELS refuses other channels, and not DMs', async () => {
    await sandbox.configure({ ALLOWED_CHANNELS: `${CHANNELS.alerts}, ${CHANNELS.approvals}` });
    expect(await ask(member, 'clusters')).toContain('not allowed in this channel');
    expect(astra.server.calls).toEqual([]);
    expect(await ask(member, 'clusters', CHANNELS.alerts)).toContain('8 clusters');
    expect(await ask(member, 'clusters', slack.dmOf(member.id))).toContain('8 clusters');
  });

  test('POLICY turns a query off', async () => {
    expect(await ask(member, 'help all')).toContain('/astra volumes');
    await sandbox.configure({ POLICY: '{"volumes":{"enabled":false}}' });
    expect(await ask(member, 'volumes')).toContain('turned off');
    expect(await ask(member, 'help all')).not.toContain('/astra volumes');
  });

  test('4,000 characters are taken, and 4,001 refused by name', async () => {
    expect(await ask(member, `clusters ${'x'.repeat(3991)}`)).toContain('Nothing matches');
    expect(await ask(member, `clusters ${'x'.repeat(3992)}`)).toContain('The limit is 4,000');
  });

  test('the 61st command in a minute is refused, for that person only', async () => {
    const job = { v: 1, kind: 'query', at: Date.now(), text: 'clouds', replace: false };
    slack.settings.rateLimits = false;
    for (let index = 0; index < 61; index++)
      await sandbox.queue.send(JSON.stringify({ ...job, id: `a${index}`, slackId: member.id }));
    await sandbox.queue.send(JSON.stringify({ ...job, id: 'b', slackId: viewer.id }));
    await sandbox.settle();
    expect(slack.messages.map(read).filter((text) => text.includes('60 commands a minute'))).toHaveLength(1);
    expect(callsTo(astra.server, 'GET topology/v1/clouds')).toHaveLength(61);
  });
});
