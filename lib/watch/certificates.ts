import * as z from 'zod';
import { daysLeft, EXPIRY_WARNING_DAYS } from '../astra/condition.ts';
import type { Services } from '../services.ts';
import type { Line } from '../slack/blocks.ts';
import { clip, count } from '../words.ts';
import { observe, subject } from './observe.ts';
import { digest } from './troubles.ts';

const THRESHOLD_DAYS = [1, 7, EXPIRY_WARNING_DAYS];

/** By id and expiry, so that a renewed certificate starts afresh: the nearest threshold that it has passed. */
export const Expiries = subject('certificates', z.record(z.string(), z.number()));

export async function watchCertificates(services: Services): Promise<void> {
  const readAt = Date.now();
  const certificates = await services.astra.list('certificates');
  await observe(services, Expiries, readAt, (last) => {
    const state = { ...last };
    const lines = certificates.flatMap((certificate): Line[] => {
      const key = `${certificate.id}/${certificate.expiryTimestamp}`;
      const days = daysLeft(certificate);
      const threshold = THRESHOLD_DAYS.find((each) => days <= each);
      if (!threshold || threshold >= (state[key] ?? Infinity)) return [];
      state[key] = threshold;
      const when = `${days > 0 ? `expires within ${count(threshold, 'day')}` : 'has expired'}, on `;
      return [
        [
          `${threshold === 1 ? '🔴' : '🟡'} The certificate `,
          { bold: clip(certificate.cn, 100) },
          ` ${when}`,
          { time: Date.parse(certificate.expiryTimestamp) },
          '.',
        ],
      ];
    });
    return {
      state,
      news: last
        ? digest(
            `${count(lines.length, 'certificate')} near expiry`,
            lines,
            'Add the renewed certificate to Astra before then.',
          )
        : [],
    };
  });
}
