import { type Fact, inlines, oneLine } from '../../slack/blocks.ts';
import { formatTime } from '../../time.ts';
import type { Description, Planned } from '../change.ts';
import type { Request } from '../request.ts';

const MOST_LINES_ON_CARD = 10;

/** What a request keeps of its description, for cards. */
export function summaryOf({ description, parts, batch }: Planned, destructive: boolean): Request['summary'] {
  const { title, target, facts, details = [], listing = [], warnings = [], requesterFacts } = description;
  const unlisted = listing.length > MOST_LINES_ON_CARD || listing.join().length > 2000;
  return {
    title: oneLine(title),
    target,
    facts: [...facts, ...details, ...(unlisted ? [] : listing.map((line, index): Fact => [String(index + 1), line]))],
    warnings: warnings.flatMap((each) => each || []),
    destructive,
    parts: batch ? parts.length : undefined,
    unlisted,
    requesterFacts,
  };
}

/** What the summary leaves out. One that was stored without `unlisted` has neither the details nor the listing. */
export function leftOut(
  { summary }: Request,
  { details = [], listing = [] }: Description,
): { details: Fact[]; listing: string[] } {
  return { details: summary.unlisted === undefined ? details : [], listing: summary.unlisted === false ? [] : listing };
}

/** Every value as plain text, for the audit trail. */
export function inWords({ facts, warnings }: Pick<Request['summary'], 'facts' | 'warnings'>): string[] {
  const textOf = (value: Fact[1]): string =>
    inlines(value)
      .map((inline) => {
        if (typeof inline === 'string') return inline;
        return 'time' in inline ? formatTime(inline.time) : Object.values(inline).join();
      })
      .join('');
  return [...facts.flatMap(([label, value]) => (value.length > 0 ? `${label}: ${textOf(value)}.` : [])), ...warnings];
}
