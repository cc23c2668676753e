import { AstraClient } from '../../lib/astra/client.ts';
import type { Connection } from '../../lib/astra/connection.ts';
import { Transport } from '../../lib/astra/transport.ts';
import { httpIn } from '../../lib/http.ts';
import { MINUTE } from '../../lib/time.ts';
import type { Framing, Suggestion } from '../../sandbox/page/index.ts';
import { CHANNELS, TEAM_ID } from '../../sandbox/samples.ts';
import { newSecret } from '../../sandbox/secret.ts';
import { type SimulatedSlack, startSlack } from '../../sandbox/slack/index.ts';
import { SILENT } from '../deploy/connect.ts';
import type { LocalStack } from './local-stack.ts';
import { choosePeople, moveIn, type People } from './people.ts';
import type { Trial } from './trial.ts';

const MESSAGES_KEPT = 400;

export type OnPage = { slack: SimulatedSlack; stack: LocalStack; people: People };

/** The real Astra behind a simulated Slack, whose people stand for its users. The first is the first of `named`. */
export async function startOnPage(trial: Trial, named: string[]): Promise<OnPage> {
  const { astra } = trial.options;
  const terms = { deadline: Date.now() + MINUTE, correlationId: 'astra-chatops', log: SILENT };
  const reader = new AstraClient(new Transport(async () => astra, httpIn(process.env)), terms);
  const people = await choosePeople(reader, [...named, astra.userEmail], trial.state.people);

  const slack = await startSlack();
  trial.atEnd(() => slack.close());
  // The sample ones are public, and this Slack holds real names and answers.
  const secret = { botToken: `xoxb-${newSecret()}`, signingSecret: newSecret() };
  Object.assign(slack, secret);
  moveIn(slack, people);
  slack.messages.push(...trial.state.messages);

  const variables = {
    SLACK_API_URL: slack.apiUrl,
    SLACK_TEAM_ID: TEAM_ID,
    APPROVALS_CHANNEL: CHANNELS.approvals,
    NOTIFY_CHANNEL: CHANNELS.alerts,
  };
  const stack = await trial.start(secret, variables, () => ({
    people: people.map(({ astraId }) => astraId),
    // Cards and DMs. What a person typed may hold a password, and private answers do not outlive a session in Slack either.
    messages: slack.messages
      .filter(({ user, visibleTo, files }) => user === slack.botUserId && !visibleTo && !files)
      .slice(-MESSAGES_KEPT)
      .map((message) => ({ ...message, history: [] })),
  }));
  slack.connect(stack.app);
  return { slack, stack, people };
}

export function framingFor({ url, readOnly, userEmail }: Connection): Framing {
  const { host } = new URL(url);
  return {
    title: 'Astra ChatOps on your Astra',
    tone: readOnly ? 'real' : 'live',
    badge: readOnly ? 'Real Astra · read-only' : 'Real Astra · changes allowed',
    banner: `${host} and its users are real. Slack and AWS are stand-ins on this machine.`,
    welcome: readOnly
      ? `This is the real app, reading your Astra at ${host} with the token of ${userEmail}. Nothing is written there, and nothing is sent to Slack.`
      : `This is the real app, and it changes your Astra at ${host} with the token of ${userEmail}. Some changes need no approval, and run as soon as you submit them.`,
    lastStep: readOnly
      ? 'Act as an admin, on the left. The request stops before its first write.'
      : 'Act as an admin, on the left. The steps then run in your Astra.',
  };
}

export function suggestionsFor(person: string): Suggestion[] {
  return [
    { title: 'List the clusters', command: 'clusters', hint: 'Trouble comes first.' },
    {
      title: 'Check the app against this Astra',
      command: 'doctor',
      hint: 'The lines that start with Astra are about yours. The rest check the stand-ins.',
    },
    { title: "Check Astra's health", command: 'health' },
    { title: 'List the users and their roles', command: 'users' },
    { title: 'See your role, and why', command: 'whoami' },
    { title: 'See what you can do', command: 'help' },
  ].map((suggestion) => ({ ...suggestion, person }));
}
