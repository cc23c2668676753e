import { describeConstraints } from '../../access/constraints.ts';
import { Denied, identify, type Person } from '../../access/identify.ts';
import { joinOffer } from '../../access/newcomers.ts';
import { readerFor } from '../../access/visibility.ts';
import type { AstraReader } from '../../astra/client.ts';
import { details } from '../../slack/details.ts';
import type { Report } from '../../slack/report.ts';
import { formatDuration } from '../../time.ts';
import { firstFew, withArticle } from '../../words.ts';
import { defineQuery } from '../query.ts';

export const whoami = defineQuery({
  name: 'whoami',
  summary: 'Your Astra role and why, or how to get one',
  role: 'anyone',
  async answer({ services, slackId }) {
    try {
      const person = await identify(services, slackId);
      return await identityReport(readerFor(services.astra, person), person);
    } catch (error) {
      if (!(error instanceof Denied)) throw error;
      return {
        title: 'You have no role in Astra',
        sections: [{ lines: [error.message] }],
        data: [{ role: '', why: error.message }],
        links: joinOffer(error, services.config.POLICY),
      };
    }
  },
});

export async function identityReport(astra: AstraReader, person: Person): Promise<Report> {
  const { borrowedUntil, withheld, standing } = person;
  const loan = withheld
    ? `overdue. Astra still has you as ${withheld}, which this app does not honour until that is taken back or settled.`
    : borrowedUntil &&
      `${formatDuration(borrowedUntil - Date.now())} left. Your own role is ${standing?.role ?? 'none'}.`;
  return {
    title: `You are ${withArticle(person.role)} in Astra`,
    sections: withheld ? [{ lines: ['An approved `/astra user role` settles it.'] }] : [],
    ...details({
      astraUser: person.email,
      matchedBy: person.linked ? 'a stored link' : 'your Slack email',
      role: person.role,
      from: person.borrowedUntil ? 'a time-boxed grant' : firstFew(person.sources),
      borrowed: loan || '',
      namespaces: await describeConstraints(astra, person.constraints),
    }),
  };
}
