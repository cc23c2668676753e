import type { Table } from '../aws/table.ts';
import { forgetIdentity } from './authorize.ts';
import { indexLinks } from './link-index.ts';
import { type Link, LinkedAccounts, Links } from './links.ts';

export async function storeLink(table: Table, slackId: string, link: Link): Promise<void> {
  if (link.user)
    await table.update(LinkedAccounts, link.user.id, (ids = []) => (ids.includes(slackId) ? ids : [...ids, slackId]));
  if (link.user) await indexLinks(table, [slackId]);
  await table.put(Links, slackId, link);
  await forgetIdentity({ table }, slackId);
}
