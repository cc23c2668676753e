import { describe, expect, test } from 'vitest';
import { admin, answerTo, read } from '../support/app.ts';
import { commandsWithout } from '../support/catalogue.ts';
import { change, requestUser } from '../support/changes.ts';

/** Each query's main path: what an admin types, something that the answer shows, and any set-up that it needs. */
const QUERIES = [
  ['apps', /payments +prod-east +payments-api, payments-db +ready +protected/],
  ['app payments', /can be recovered[\s\S]*daily at 02:00 UTC, keeping 14 backups/],
  ['snapshots payments', /before-upgrade +3 days ago +completed/],
  ['backups ledger', /🔴.*failed.*could not be written/],
  ['schedules payroll', /every Sunday at 04:00 UTC +3 +1 +yes/],
  ['assets payments', /Secret +payments-/],
  ['hooks payments', /postgres-freeze +before a snapshot/],
  ['replications', /hr-portal +prod-east +prod-west +established +.*ago +30 minutes/],
  ['tasks', /Backup +payments +completed/],
  ['coverage', /4 of 7 apps covered[\s\S]*warehouse +eks-analytics +no backup/],
  ['subscriptions', /#platform +admin@example.com +all that they may see/, () => change(admin, 'subscribe')],
  ['clouds', /sample-aws +AWS +running/],
  ['clusters', /prod-east +private +running +managed +full/],
  ['managed-clusters', /staging +private +running +partial +no/],
  ['cluster prod-east', /Cloud: private[\s\S]*In use: yes/],
  ['namespaces payments', /payments-api +prod-east +discovered +team=payments/],
  ['storage-classes', /edge-01 +eligible/],
  ['storage-classes edge-01', /edge-01 +ineligible/],
  ['backends', /ONTAP +\S+ +running/],
  ['volumes', /\d+ [GT]iB +\d+%/],
  ['buckets', /🔴.*failed/],
  ['users engineer', /engineer@example.com +Sample Engineer +member +all +LDAP +active/],
  ['user engineer@example.com', /Role: member\nFrom: the group Engineering/],
  ['groups', /Engineering +member +all +CN=Engineering/],
  ['notifications', /🔴.*critical/],
  ['ldap', /LDAP is connected[\s\S]*Host: ldap.example.com/],
  ['ldap users intern', /intern@example.com +Sample Intern +no/],
  ['ldap groups supp', /Support +no +CN=Support/],
  ['credentials', /Password of admin@example.com +password hash/],
  ['certificates', /🟡.*trusted +\S+ +(19|20)/],
  ['licenses', /🟢.* no +\d+ +\d{4}-\d\d-\d\d +\d+/],
  ['whoami', /You are an admin in Astra/],
  ['help', /Storage: volumes/],
  ['help all', /\/astra storage-classes \[cluster\]/],
  ['help clusters', /Fields: name, cloud, state/],
  ['health', /3 of 5 managed clusters fully protected/],
  ['requests', /Create newcomer@example.com as viewer/, requestUser],
  ['audit', /member@example.com.*user create.*requested/, requestUser],
  ['access review', /guest@example.com +admin +direct +.* guest/],
  ['doctor', /🟢 Astra token/],
];

test('every query in the catalogue has a main path here', () => {
  expect(
    commandsWithout(
      'query',
      QUERIES.map(([typed]) => typed),
    ),
  ).toEqual([]);
});

describe('listings', () => {
  test.each(QUERIES)('/astra %s answers privately', async (command, expected, prepare = () => {}) => {
    await prepare();
    const answer = await answerTo(admin, command);
    expect(read(answer)).toMatch(expected);
    expect(answer.visibleTo).toBe(admin.id);
  });
});
