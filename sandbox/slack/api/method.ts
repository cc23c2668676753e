import * as z from 'zod';
import { type Arguments, read } from '../arguments.ts';
import type { Rate } from '../rate-limits.ts';
import { SlackError } from '../slack-error.ts';
import type { Workspace } from '../workspace.ts';

export type Method = {
  /** The bot scopes that every call needs. */
  scopes: string[];
  rate: Rate;
  /** The rate applies to each channel rather than to the workspace. */
  perChannel?: boolean;
  run(workspace: Workspace, args: Arguments): object;
};

export const perMinute = (calls: number): Rate => ({ perMinute: calls, burst: calls });

export function requireScope({ scopes }: Workspace, needed: string): void {
  if (!scopes.has(needed)) throw new SlackError('missing_scope', [needed], { needed, provided: [...scopes].join(',') });
}

export function pageOf<Item>(items: Item[], args: Arguments): { members: Item[]; response_metadata: object } {
  const { cursor, limit } = read(args, {
    cursor: z.string().default(''),
    limit: z.coerce.number().min(0).default(100),
  });
  const start = Number(Buffer.from(cursor, 'base64').toString());
  if (!Number.isInteger(start)) throw new SlackError('invalid_cursor');
  const end = start + Math.min(limit || 100, 1000);
  const next_cursor = end < items.length ? Buffer.from(String(end)).toString('base64') : '';
  return { members: items.slice(start, end), response_metadata: { next_cursor } };
}
