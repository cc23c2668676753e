import pLimit from 'p-limit';
import * as z from 'zod';
import type { Kind } from '../aws/items.ts';
import type { Table } from '../aws/table.ts';
import { Links } from './links.ts';

const READS_AT_ONCE = 16;

const LinkIndex = z.object({ slackIds: z.array(z.string()), isWhole: z.boolean() });

export const LINK_INDEX = 'all';

/**
 * One item: every Slack account that was ever linked. Links may be older than it, so it is whole only once each account
 * of the workspace has been looked up.
 */
export const LinkIndexes: Kind<z.infer<typeof LinkIndex>> = { name: 'link-index', schema: LinkIndex };

export async function indexLinks(table: Table, slackIds: string[], isWhole = false): Promise<void> {
  await table.update(LinkIndexes, LINK_INDEX, (index = { slackIds: [], isWhole: false }) => {
    const next = { slackIds: [...new Set([...index.slackIds, ...slackIds])], isWhole: index.isWhole || isWhole };
    return next.slackIds.length === index.slackIds.length && next.isWhole === index.isWhole ? index : next;
  });
}

/** By Slack id: the Astra user's id, for those of the accounts that are linked now. */
export async function linksOf(table: Table, slackIds: string[]): Promise<Map<string, string>> {
  const links = new Map<string, string>();
  await pLimit(READS_AT_ONCE).map(slackIds, async (slackId) => {
    const user = (await table.get(Links, slackId))?.user;
    if (user) links.set(slackId, user.id);
  });
  return links;
}
