import { ago } from '../amounts.ts';
import type { Table } from '../aws/table.ts';
import { formatDuration, MINUTE } from '../time.ts';
import { Heartbeats, WATCHER } from '../watch/heartbeat.ts';
import { bad, causeOf, type Finding, good, skipped } from './finding.ts';

export const TABLE = 'Table';
const WATCHER_CHECK = 'Watcher';
const OVERDUE_MS = 5 * MINUTE;

/** The table, and the watcher's last run as the table records it. */
export async function checkTable(table: Table, name: string): Promise<Finding[]> {
  let heartbeat: { at: number } | undefined;
  try {
    heartbeat = await table.get(Heartbeats, WATCHER);
  } catch (error) {
    return [unreadable(name, causeOf(error)), ...skipped([WATCHER_CHECK], 'the table cannot be read')];
  }
  const index = await table.due(Heartbeats).then(
    () => good(TABLE, `${name} and its index can be read.`),
    (error) =>
      bad(
        TABLE,
        `The index gsi1 of ${name} could not be read (${causeOf(error)}).`,
        'Check that the table has gsi1, on gsi1pk and gsi1sk with all attributes, and that dynamodb:Query is allowed on it.',
      ),
  );
  return [index, watcherFinding(heartbeat?.at)];
}

export function isRecentRun(at: number | undefined): boolean {
  return at !== undefined && Date.now() - at <= OVERDUE_MS;
}

function unreadable(name: string, cause: string): Finding {
  if (cause === 'ResourceNotFoundException')
    return bad(TABLE, `${name} does not exist.`, 'Correct TABLE_NAME and the region, or restore it from a backup.');
  const fix = 'Check the route to DynamoDB, that its keys are pk and sk, and that dynamodb:GetItem is allowed on it.';
  return bad(TABLE, `${name} could not be read (${cause}).`, fix);
}

function watcherFinding(at: number | undefined): Finding {
  const fix =
    "Check that its EventBridge rule is enabled, and read the watcher's log. Until it runs there are no alerts, and time-boxed roles are not taken back.";
  if (at === undefined) return bad(WATCHER_CHECK, 'It has never run.', `A new stack needs a minute. ${fix}`);
  return isRecentRun(at)
    ? good(WATCHER_CHECK, `It last ran ${ago(at)}.`)
    : bad(WATCHER_CHECK, `It last ran ${formatDuration(Date.now() - at)} ago, and should run every minute.`, fix);
}
