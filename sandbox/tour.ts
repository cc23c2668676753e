import { LDAP_BIND_NAME, LDAP_BIND_PASSWORD, userDn } from './astra/index.ts';
import { advanceClock } from './clock.ts';
import { toggleLeaver } from './leaver.ts';
import { nightlyBackupControl } from './nightly-backup.ts';
import { PEOPLE } from './samples.ts';
import type { Sandbox } from './sandbox.ts';

type Suggestion = { title: string; person: string; command: string; hint?: string };
type Control = { id: string; label: string; hint?: string; run(): string | Promise<string> };

const SLOW_MS = 5000;

const intern = {
  email: 'intern@example.com',
  firstName: 'Sample',
  lastName: 'Intern',
  dn: userDn('intern'),
  groups: ['Engineering'],
};

export const SUGGESTIONS: Suggestion[] = [
  { title: 'Could you recover your app?', person: PEOPLE.limited.id, command: '/astra app payments' },
  {
    title: 'Back up your app',
    person: PEOPLE.limited.id,
    command: '/astra backup create payments',
    hint: 'Watch its progress in your DM with the app.',
  },
  {
    title: "Restore yesterday's backup",
    person: PEOPLE.limited.id,
    command: '/astra app restore payments',
    hint: 'Approve it as Sample Teammate in #astra-approvals. A safety backup comes first, and the card offers the way back.',
  },
  {
    title: 'Get an alert when backups stop',
    person: PEOPLE.limited.id,
    command: '/astra subscribe #team-payments',
    hint: 'Submit the form, press "The nightly backup stops, or resumes", and watch #team-payments. Then try /astra coverage.',
  },
  {
    title: 'Fail an app over',
    person: PEOPLE.member.id,
    command: '/astra replication failover hr-portal',
    hint: 'First make prod-east fail, below. Approve it as Sample Admin in #astra-approvals, then look at /astra replications.',
  },
  { title: 'List the clusters', person: PEOPLE.member.id, command: '/astra clusters', hint: 'Trouble comes first.' },
  {
    title: 'Join Astra',
    person: PEOPLE.newcomer.id,
    command: '/astra apps',
    hint: 'Press "Ask to join". Approve it as Sample Admin in #astra-approvals, and reveal the password as Sample Newcomer.',
  },
  {
    title: 'Ask for a new user',
    person: PEOPLE.member.id,
    command: '/astra user create email=colleague@example.com firstName=Sample lastName=Colleague role=viewer',
    hint: 'Then approve it as Sample Admin in #astra-approvals. They are not in Slack, so you get their password to pass on.',
  },
  { title: 'Review who has access', person: PEOPLE.admin.id, command: '/astra access review' },
  { title: "Check Astra's health", person: PEOPLE.viewer.id, command: '/astra health' },
  {
    title: 'Reconfigure LDAP',
    person: PEOPLE.admin.id,
    command: `/astra ldap configure bindDn=${LDAP_BIND_NAME}`,
    hint: `The bind password is ${LDAP_BIND_PASSWORD}. Try a wrong one to see a rollback. An owner approves.`,
  },
  {
    title: 'Get a role for a while',
    person: PEOPLE.viewer.id,
    command: '/astra access request role=admin duration=15m',
  },
  { title: 'See your role, and why', person: PEOPLE.engineer.id, command: '/astra whoami' },
  { title: 'See only your own namespaces', person: PEOPLE.limited.id, command: '/astra namespaces' },
  { title: 'Export the users', person: PEOPLE.viewer.id, command: '/astra users --csv', hint: 'The file comes by DM.' },
  { title: "Try an owner's email from outside", person: PEOPLE.outsider.id, command: '/astra users' },
  { title: 'See what you can do', person: PEOPLE.member.id, command: '/astra help' },
];

export function controlsFor(sandbox: Sandbox): Control[] {
  const { astra } = sandbox;
  const { faults } = astra.server;
  /** The watcher runs at once, so that nobody waits for its turn. */
  function announced(what: string): string {
    sandbox.functions.watcher
      .invoke({ source: 'aws.events' })
      .catch((error) => sandbox.logs.push(`Unhandled: ${error}`));
    return `${what} Watch #astra-alerts.`;
  }
  return [
    { id: 'leaver', label: 'Sample Newcomer leaves Slack, or returns', run: () => toggleLeaver(sandbox, announced) },
    {
      id: 'sign-in',
      label: 'A group member signs in',
      run() {
        const { people } = astra.state.directory;
        if (!people.some(({ email }) => email === intern.email)) people.push(structuredClone(intern));
        return astra.signIn(intern.email)
          ? announced(`${intern.email} has signed in to Astra.`)
          : 'Astra refused: LDAP is off, or their group has no role.';
      },
    },
    {
      id: 'leave',
      label: 'They leave the directory',
      run() {
        if (!astra.user(intern.email)) return 'They are not in Astra. Have them sign in first.';
        astra.leaveDirectory(intern.email);
        astra.sync();
        return announced(`${intern.email} has left the directory, and Astra has synced.`);
      },
    },
    {
      id: 'fail-cluster',
      label: 'prod-west fails, or recovers',
      run() {
        const cluster = astra.cluster('prod-west');
        if (!cluster) return 'Astra no longer has prod-west.';
        const fails = cluster.state === 'running';
        Object.assign(cluster, {
          state: fails ? 'failed' : 'running',
          stateUnready: fails ? ['The API server does not answer.'] : [],
        });
        return fails
          ? announced('prod-west has failed.')
          : 'prod-west is running. Its recovery is announced once it has held for five minutes.';
      },
    },
    nightlyBackupControl(astra),
    {
      id: 'fail-source',
      label: 'prod-east fails, or recovers',
      hint: 'It runs hr-portal, whose standby is on prod-west.',
      run() {
        const cluster = astra.cluster('prod-east');
        if (!cluster) return 'Astra no longer has prod-east.';
        if (cluster.state !== 'running') {
          astra.recoverCluster(cluster.id);
          return 'prod-east is running again. After a failover, try /astra replication resync hr-portal.';
        }
        astra.failCluster(cluster.id);
        return 'prod-east has failed, and its apps with it. Try /astra replication failover hr-portal.';
      },
    },
    {
      id: 'soon',
      label: 'Skip 10 seconds',
      run() {
        advanceClock(10_000);
        return 'The clock has moved on by 10 seconds.';
      },
    },
    {
      id: 'later',
      label: 'Skip 15 minutes',
      run() {
        advanceClock(15 * 60_000);
        return 'The clock has moved on by 15 minutes.';
      },
    },
    {
      id: 'slow',
      label: 'Make Astra slow',
      run() {
        faults.latencyMs = SLOW_MS;
        return `Astra now takes ${SLOW_MS / 1000} seconds to answer each call.`;
      },
    },
    {
      id: 'down',
      label: 'Take Astra down',
      run() {
        faults.add({ on: /./, html: true, status: 503 });
        return "Astra's ingress now answers 503.";
      },
    },
    {
      id: 'mend',
      label: 'Bring Astra back',
      run() {
        faults.clear();
        return 'Astra answers normally again.';
      },
    },
  ];
}
