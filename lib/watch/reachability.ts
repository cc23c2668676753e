import * as z from 'zod';
import type { Services } from '../services.ts';
import { say } from '../slack/message.ts';
import { observe, subject } from './observe.ts';
import { HOLD_MS } from './troubles.ts';

/** `since` is when Astra began to differ from what the channel last heard. */
export const Reach = subject('reachability', z.object({ announcedDown: z.boolean(), since: z.number().optional() }));

/** `failure` is why none of a run's reads of Astra succeeded, if none did. */
export function watchReachability(services: Services, readAt: number, failure: string | undefined): Promise<void> {
  return observe(services, Reach, readAt, (last) => {
    const { announcedDown = false, since = Date.now() } = last ?? {};
    const isDown = failure !== undefined;
    if (isDown === announcedDown) return { state: { announcedDown } };
    if (Date.now() - since < HOLD_MS) return { state: { announcedDown, since } };
    const news = isDown
      ? say(['🔴 ', { bold: 'The app has been unable to use Astra for five minutes.' }, ` ${failure}`])
      : say(['🟢 ', { bold: 'Astra is reachable again' }, ', and has been for five minutes.']);
    return { state: { announcedDown: isDown }, news: [news] };
  });
}
