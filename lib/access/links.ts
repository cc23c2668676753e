import * as z from 'zod';
import type { Kind } from '../aws/items.ts';

const Link = z.object({
  /** Absent once the link is removed. */
  user: z.object({ id: z.string(), email: z.string() }).optional(),
  /** The request that last wrote this, or `setup`. */
  by: z.string(),
});
export type Link = z.infer<typeof Link>;

/** By Slack user id: the Astra user that an account stands for, whatever its email. */
export const Links: Kind<Link> = { name: 'link', schema: Link };

/** By Astra user id: the Slack accounts that were ever linked to it. `Links` says which still are. */
export const LinkedAccounts: Kind<string[]> = { name: 'linked', schema: z.array(z.string()) };
