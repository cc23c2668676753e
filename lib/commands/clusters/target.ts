import * as z from 'zod';
import type { AstraReader } from '../../astra/client.ts';
import { listClusters, selectCluster } from '../../astra/clusters.ts';
import type { Cluster } from '../../astra/resources.ts';
import { Refusal } from '../../refusal.ts';
import { picker } from '../../requests/forms/fields.ts';
import type { Link } from '../../slack/report.ts';
import { fold } from '../../words.ts';

export const ClusterTarget = z.object({ id: z.string(), name: z.string(), cloud: z.string() });
export type ClusterTarget = z.infer<typeof ClusterTarget>;

export function clusterLock(name: string): string {
  return `cluster:${fold(name)}`;
}

export function clusterField(noun: string, only: (cluster: Cluster) => boolean): z.ZodType<string> {
  return picker('Cluster', {
    noun,
    choices: async ({ astra }) =>
      (await listClusters(astra, () => {}))
        .filter(only)
        .map(({ id, name, cloud }) => ({ label: `${name} (${cloud})`, value: id })),
  });
}

export async function findCluster(astra: AstraReader, typed: string): Promise<ClusterTarget & Cluster> {
  return selectCluster(await listClusters(astra, () => {}), typed);
}

export async function readCluster(
  astra: AstraReader,
  { id, name }: Pick<ClusterTarget, 'id' | 'name'>,
): Promise<Cluster> {
  const cluster = await astra.get('clusters', id);
  if (!cluster) throw new Refusal(`The cluster ${name} is no longer in Astra.`);
  return cluster;
}

export function isManaged({ managedState }: Cluster): boolean {
  return managedState === 'managed' || managedState === 'managing';
}

export function requireUnused({ name, inUse }: Cluster): void {
  if (inUse)
    throw new Refusal(
      `${name} is in use: Astra manages applications on it. Unmanage those applications in Astra first, then ask again.`,
    );
}

/** The change that fits a cluster's state, if one does. */
export function actionFor(cluster: Cluster): Link | undefined {
  const { id, name, state, managedState, inUse } = cluster;
  const link = (verb: string): Link => ({
    label: `${verb} ${name}`,
    command: `cluster ${verb.toLowerCase()} cluster=${id}`,
  });
  if (inUse) return undefined;
  if (managedState === 'managed') return link('Unmanage');
  if (managedState === 'unmanaged' && state === 'running') return link('Manage');
  return managedState === 'ineligible' || state === 'failed' || state === 'removed' ? link('Remove') : undefined;
}
