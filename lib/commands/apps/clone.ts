import * as z from 'zod';
import { findApp, namespacesOf } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { listAllCopies } from '../../astra/copies.ts';
import type { Cluster } from '../../astra/resources.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { text } from '../../requests/forms/fields.ts';
import { creates, LONG_WORK_MS } from '../../requests/step.ts';
import { firstFew } from '../../words.ts';
import { ClusterTarget, clusterField, findCluster, readCluster } from '../clusters/target.ts';
import { awaitsApp } from './app-steps.ts';
import {
  CopyTarget,
  copyInWords,
  copyTargetOf,
  doubtWarning,
  requireRestorable,
  selectCopy,
  sourceField,
} from './copy-fields.ts';
import { KubernetesName } from './names.ts';
import { cautionsFor, requireLicence, requireReady } from './readiness.ts';
import { AppTarget, appField, appLock, copyLock, namespaceLock, reachOf, readApp, targetOf } from './target.ts';
import { requireVacant } from './vacancy.ts';

export const appClone = defineChange({
  name: 'app clone',
  title: 'Clone an app',
  summary: 'Make a second app in new namespaces, from the running app or from a backup or snapshot',
  example: 'shop cluster=prod-east namespace=shop-test',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  byNamespace: 'ask',
  fields: z.object({
    app: appField(),
    from: sourceField('From', 'The running app, if this is empty.').optional(),
    cluster: clusterField('managed cluster', ({ managedState }) => managedState === 'managed'),
    namespace: text('New namespace', KubernetesName, {
      hint: 'For an app with several, this goes before each of their names.',
    }),
    name: text('Name of the clone', KubernetesName, { hint: "The new namespace's name, if this is empty." }).optional(),
  }),
  schema: z.object({
    app: AppTarget,
    from: CopyTarget.optional(),
    cluster: ClusterTarget,
    name: z.string(),
    mapping: z.array(z.object({ source: z.string(), destination: z.string() })),
    cautions: z.array(z.string()),
  }),
  async plan(input, { astra, services }) {
    const [app, cluster] = await Promise.all([findApp(astra, input.app), findCluster(astra, input.cluster)]);
    const from = input.from ? selectCopy(await listAllCopies(astra, app.id), input.from, 'copy', app) : undefined;
    const sources = namespacesOf(app);
    const mapping = sources.map((source) => ({
      source,
      destination: sources.length > 1 ? `${input.namespace}-${source}` : input.namespace,
    }));
    const long = mapping.find(({ destination }) => destination.length > 63);
    if (long)
      throw new Refusal(
        `${long.destination} is longer than the 63 characters that a namespace may have. Use a shorter prefix.`,
      );
    if (!app.clusterID || sources.length === 0)
      throw new Refusal(`Astra does not say where ${app.name} is, so it cannot be cloned.`);
    const [cautions, crossing] = await Promise.all([
      cautionsFor(services.astra, app, 'clone'),
      cluster.id === app.clusterID ? [] : crossingCautions(astra, app.clusterID, cluster, from?.kind),
    ]);
    return {
      app: targetOf(app),
      from: from && copyTargetOf(from),
      cluster: ClusterTarget.parse(cluster),
      name: input.name ?? input.namespace,
      mapping,
      cautions: [...cautions, ...crossing],
    };
  },
  async check({ app, from, cluster, name, mapping }, { astra, services }) {
    const now = await readApp(astra, app);
    if (!from) requireReady(now, 'cloned as it runs');
    const [there] = await Promise.all([
      readCluster(astra, cluster),
      from && requireRestorable(astra, app, from),
      requireLicence(services.astra),
    ]);
    if (there.managedState !== 'managed' || there.state !== 'running' || there.restoreTargetSupported === 'false')
      throw new Refusal(`${cluster.name} cannot take a clone: it must be running, managed and fit to restore to.`);
    await requireVacant(astra, cluster, destinationsOf(mapping), 'clone');
    if ((await astra.list('apps')).some((other) => other.clusterID === cluster.id && other.name === name))
      throw new Refusal(`${cluster.name} already has an app named ${name}. Choose another name.`);
  },
  describe: ({ app, from, cluster, name, mapping, cautions }) => ({
    title: `Clone ${app.name} as ${name}`,
    target: app.name,
    facts: [
      ['From', from ? copyInWords(from) : 'the running app'],
      ['Cluster', app.clusterId === cluster.id ? cluster.name : `${app.cluster} → ${cluster.name}`],
      ['Namespaces', mapping.map(({ source, destination }) => `${source} → ${destination}`).join(', ')],
    ],
    warnings: [doubtWarning(from), ...cautions],
    locks: [
      appLock(app, 'clone'),
      from ? copyLock(from.id) : appLock(app, 'snapshot'),
      `app-name:${cluster.id}/${name}`,
      ...destinationsOf(mapping).map((each) => namespaceLock(cluster.id, each)),
    ],
    reach: reachOf(app),
    afterwards: 'Someone whose role is limited to certain namespaces sees the clone only once it covers the new ones.',
  }),
  steps({ app, from, cluster, name, mapping }) {
    const destinations = destinationsOf(mapping);
    const start = creates('apps', {
      title: `Start the clone ${name} on ${cluster.name}`,
      as: 'app',
      // Astra cannot delete the namespaces that it makes.
      irreversible: true,
      body: () => ({
        name,
        clusterID: cluster.id,
        sourceClusterID: app.clusterId,
        namespaceMapping: mapping,
        ...(from ? { [from.kind === 'backup' ? 'backupID' : 'snapshotID']: from.id } : { sourceAppID: app.id }),
      }),
      readsAs: { namespaceScopedResources: destinations },
      matches: (made) => made.name === name && (made.clusterID || cluster.id) === cluster.id,
    });
    return [
      {
        ...start,
        // The check sees only what the requester may, or they could try names to learn which namespaces exist.
        act: (run) => requireVacant(run.astra, cluster, destinations, 'clone').then(() => start.act(run)),
      },
      awaitsApp(name, {
        title: 'Wait until it is ready',
        patienceMs: LONG_WORK_MS,
        mend: `Unmanage the app ${name} if it is of no use, and delete ${firstFew(destinations)} on ${cluster.name}.`,
      }),
    ];
  },
});

function destinationsOf(mapping: { destination: string }[]): string[] {
  return mapping.map(({ destination }) => destination);
}

async function crossingCautions(
  astra: AstraReader,
  sourceId: string,
  to: Cluster,
  from: string | undefined,
): Promise<string[]> {
  const [source, clouds] = await Promise.all([astra.get('clusters', sourceId), astra.list('clouds')]);
  const lacking = clouds.filter(
    ({ id, defaultBucketID }) => [source?.cloudID, to.cloudID].includes(id) && !defaultBucketID,
  );
  return [
    lacking.length > 0 &&
      `A clone to another cluster needs a default bucket in both clouds, and ${firstFew(lacking.map(({ name }) => name))} shows none.`,
    source?.clusterType === 'openshift' &&
      to.clusterType === 'openshift' &&
      source.clusterVersion !== to.clusterVersion &&
      'The two clusters run different OpenShift versions, which a clone needs to match.',
    from === 'snapshot' &&
      "A snapshot stays on its own cluster's storage, so Astra may refuse. A backup is the safer source.",
  ].flatMap((caution) => caution || []);
}
