import { type AuditEntry, OUTCOMES, readAudit } from '../../audit/trail.ts';
import type { Condition } from '../../condition.ts';
import { Refusal } from '../../refusal.ts';
import type { Batch, Row } from '../../slack/report.ts';
import { formatTime, parseDuration } from '../../time.ts';
import { fold, sameText } from '../../words.ts';
import type { Query, QueryContext } from '../query.ts';

const CONDITIONS: Partial<Record<AuditEntry['outcome'], Condition>> = {
  'needs-attention': 'bad',
  'rolled-back': 'warn',
  refused: 'warn',
  requested: 'busy',
  approved: 'busy',
  succeeded: 'good',
};

const SHOWN = ['time', 'person', 'command', 'outcome', 'what', 'detail'];
const FIELDS = [...SHOWN, 'request', 'slackUser', 'timestamp'];

/** The trail only grows, so it is a list that is read in batches. */
export const audit: Query = {
  kind: 'query',
  name: 'audit',
  summary: 'Who asked for what, who agreed, and how it ended',
  example: 'person=ana@example.com since=7d',
  role: 'admin',
  unconstrained: true,
  fields: FIELDS,
  options: {
    person: 'an email or an @mention',
    command: 'a command, or its first word',
    outcome: OUTCOMES.join(', '),
    since: 'a date such as 2024-02-12, or a duration such as 36h or 7d. Without it, the whole trail',
    before: 'a date, a time in UTC or a duration. Only older entries are read',
  },
  async answer({ services, options: { person, command, outcome, since, before } }: QueryContext) {
    const wanted = outcome && OUTCOMES.find((each) => sameText(each, outcome.replace(' ', '-')));
    if (outcome && !wanted) throw new Refusal(`outcome= takes one of ${OUTCOMES.join(', ')}.`);
    const [from, to] = [since ? timeOf('since', since) : 0, before ? timeOf('before', before) : undefined];
    const spaced = (name: string): string => `${fold(name).replaceAll('-', ' ')} `;
    const isWanted = (entry: AuditEntry): boolean =>
      (!person || sameText(entry.email ?? '', person) || sameText(entry.slackId, person)) &&
      (!command || spaced(entry.command).startsWith(spaced(command))) &&
      (!wanted || entry.outcome === wanted);

    async function* batches(): AsyncGenerator<Batch> {
      for await (const stretch of readAudit(services.table, from, to)) {
        const rest = stretch.before === undefined ? undefined : `before=${new Date(stretch.before).toISOString()}`;
        yield { rows: stretch.entries.filter(isWanted).map(rowOf), rest };
      }
    }
    return { title: 'Audit trail', list: { noun: 'entry', fields: FIELDS, shown: SHOWN, rows: [], batches } };
  },
};

function rowOf({ at, email, slackId, command, outcome, title, detail, requestId }: AuditEntry): Row {
  return {
    cells: {
      time: formatTime(at),
      person: email ?? slackId,
      command,
      outcome,
      what: title,
      detail,
      request: requestId ?? '',
      slackUser: slackId,
      timestamp: new Date(at).toISOString(),
    },
    condition: CONDITIONS[outcome] ?? 'idle',
  };
}

function timeOf(option: string, text: string): number {
  const span = parseDuration(text);
  // A time without a zone is UTC, as in the trail's export.
  const date = /^\d{4}-\d\d-\d\d/.test(text)
    ? Date.parse(text.replace(/[ T](\d\d:\d\d(:\d\d)?)( UTC)?$/i, 'T$1Z'))
    : Number.NaN;
  const time = span === undefined ? date : Math.max(0, Date.now() - span);
  if (Number.isNaN(time))
    throw new Refusal(`${option}= takes a date such as 2024-02-12, or a duration such as 36h or 7d.`);
  return time;
}
