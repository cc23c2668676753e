import * as z from 'zod';
import { readAccount } from '../access/account.ts';
import { slackAccountOf } from '../access/approvers.ts';
import { isEnabled } from '../access/authorize.ts';
import { advanceCensus, type Census, type Pass, readCensus } from '../access/census.ts';
import { disableLeaver, NO_EMAILS, readPresence } from '../access/presence.ts';
import type { User } from '../astra/resources.ts';
import { idFrom } from '../jobs.ts';
import { ignoring, Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { linkButtons } from '../slack/answer.ts';
import { actions, type Line, paragraph } from '../slack/blocks.ts';
import { SlackError } from '../slack/errors.ts';
import { type Message, message, say } from '../slack/message.ts';
import type { Link } from '../slack/report.ts';
import { verbatim } from '../slash-command.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../time.ts';
import { clip, count, sameText } from '../words.ts';
import { observe, subject } from './observe.ts';

/** Of Slack's 20 a minute. `access review` may need the rest. */
const PAGES_A_RUN = 15;
/** The larger the workspace, the less often it is read. */
const REST_A_PAGE_MS = 15 * MINUTE;
const LONGEST_REST_MS = 6 * HOUR;
/** One message a run. Each leaver in it takes two look-ups in Slack. */
const MOST_A_RUN = 15;
const ROOM_MS = 20 * SECOND;
/** Keeps the item well inside DynamoDB's 400 KB. */
const MOST_REMEMBERED = 20_000;

const State = z.object({
  /** The census that has been gone through, or is being. */
  censusAt: z.number(),
  /** A digest of its accounts. */
  accounts: z.string(),
  /** Where there is more to go through: the last user id that was. */
  after: z.string().optional(),
  /** A digest of each Astra user's id that the channel has heard of, until they are disabled or come back. */
  told: z.array(z.string()),
});
export const Leavers = subject('leavers', State);

/** Since when looking for leavers has failed. */
export const Blindness = subject(
  'leavers-unread',
  z.object({ since: z.number().optional(), told: z.boolean().optional() }),
);

type Leaver = { user: User; role: string; hasToken: boolean };

const digestOf = ({ id }: User): string => idFrom(id).slice(0, 12);

/** Tells the channel once of each enabled Astra user whose Slack account is deactivated. It changes nothing in Astra. */
export async function watchLeavers(services: Services): Promise<void> {
  const readAt = Date.now();
  try {
    const { whole, partial } = await currentCensus(services);
    if (whole) await goThrough(services, whole);
    if (!partial) await observe(services, Blindness, readAt, () => ({ state: {} }));
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof SlackError)) throw error;
    services.log.warn('Leavers could not be looked for, and will be next time', { error: error.message });
    await noteBlindness(services, readAt, error.message);
  }
}

async function currentCensus(services: Services): Promise<Census> {
  const census = await readCensus(services.table);
  const { whole, partial } = census;
  const isRecent = whole && Date.now() < whole.at + Math.min(whole.pages * REST_A_PAGE_MS, LONGEST_REST_MS);
  return isRecent && !partial ? census : advanceCensus(services, census, PAGES_A_RUN);
}

function noteBlindness(services: Services, readAt: number, cause: string): Promise<void> {
  return observe(services, Blindness, readAt, (last) => {
    const { since = readAt, told = false } = last ?? {};
    const isLong = readAt - since >= DAY - LONGEST_REST_MS;
    const word = `🟡 The app cannot tell who has left, and has tried for 18 hours. ${verbatim(clip(cause, 300))}`;
    return { state: { since, told: isLong }, news: isLong && !told ? [say(word)] : [] };
  });
}

async function goThrough(services: Services, census: Pass): Promise<void> {
  const { table, astra } = services;
  const readAt = Date.now();
  const last = (await table.get(Leavers.kind, Leavers.id))?.state;
  const accounts = idFrom(...census.parts);
  // Astra's users are a long list. While Slack's accounts stay the same, it is read only a few times a day.
  if (last?.accounts === accounts && census.at - last.censusAt < LONGEST_REST_MS && !last.after) return;
  const presenceOf = await readPresence(table, census);
  if (!presenceOf) throw new Refusal(NO_EMAILS);

  const users = await astra.list('users', { only: ['email', 'isEnabled'] });
  const known = new Set(last?.told);
  const isTold = (user: User): boolean => known.size > 0 && known.has(digestOf(user));
  const isSettled = (user: User): boolean =>
    !user.isEnabled || (presenceOf(user)?.standing ?? 'deactivated') !== 'deactivated';
  const settled = new Set(users.filter((user) => isSettled(user) && isTold(user)).map(digestOf));
  const gone = users
    .filter((user) => user.isEnabled && presenceOf(user)?.standing === 'deactivated')
    .filter((user) => user.id > (last?.after ?? '') && !isTold(user))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const batch: User[] = [];
  const leavers: Leaver[] = [];
  for (const user of gone.slice(0, MOST_A_RUN)) {
    if (batch.length > 0 && services.deadline - Date.now() < ROOM_MS) break;
    leavers.push(...(await confirmed(services, user, presenceOf(user)?.slackId ?? '')));
    batch.push(user);
  }

  await observe(services, Leavers, readAt, (now) => {
    const told = now?.told.filter((each) => !settled.has(each)) ?? [];
    const fresh = leavers.filter(({ user }) => !told.includes(digestOf(user)));
    const state = {
      // A round that began with an earlier census has passed over some users, and is followed by another.
      ...(last?.after ? { censusAt: last.censusAt, accounts: last.accounts } : { censusAt: census.at, accounts }),
      after: gone.length > batch.length ? batch.at(-1)?.id : undefined,
      told: [...told, ...fresh.map(({ user }) => digestOf(user))].slice(-MOST_REMEMBERED),
    };
    return { state, news: fresh.length > 0 ? [alertOf(services, fresh, gone.length - batch.length)] : [] };
  });
}

/** A census may be hours old, and a page of it may have been short, so Slack is asked again about each person. */
async function confirmed(services: Services, user: User, slackId: string): Promise<Leaver[]> {
  const { astra, slack } = services;
  if (!(await slack.member(slackId))?.deleted || (await slackAccountOf(services, user))) return [];
  const account = await readAccount(astra, user).catch(ignoring((error) => error instanceof Refusal));
  const role = account ? (account.access?.role ?? 'no role') : 'role unknown';
  return [{ user, role, hasToken: sameText(user.email, await astra.tokenUserEmail()) }];
}

function alertOf({ config }: Services, leavers: Leaver[], more: number): Message {
  const lines = leavers.map(
    ({ user, role, hasToken }): Line => [
      '🔴 ',
      { bold: clip(user.email, 100) },
      ` (${role}) is deactivated in Slack, and still enabled in Astra.`,
      hasToken ? " This app uses their token: first put another owner's in the Astra secret." : '',
    ],
  );
  const disable = leavers
    .filter(({ hasToken }) => !hasToken)
    .map(({ user }) => ({ label: `Disable ${user.email}`, command: disableLeaver(user) }));
  const links: Link[] = [
    ...(isEnabled(config.POLICY, 'user disable') ? disable : []),
    ...(isEnabled(config.POLICY, 'access review') ? [{ label: 'Review access', command: 'access review' }] : []),
  ];
  return message(`${count(leavers.length, 'Astra user')} deactivated in Slack`, [
    paragraph(...lines, `Nothing was changed in Astra.${more > 0 ? ` Up to ${more} more will follow.` : ''}`),
    ...actions(linkButtons(links)),
  ]);
}
