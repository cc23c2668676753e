import { describeConstraints } from '../../access/constraints.ts';
import { Denied, identify } from '../../access/identify.ts';
import { readerFor } from '../../access/visibility.ts';
import { formatDuration } from '../../time.ts';
import { firstFew, withArticle } from '../../words.ts';
import { details } from '../details.ts';
import { defineQuery } from '../query.ts';

export const whoami = defineQuery({
  name: 'whoami',
  summary: 'Your Astra role and why, or how to get one',
  role: 'anyone',
  async answer({ services, slackId }) {
    const person = await identify(services, slackId).catch((error) =>
      error instanceof Denied ? error : Promise.reject(error),
    );
    if (person instanceof Denied) {
      return {
        title: 'You have no role in Astra',
        sections: [{ lines: [person.message] }],
        data: [{ role: '', why: person.message }],
      };
    }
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
        namespaces: await describeConstraints(readerFor(services.astra, person), person.constraints),
      }),
    };
  },
});
