import * as z from 'zod';
import type { Kind } from '../aws/items.ts';

export const WATCHER = 'watcher';

/** When the watcher last ran, for `doctor`. */
export const Heartbeats: Kind<{ at: number }> = { name: 'heartbeat', schema: z.object({ at: z.number() }) };
