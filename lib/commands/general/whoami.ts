import { describeConstraints } from '../../access/constraints.ts';
import { Denied, identify, type Person } from '../../access/identify.ts';
import { readerFor } from '../../access/visibility.ts';
import type { AstraReader } from '../../astra/client.ts';
import type { Report } from '../../slack/report.ts';
import { formatDuration } from '../../time.ts';
import { firstFew, withArticle } from '../../words.ts';
import { details } from '../details.ts';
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
      };
    }
  },
});

export async function identityReport(astra: AstraReader, person: Person): Promise<Report> {
  const left = (person.borrowedUntil ?? 0) - Date.now();
  const loan = left > 0 ? `${formatDuration(left)} left` : 'overdue, until an approved `/astra user role` settles it';
  return {
    title: `You are ${withArticle(person.role)} in Astra`,
    ...details({
      astraUser: person.email,
      matchedBy: person.linked ? 'a stored link' : 'your Slack email',
      role: person.role,
      from: person.borrowedUntil ? 'a time-boxed grant' : firstFew(person.sources),
      borrowed: person.borrowedUntil ? `${loan}. Your own role is ${person.standing?.role ?? 'none'}.` : '',
      namespaces: await describeConstraints(astra, person.constraints),
    }),
  };
}
