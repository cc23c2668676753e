import * as z from 'zod';
import type { Kind } from '../aws/items.ts';
import { getList, listKind, putList } from '../aws/lists.ts';
import type { Table } from '../aws/table.ts';
import { idFrom } from '../jobs.ts';
import type { Services } from '../services.ts';
import type { Member } from '../slack/client.ts';
import { isSlackError } from '../slack/errors.ts';
import { DAY, SECOND } from '../time.ts';
import { fold } from '../words.ts';
import { indexLinks, LINK_INDEX, LinkIndexes, linksOf } from './link-index.ts';
import { type Workspace, whyNotMember } from './workspace.ts';

/**
 * Slack finds no deactivated account by email, and lists accounts at 20 pages a minute. So the app keeps a census of
 * the workspace, which several runs may take between them. Only a whole one is ever used.
 */

const PAGE_SIZE = 500;
const KEPT_MS = 7 * DAY;
/** Enough for one more page, and for the work that follows. */
const ROOM_MS = 30 * SECOND;

const Standing = z.enum(['active', 'unconfirmed', 'guest', 'deactivated']);
export type Standing = z.infer<typeof Standing>;

/** The email is in lower case, or empty if Slack gives none. */
export type Counted = [slackId: string, email: string, standing: Standing];

/** By a digest of their rows: the accounts that one run read. */
export const CensusParts = listKind<Counted>('census-part', z.tuple([z.string(), z.string(), Standing]));

/** `at` is when its first page was read. */
const Pass = z.object({ at: z.number(), parts: z.array(z.string()), pages: z.number() });
export type Pass = z.infer<typeof Pass>;

const Census = z.object({ whole: Pass.optional(), partial: Pass.extend({ cursor: z.string() }).optional() });
export type Census = z.infer<typeof Census>;

const CENSUS = 'slack';
export const Censuses: Kind<Census> = { name: 'census', schema: Census };

export async function readCensus(table: Table): Promise<Census> {
  return (await table.get(Censuses, CENSUS)) ?? {};
}

/** Nothing, if any part is missing. */
export async function accountsIn(table: Table, { parts }: Pass): Promise<Counted[] | undefined> {
  const lists = await Promise.all(parts.map((part) => getList(table, CensusParts, [part, 'accounts'])));
  return lists.includes(undefined) ? undefined : lists.flatMap((list) => list ?? []);
}

/** Reads on from where `from` stands, or begins a new census. What it has read is kept even if Slack then fails. */
export async function advanceCensus(services: Services, from: Census, mostPages: number): Promise<Census> {
  const { table, slack, config } = services;
  const { at = Date.now(), parts = [], pages = 0 } = from.partial ?? {};
  const mustSeekLinks = !(await table.get(LinkIndexes, LINK_INDEX))?.isWhole;
  const read: Counted[][] = [];
  let cursor = from.partial?.cursor;
  let failure: unknown;
  try {
    do {
      const { members, next } = await slack.members(PAGE_SIZE, cursor);
      const accounts = members.flatMap((member) => counted(member, config));
      const ids = accounts.map(([slackId]) => slackId);
      if (mustSeekLinks) await indexLinks(table, [...(await linksOf(table, ids)).keys()], !next);
      read.push(accounts);
      cursor = next;
    } while (cursor && read.length < mostPages && services.deadline - Date.now() > ROOM_MS);
  } catch (error) {
    // A cursor does not last, so after a long outage the census begins again.
    if (isSlackError(error, 'invalid_cursor')) await replace(table, from, { whole: from.whole });
    if (read.length === 0 || isSlackError(error, 'invalid_cursor')) throw error;
    failure = error;
  }

  const rows = await withFormerEmails(table, from.whole, read.flat());
  const part = idFrom(JSON.stringify(rows));
  await putList(table, CensusParts, [part, 'accounts'], rows, Date.now() + KEPT_MS);
  const pass = { at, parts: [...parts, part], pages: pages + read.length };
  const census = await replace(
    table,
    from,
    cursor ? { whole: from.whole, partial: { ...pass, cursor } } : { whole: pass },
  );
  if (failure) throw failure;
  return census;
}

/** Of two runs that read on from one place, only the first counts. */
function replace(table: Table, from: Census, to: Census): Promise<Census> {
  const placeOf = ({ whole, partial }: Census): string => `${whole?.at} ${partial?.at} ${partial?.pages}`;
  return table.update(Censuses, CENSUS, (now = {}) => (placeOf(now) === placeOf(from) ? to : now));
}

function counted(member: Member, workspace: Workspace): Counted[] {
  const standing = standingOf(member, workspace);
  return standing ? [[member.id, fold(member.profile?.email ?? ''), standing]] : [];
}

function standingOf(member: Member, workspace: Workspace): Standing | undefined {
  if (member.is_bot || member.is_stranger) return undefined;
  // On Enterprise Grid a deactivated account may belong to no workspace any more.
  if (member.deleted) return 'deactivated';
  const why = whyNotMember(member, workspace);
  if (why) return why === 'a guest' ? 'guest' : undefined;
  return member.is_email_confirmed === false ? 'unconfirmed' : 'active';
}

/** The email of a deactivated account may be wiped, or changed to free it. The one that it had says who left. */
async function withFormerEmails(table: Table, last: Pass | undefined, rows: Counted[]): Promise<Counted[]> {
  if (!last || !rows.some(([, , standing]) => standing === 'deactivated')) return rows;
  const former = new Map((await accountsIn(table, last))?.map(([slackId, email]) => [slackId, email]));
  return rows.map(([slackId, email, standing]) => [
    slackId,
    (standing === 'deactivated' && former.get(slackId)) || email,
    standing,
  ]);
}
