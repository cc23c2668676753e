import { isConstrained } from '../../access/roles.ts';
import { ago } from '../../amounts.ts';
import type { App } from '../../astra/app-resources.ts';
import { namespacesOf, qualifiedName } from '../../astra/apps.ts';
import { orNote } from '../../astra/clusters.ts';
import type { Namespace } from '../../astra/resources.ts';
import type { Link } from '../../slack/report.ts';
import { formatTime, SECOND } from '../../time.ts';
import { count } from '../../words.ts';
import { defineList } from '../query.ts';
import { assess, summaryOf } from './assess-apps.ts';
import { type Cover, conditionOf, lagOf } from './gaps.ts';

const EFFORT = { apps: 100, forMs: 15 * SECOND, reusedMs: 0 };

export const coverage = defineList<Cover & { bare: number | undefined }>({
  name: 'coverage',
  summary: 'Which apps could not be recovered, worst first',
  example: 'status!=covered',
  role: 'viewer',
  noun: 'app',
  order: 'fetched',
  async fetch({ astra, services, person, note, introduce }) {
    const [{ apps, covers }, namespaces] = await Promise.all([
      assess(astra, services, note, EFFORT),
      orNote(astra.list('namespaces'), 'The namespaces', note),
    ]);
    const bare = countBare(namespaces, apps);
    const inNoApp = `${count(bare, 'namespace')} in no app${isConstrained(person) ? ' that you may see' : ''}`;
    introduce([summaryOf(covers), ...(namespaces.length > 0 ? [inNoApp] : [])].join(' · '));
    return covers.map((cover) => ({ ...cover, bare: namespaces.length > 0 ? bare : undefined }));
  },
  columns: {
    app: ({ app }) => app.name,
    cluster: ({ app }) => app.clusterName,
    status: ({ gaps }) => gaps[0] ?? 'covered',
    also: ({ gaps }) => gaps.slice(1).join(', '),
    soundBackup: ({ protection }) => (protection?.soundAt ? ago(protection.soundAt) : ''),
  },
  more: {
    namespaces: ({ app }) => namespacesOf(app).join(', '),
    soundBackupTaken: ({ protection }) => (protection?.soundAt ? formatTime(protection.soundAt) : ''),
    backups: ({ protection }) => protection?.completed ?? '',
    lastTransfer: lagOf,
    checked: ({ protection }) => (protection ? formatTime(protection.readAt) : ''),
    id: ({ app }) => app.id,
    // An export has only rows, so each repeats the total.
    namespacesInNoApp: ({ bare }) => bare ?? '',
  },
  condition: conditionOf,
  open: ({ app }) => ({ label: qualifiedName(app), command: `app ${app.id}` }),
  offer: remedyFor,
});

/** Kubernetes' own namespaces are not expected to be in an app. */
function countBare(namespaces: Namespace[], apps: App[]): number {
  const taken = new Set(apps.flatMap((app) => namespacesOf(app).map((name) => `${app.clusterID}/${name}`)));
  // An app that does not name its cluster may be on any.
  const isTaken = ({ clusterID, name }: Namespace): boolean =>
    taken.has(`${clusterID}/${name}`) || taken.has(`/${name}`);
  return namespaces.filter((each) => !each.systemType && !isTaken(each)).length;
}

function remedyFor({ app, protection, gaps }: Cover): Link | undefined {
  if (!protection || app.state !== 'ready' || gaps.every((gap) => gap.startsWith('replication'))) return undefined;
  return protection.cadences.length === 0
    ? { label: `Add a schedule to ${qualifiedName(app)}`, command: `schedule add ${app.id}` }
    : { label: `Back up ${qualifiedName(app)}`, command: `backup create ${app.id}` };
}
