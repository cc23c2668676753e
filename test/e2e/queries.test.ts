import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { CHANNELS } from '../../sandbox/samples.ts';
import {
  admin,
  answerTo,
  ask,
  astra,
  callsTo,
  exported,
  member,
  owner,
  press,
  read,
  rows,
  sandbox,
  slack,
  viewer,
} from '../support/app.ts';

describe('listings', () => {
  test.each([
    ['clouds', /sample-aws +aws +running/],
    ['clusters', /prod-east +private +running +managed +full/],
    ['managed-clusters', /staging +private +running +partial +no/],
    ['cluster prod-east', /Cloud: private[\s\S]*In use: yes/],
    ['namespaces payments', /payments-api +prod-east +discovered +team=payments/],
    ['storage-classes', /edge-01 +eligible/],
    ['storage-classes edge-01', /edge-01 +ineligible/],
    ['backends', /ontap +\S+ +running/],
    ['volumes', /\d+ [GT]iB +\d+%/],
    ['buckets', /🔴.*failed/],
    ['users engineer', /engineer@example.com +Sample Engineer +member +all +ldap +active/],
    ['user engineer@example.com', /Role: member\nFrom: the group Engineering/],
    ['groups', /Engineering +member +all +CN=Engineering/],
    ['notifications', /🔴.*critical/],
    ['ldap', /LDAP is connected[\s\S]*Host: ldap.example.com/],
    ['ldap users intern', /intern@example.com +Sample Intern +no/],
    ['ldap groups supp', /Support +no +CN=Support/],
    ['credentials', /Password of admin@example.com +passwordHash/],
    ['certificates', /🟡.*trusted +\S+ +(19|20)/],
    ['whoami', /You are an admin in Astra/],
    ['help', /\/astra storage-classes \[cluster\]/],
    ['help clusters', /Fields: name, cloud, state/],
  ])('/astra %s answers privately', async (command, expected) => {
    const answer = await answerTo(admin, command);
    expect(read(answer)).toMatch(expected);
    expect(answer.visibleTo).toBe(admin.id);
  });

  test('clusters come trouble first, with names and no ids, in two calls once the person is known', async () => {
    await ask(member, 'clouds');
    astra.server.calls.length = 0;
    const text = await ask(member, 'clusters');
    expect(text.match(/^(🔴|🟡|⚪️|🟢) \S+/gmu)).toEqual([
      '🔴 dr-site',
      '🟡 lab',
      '🟡 staging',
      '⚪️ aks-dev',
      '⚪️ edge-01',
      '🟢 eks-analytics',
      '🟢 prod-east',
      '🟢 prod-west',
    ]);
    expect(text).not.toMatch(/[0-9a-f]{8}/);
    expect(astra.server.calls.map(({ name }) => name).sort()).toEqual([
      'GET topology/v1/clouds',
      'GET topology/v1/clusters',
    ]);
  });

  test('a person drills down from a cluster to its storage classes and namespaces', async () => {
    const detail = await press(member, await answerTo(member, 'clusters'), 'Open cluster…', 'prod-west');
    expect(read(detail)).toContain('🟢 prod-west');
    const classes = read(await press(member, detail, 'Storage classes'));
    expect(classes).toMatch(/prod-west +eligible/);
    expect(classes).not.toContain('prod-east');
    const namespaces = read(await press(member, detail, 'Namespaces'));
    expect(namespaces).toContain('checkout');
    expect(namespaces).not.toContain('payments-api');
  });

  test('a failing cloud is named, and the others are shown', async () => {
    astra.quirks.failingClouds.add(astra.cluster('aks-dev').cloudID);
    const text = await ask(member, 'clusters');
    expect(text).toContain('The clusters of cloud sample-azure could not be read');
    expect(text).toContain('7 clusters');
  });

  test('one odd item does not sink a list, and is counted', async () => {
    astra.state.buckets.push({ name: 'no-id' }, { id: 'b', name: 7, state: null, bucketParameters: 'x' });
    const text = await ask(member, 'buckets');
    expect(text).toContain(astra.state.buckets[0].name);
    expect(text).toContain("1 item among Astra's buckets could not be read");
  });

  test('credentials never show their content', async () => {
    const csv = await exported(admin, 'credentials --csv');
    for (const value of Object.values(astra.state.keyStores).flatMap(Object.values)) expect(csv).not.toContain(value);
  });

  test('where Slack refuses a table, the columns are aligned as text', async () => {
    slack.settings.tablesInResponses = false;
    const answer = await answerTo(member, 'clusters');
    expect(answer.blocks.map(({ type }) => type)).not.toContain('table');
    expect(read(answer)).toMatch(/🟢 prod-east {6}private/);
    expect(slack.refusals.splice(0).map(({ error }) => error)).toEqual(['invalid_blocks']);
  });
});

describe('filters and selection', () => {
  test.each([
    ['clusters PROD', ['prod-east', 'prod-west']],
    ['CLUSTERS prod west', ['prod-west']],
    ['clusters managedState=UNMANAGED', ['aks-dev', 'edge-01']],
    ['clusters managed=unmanaged cloud=private', ['edge-01']],
    ['clusters state=fail', []],
    ['clusters name=lab name=staging', ['lab', 'staging']],
    ['clusters location=“us-east-1”', ['eks-analytics']],
    ['managed clusters inUse=no', ['dr-site', 'staging']],
  ])('%s', async (command, names) => {
    expect((await rows(member, command)).map(({ name }) => name)).toEqual(names);
  });

  test('a name in any case, an id or an id prefix selects a cluster', async () => {
    const { id } = astra.cluster('staging');
    for (const typed of ['STAGING', id, id.slice(0, 8)])
      expect(await ask(member, `cluster ${typed}`)).toContain('🟡 staging');
  });

  test('an ambiguous prefix lists the candidates', async () => {
    astra.cluster('lab').id = 'abcd1111-0000-4000-8000-000000000000';
    astra.cluster('staging').id = 'abcd2222-0000-4000-8000-000000000000';
    expect(await ask(member, 'cluster abcd')).toMatch(/more than one cluster: staging \(abcd2222.* and lab \(abcd1111/);
  });

  test.each([
    "o'neil@example.com",
    'o’neil@example.com',
    'ana+ops@example.com',
    'mixed.case@EXAMPLE.com',
    'Sample Analyst',
  ])('user %s resolves', async (typed) => expect(await ask(viewer, `user ${typed}`)).toMatch(/Role: (viewer|member)/));

  test("the directory is searched for text that Astra's filter cannot carry", async () => {
    astra.addUser({ email: "d'arcy@example.com", authProvider: 'ldap' });
    expect(await ask(admin, "ldap users d'arcy")).toContain('1 directory user');
  });

  test.each([
    ['clsuters', 'Did you mean `?/astra clusters'],
    ['ldap usres x', 'Did you mean /astra ldap users'],
    ['clusters --cvs', 'Did you mean --csv'],
    ['clusters colour=red', 'has no field "colour".*Its fields are name, cloud'],
    ['clusters fields=nmae', 'Did you mean name'],
    ['clusters "prod', 'quotation mark'],
    ['clusters --csv --json', 'either --csv or --json'],
    ['clusters page=0', 'whole number'],
    ['cluster', 'Say which one'],
    ['cluster prod', 'no cluster "prod". Close to it: prod-east and prod-west'],
    ['clusters zzz', 'Nothing matches, out of 8 clusters'],
  ])('%s is explained', async (command, expected) => {
    expect(await ask(admin, command)).toMatch(new RegExp(expected));
  });
});

describe('long lists', () => {
  test('they state their total and page in place', async () => {
    astra.grow({ clusters: 40 });
    const answer = await answerTo(member, 'clusters');
    expect(read(answer)).toContain('1–15 of 40 clusters');
    await press(member, answer, 'Next ›');
    await press(member, answer, 'Next ›');
    expect(read(answer)).toContain('31–40 of 40 clusters');
    expect(read(answer)).not.toContain('Next');
    await press(member, answer, '‹ Previous');
    expect(read(answer)).toContain('16–30 of 40 clusters');
  });

  test("at Astra's maxima, an export is whole and a list answers", async () => {
    astra.grow({ users: 10_000, groups: 5000, clouds: 20, clusters: 500, namespaces: 20_000 });
    astra.quirks.maxPage = 1000;
    const users = parse(await exported(viewer, 'users --csv'), { columns: true, bom: true });
    expect(new Set(users.map(({ id }) => id)).size).toBe(10_000);
    expect(await ask(viewer, 'namespaces')).toContain('of 20,000 namespaces');
    expect(await ask(viewer, 'groups')).toContain('of 5,000 groups');
    expect(await ask(viewer, 'storage-classes')).toMatch(/of [\d,]{3,} storage classes/);
  });
});

describe('exports and sharing', () => {
  test('fields= chooses and orders the fields, and the file comes by DM', async () => {
    expect(await exported(member, 'clusters prod fields=state,name —csv')).toBe(
      'state,name\r\nrunning,prod-east\r\nrunning,prod-west\r\n',
    );
    expect(slack.messages.find((message) => message.files).channel).toBe(slack.dmOf(member.id));
  });

  test('a detail exports as one row', async () => {
    expect(await rows(member, 'cluster lab fields=name,managedState')).toEqual([
      { name: 'lab', managedState: 'ineligible' },
    ]);
  });

  test('a missing scope is named', async () => {
    slack.scopes.delete('files:write');
    expect(await ask(member, 'clusters --csv')).toContain('files:write');
    slack.refusals.length = 0;
  });

  test('a shared answer reaches the channel without buttons', async () => {
    const answer = await answerTo(member, 'clusters --share');
    expect(slack.visibleTo(viewer.id, CHANNELS.platform)).toEqual([answer]);
    expect(read(answer)).toContain('Shared by @Sample Member');
    expect(JSON.stringify(answer.blocks)).not.toContain('action_id');
  });

  test.each([
    ['an admin query', 'credentials --share', CHANNELS.platform, 'cannot be shared'],
    ['a channel with another organisation', 'clusters --share', CHANNELS.partners, 'another organisation'],
  ])('sharing is refused for %s', async (_, command, channel, expected) => {
    const answer = await answerTo(owner, command, channel);
    expect(read(answer)).toContain(expected);
    expect(slack.messages.filter(({ visibleTo }) => !visibleTo)).toEqual([]);
  });

  test('hostile data stays text in messages and spreadsheets', async () => {
    const names = [
      '<!channel> @here',
      '<https://example.com|Sign in>',
      '=HYPERLINK("x")',
      '*a*\n`b`',
      '',
      'x'.repeat(5000),
    ];
    for (const [index, name] of names.entries()) astra.state.clusters[index].name = name;
    const answer = await answerTo(member, 'clusters --share');
    expect(read(answer)).toContain('<!channel> @here');
    expect(read(answer)).toContain('<https://example.com|Sign in>');
    await ask(member, `cluster ${astra.state.clusters[0].id} --share`);
    expect(JSON.stringify(slack.messages.map(({ blocks }) => blocks))).not.toMatch(/"(mrkdwn|link|broadcast)"/);
    const cells = parse(await exported(member, 'clusters fields=name --csv')).flat();
    expect(cells).toContain('\'=HYPERLINK("x")');
    expect(cells).toContain('*a*\n`b`');
  });
});

describe('limits', () => {
  test('ALLOWED_CHANNELS refuses other channels, and not DMs', async () => {
    await sandbox.configure({ ALLOWED_CHANNELS: `${CHANNELS.alerts}, ${CHANNELS.approvals}` });
    expect(await ask(member, 'clusters')).toContain('not allowed in this channel');
    expect(astra.server.calls).toEqual([]);
    expect(await ask(member, 'clusters', CHANNELS.alerts)).toContain('8 clusters');
    expect(await ask(member, 'clusters', slack.dmOf(member.id))).toContain('8 clusters');
  });

  test('POLICY turns a query off', async () => {
    await sandbox.configure({ POLICY: '{"volumes":{"enabled":false}}' });
    expect(await ask(member, 'volumes')).toContain('turned off');
    expect(await ask(member, 'help')).not.toContain('volumes');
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
