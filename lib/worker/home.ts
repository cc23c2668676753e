import type { StaticSelect } from '@slack/web-api';
import { Denied, identify, type Person } from '../access/identify.ts';
import { joinOffer } from '../access/newcomers.ts';
import { atLeast, isConstrained } from '../access/roles.ts';
import { readerFor } from '../access/visibility.ts';
import type { Assessment } from '../commands/general/assess-apps.ts';
import { healthReport, inBrief } from '../commands/general/health.ts';
import { identityReport } from '../commands/general/whoami.ts';
import { type Command, changesIn, isOffered } from '../commands/query.ts';
import { ignoring, Refusal } from '../refusal.ts';
import type { Change } from '../requests/change.ts';
import { inboxOf } from '../requests/deciding/inbox.ts';
import { isCancellable, isFinal, type Request } from '../requests/request.ts';
import {
  cancelButton,
  decisionButtons,
  failureBlocks,
  requestFacts,
  STATE_MARKS,
  standing,
  warningBlocks,
} from '../requests/telling/draw-cards.ts';
import type { Services } from '../services.ts';
import { linkButtons, noteBlocks, RUN_ACTION, reportBody } from '../slack/answer.ts';
import { actions, type Block, divider, facts, header, option, paragraph, plain } from '../slack/blocks.ts';
import type { Report } from '../slack/report.ts';
import { bySubject } from '../subjects.ts';
import { DAY } from '../time.ts';
import { clip } from '../words.ts';
import { appBlocks } from './home-apps.ts';

// With the apps, these keep the page within Slack's 100 blocks.
const MOST_TO_DECIDE = 10;
const MOST_OWN = 8;
const MOST_ENDED = 3;
const MOST_FINDINGS = 5;

/** Draws a person's App Home. It shows what the commands would show them, and no more. */
export async function publishHome(services: Services, catalogue: readonly Command[], slackId: string): Promise<void> {
  const blocks = await identify(services, slackId)
    .then((person) => homeOf(services, catalogue, person))
    .catch((error): Block[] => {
      if (!(error instanceof Refusal)) throw error;
      return [
        header(error instanceof Denied ? 'You have no role in Astra' : 'Astra cannot be shown just now'),
        paragraph(error.message),
        ...actions(linkButtons(joinOffer(error, services.config.POLICY))),
      ];
    });
  await services.slack.publishHome(slackId, [
    ...blocks,
    paragraph(['As of ', { time: Date.now() }, '. Open this tab again to refresh it.']),
  ]);
}

/** What needs the person, then their apps, then what they can change. Astra's health and their own role come last. */
async function homeOf(services: Services, catalogue: readonly Command[], person: Person): Promise<Block[]> {
  const astra = readerFor(services.astra, person);
  const allowed = catalogue.filter((command) => isOffered(command, person, services.config.POLICY));
  const may = (name: string): boolean => allowed.some((command) => command.name === name);
  const notes: string[] = [];
  let apps: Block[] = [];
  const drawApps = (assessment: Assessment): void => {
    if (may('apps')) apps = appBlocks(assessment, may);
  };
  const [identity, { toDecide, own }, health] = await Promise.all([
    identityReport(astra, person),
    may('requests') ? inboxOf(services, person) : { toDecide: [], own: [] },
    (may('health') || may('apps')) &&
      healthReport(astra, services, (note) => notes.push(note), MOST_FINDINGS, drawApps).catch(
        ignoring((error) => error instanceof Refusal),
      ),
  ]);
  const canFix = atLeast(person.role, 'member') && !isConstrained(person);
  const ended = own.filter((request) => !isCurrent(request)).slice(0, MOST_ENDED);
  return [
    ...needsBlocks(toDecide, own.filter(isCurrent)),
    ...apps,
    ...changeBlocks(changesIn(allowed)),
    ...(health && may('health') ? reportBlocks(canFix ? health : inBrief(health)) : []),
    ...noteBlocks(notes),
    ...(ended.length > 0 ? [divider, header('Your earlier requests'), ...ended.map(ownLines)] : []),
    ...reportBlocks(identity),
  ];
}

/** Nothing marks a request that needs attention as dealt with, so it leads the page for a week. */
function isCurrent(request: Request): boolean {
  return !isFinal(request) || (request.state === 'needs-attention' && Date.now() - request.createdAt < 7 * DAY);
}

function needsBlocks(toDecide: Request[], own: Request[]): Block[] {
  const place = ({ state }: Request): number => ['pending', 'needs-attention'].indexOf(state);
  const blocks = [
    ...requestBlocks('Waiting for your decision', toDecide, MOST_TO_DECIDE, (request) => [
      paragraph([{ bold: clip(request.summary.title, 200) }]),
      facts(requestFacts(request)),
      ...warningBlocks(request),
      ...actions(decisionButtons(request)),
    ]),
    ...requestBlocks(
      'Your requests',
      own.toSorted((a, b) => place(b) - place(a)),
      MOST_OWN,
      (request) => [
        ownLines(request),
        ...(request.state === 'needs-attention' ? failureBlocks(request) : []),
        ...actions(isCancellable(request) ? [cancelButton(request)] : []),
      ],
    ),
  ];
  return blocks.length > 0 ? blocks.slice(1) : [paragraph('✅ No request is waiting for you.')];
}

function ownLines(request: Request): Block {
  return paragraph([`${STATE_MARKS[request.state]} `, { bold: clip(request.summary.title, 200) }], standing(request));
}

function changeBlocks(changes: Change[]): Block[] {
  if (changes.length === 0) return [];
  const menu: StaticSelect = {
    type: 'static_select',
    action_id: `${RUN_ACTION}:change`,
    placeholder: plain('Choose a change…'),
    option_groups: bySubject(changes).map(({ title, commands }) => ({
      label: plain(title),
      options: commands.map((change) => option(change.title, change.name)),
    })),
  };
  return [divider, header('Make a change'), ...actions([menu])];
}

function reportBlocks(report: Report): Block[] {
  return [divider, header(report.title), ...reportBody(report)];
}

function requestBlocks(title: string, requests: Request[], most: number, draw: (request: Request) => Block[]): Block[] {
  if (requests.length === 0) return [];
  const more = requests.length > most ? [paragraph(`And ${requests.length - most} more, in \`/astra requests\`.`)] : [];
  return [divider, header(title), ...requests.slice(0, most).flatMap(draw), ...more];
}
