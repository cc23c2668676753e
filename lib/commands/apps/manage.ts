import * as z from 'zod';
import { namespacesOf } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { listClusters, namer } from '../../astra/clusters.ts';
import { listAllCopies } from '../../astra/copies.ts';
import type { Namespace } from '../../astra/resources.ts';
import { selectOne } from '../../astra/select.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { line, multiPicker, text } from '../../requests/forms/fields.ts';
import { creates, removeIfPresent } from '../../requests/step.ts';
import { firstFew } from '../../words.ts';
import { ClusterTarget, clusterField, findCluster, readCluster } from '../clusters/target.ts';
import { awaitsApp } from './app-steps.ts';
import { KubernetesName } from './names.ts';
import { requireLicence } from './readiness.ts';

const TERM = String.raw`(?:!?[\w./-]+|[\w./-]+ ?(?:==?|!=) ?[\w.-]*|[\w./-]+ (?:not)?in ?\([\w., -]+\))`;
const Selector = line(1000).regex(
  new RegExp(`^${TERM}(?: ?, ?${TERM})*$`),
  'Write a Kubernetes label selector, such as app=shop or tier!=cache.',
);

export const appManage = defineChange({
  name: 'app manage',
  title: 'Manage an app',
  summary: 'Define an app from namespaces, so that it can be protected',
  example: 'cluster=prod-east namespaces=shop',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  byNamespace: 'decide',
  fields: z.object({
    cluster: clusterField('managed cluster', ({ managedState }) => managedState === 'managed'),
    namespaces: multiPicker('Namespaces', {
      noun: 'namespace',
      after: 'cluster',
      async choices({ astra, parent }) {
        const [namespaces, clusters] = await Promise.all([
          liveNamespaces(astra, parent),
          listClusters(astra, () => {}),
        ]);
        const clusterName = namer(clusters, ({ name }) => name);
        return namespaces.map(({ id, name, clusterID }) => ({
          label: `${name} (${clusterName(clusterID)})`,
          value: id,
        }));
      },
    }),
    name: text('Name', KubernetesName, { hint: "The first namespace's name, if this is empty." }).optional(),
    labels: text('Only what has these labels', Selector, {
      placeholder: 'app=shop',
      hint: 'Everything in the namespaces, if this is empty.',
    }).optional(),
  }),
  schema: z.object({
    cluster: ClusterTarget,
    namespaces: z.array(z.string()),
    name: z.string(),
    labels: z.string().optional(),
    isShared: z.boolean(),
  }),
  async plan(input, { astra, services }) {
    const cluster = ClusterTarget.parse(await findCluster(astra, input.cluster));
    const [all, apps] = await Promise.all([liveNamespaces(astra, cluster.id), services.astra.list('apps')]);
    const chosen = input.namespaces.map(
      (typed) => selectOne(all, typed, `namespace on ${cluster.name} called`, ({ name }) => name).name,
    );
    const namespaces = [...new Set(chosen)];
    const isShared = apps.some(
      (app) => app.clusterID === cluster.id && namespacesOf(app).some((name) => namespaces.includes(name)),
    );
    return { cluster, namespaces, name: input.name ?? namespaces[0] ?? '', labels: input.labels, isShared };
  },
  async check({ cluster, namespaces, name }, { astra, services }) {
    const [now, live, apps] = await Promise.all([
      readCluster(astra, cluster),
      liveNamespaces(astra, cluster.id),
      astra.list('apps'),
      requireLicence(services.astra),
    ]);
    if (now.managedState !== 'managed')
      throw new Refusal(`${cluster.name} is not managed. Start with \`/astra cluster manage\`.`);
    const gone = namespaces.filter((each) => !live.some((namespace) => namespace.name === each));
    if (gone.length > 0) throw new Refusal(`${cluster.name} no longer has ${firstFew(gone)}.`);
    if (apps.some((app) => app.clusterID === cluster.id && app.name === name))
      throw new Refusal(`${cluster.name} already has an app named ${name}. Choose another name.`);
  },
  describe: ({ cluster, namespaces, name, labels, isShared }) => ({
    title: `Manage the app ${name}`,
    target: name,
    facts: [
      ['Cluster', cluster.name],
      ['Namespaces', namespaces.join(', ')],
      ['Resources', labels ? `those with ${labels}` : 'all'],
    ],
    warnings: [isShared && 'Another app has one of these namespaces too. Restoring either overwrites what they share.'],
    locks: [`app-name:${cluster.id}/${name}`],
    reach: { appIds: [], places: [{ clusterId: cluster.id, names: namespaces }] },
    afterwards: 'Nothing protects it yet.',
    offers: ({ app }, state) =>
      state === 'succeeded'
        ? [
            { label: 'Add a schedule', command: `schedule add ${app}` },
            { label: 'Back up now', command: `backup create ${app}` },
          ]
        : [],
  }),
  steps: ({ cluster, namespaces, name, labels }) => [
    {
      ...creates('apps', {
        title: `Define ${name} on ${cluster.name}`,
        as: 'app',
        noun: `the app ${name}`,
        body: () => ({
          name,
          clusterID: cluster.id,
          namespaceScopedResources: namespaces.map((namespace) => ({
            namespace,
            ...(labels && { labelSelectors: [labels] }),
          })),
        }),
        readsAs: { namespaceScopedResources: namespaces },
        matches: (app) => app.name === name && (app.clusterID || cluster.id) === cluster.id,
      }),
      async undo(run) {
        // Unmanaging destroys an app's copies, and someone may have taken one by now.
        if ((await listAllCopies(run.astra, run.need('app'))).length > 0)
          return { kept: `The app ${name} was kept, because it has snapshots or backups.` };
        return removeIfPresent(run, 'apps', run.need('app'));
      },
    },
    awaitsApp(name, { title: 'Wait until Astra has found its resources' }),
  ],
});

async function liveNamespaces(astra: AstraReader, clusterId: string | undefined): Promise<Namespace[]> {
  const all = await astra.list('namespaces', clusterId ? { within: ['clusters', clusterId] } : {});
  return all.filter(({ namespaceState }) => namespaceState !== 'removed');
}
