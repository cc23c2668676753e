import * as z from 'zod';
import { listClusters } from '../../astra/clusters.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { checkbox, line, text } from '../../requests/forms/fields.ts';
import { creates, NotYet, PATIENCE_MS, type Step } from '../../requests/step.ts';
import { clip, sameText } from '../../words.ts';
import { storesCredential } from '../security/credential-steps.ts';
import { contextInWords, kubeconfigFields, loadKubeconfig, requireOneKubeconfig } from './kubeconfig-fields.ts';
import { manageSteps, reasonsOf } from './manage-steps.ts';
import { pathDigestOf, serverLabel } from './same-cluster.ts';
import { clusterLock, readCluster } from './target.ts';

const ClusterName = line(63);

export const clusterAdd = defineChange({
  name: 'cluster add',
  title: 'Add a cluster',
  summary: 'Add a Kubernetes cluster from its kubeconfig',
  example: 'name=prod-west manage=yes',
  mayAsk: 'member',
  needs: 'member',
  approvals: 0,
  fields: z
    .object({
      ...kubeconfigFields(),
      name: text('Name in Astra', ClusterName, {
        hint: "The cluster's name in the kubeconfig, if this is empty.",
      }).optional(),
      manage: checkbox('Manage it, so that its applications can be protected', { initial: 'yes' }),
    })
    .superRefine(requireOneKubeconfig),
  schema: z.object({
    name: z.string(),
    cloudId: z.string(),
    context: z.string(),
    server: z.string(),
    pathDigest: z.string().optional(),
    source: z.string(),
    otherContexts: z.number(),
    renamedFrom: z.string().optional(),
    manage: z.boolean(),
  }),
  async plan(input, planning) {
    const { astra, keep } = planning;
    const { json, context, cluster, server, path, otherContexts, source } = await loadKubeconfig(
      input,
      planning,
      input.name,
    );
    const name = ClusterName.safeParse(input.name ?? cluster).data;
    if (!name)
      throw new Refusal(
        "The cluster's name in the kubeconfig is not one line of at most 63 characters, as Astra needs. Give it one in the name field.",
      );
    const cloud = (await astra.list('clouds')).find(({ cloudType }) => cloudType === 'private');
    if (!cloud)
      throw new Refusal(
        "Astra has no private cloud, which is the only kind that takes a cluster from a kubeconfig. Add one in Astra's own interface.",
      );
    keep('kubeconfig', json);
    return {
      name,
      cloudId: cloud.id,
      context: clip(context, 500),
      server,
      pathDigest: pathDigestOf({ path }),
      otherContexts,
      ...(input.name && input.name !== cluster && { renamedFrom: clip(cluster, 200) }),
      manage: input.manage,
      source,
    };
  },
  async check({ name }, { astra }) {
    const taken = (await listClusters(astra, () => {})).some((cluster) => sameText(cluster.name, name));
    if (taken)
      throw new Refusal(
        `Astra already has a cluster named ${name}, and names must be unique. If this is another cluster, give it its own in the name field.`,
      );
  },
  describe: ({ name, context, server, source, otherContexts, renamedFrom, manage }) => ({
    title: `Add ${manage ? 'and manage ' : ''}the cluster ${name}`,
    target: name,
    facts: [
      ['Server', server],
      ['Context', contextInWords(context, otherContexts)],
      ['Kubeconfig', source],
      ['Renamed in it', renamedFrom ? `${renamedFrom} → ${name}` : ''],
    ],
    locks: [clusterLock(name)],
  }),
  steps: ({ name, cloudId, server, pathDigest, manage }) => [
    storesCredential({
      title: 'Store the kubeconfig as a credential',
      noun: `the credential ${name}-kubeconfig`,
      body: async (run) => ({
        name: `${name}-kubeconfig`,
        keyType: 'kubeconfig',
        valid: 'true',
        keyStore: { base64: await run.secret('kubeconfig') },
        metadata: { labels: [serverLabel(server, pathDigest)] },
      }),
      where: () => ['name', 'eq', `${name}-kubeconfig`],
    }),
    creates('clusters', {
      title: `Add ${name} to the private cloud`,
      as: 'cluster',
      noun: `the cluster ${name}`,
      within: ['clouds', cloudId],
      body: (run) => ({ name, credentialID: run.need('credential') }),
      matches: ({ credentialID }, run) => credentialID === run.need('credential'),
    }),
    awaitsDiscovery(name, manage),
    ...(manage
      ? manageSteps({
          name,
          idOf: (run) => run.need('cluster'),
          skip: ({ made }) => made.slow && 'Not yet: manage it with `/astra cluster manage` once it is running.',
        })
      : []),
  ],
});

function awaitsDiscovery(name: string, toManage: boolean): Step {
  return {
    title: 'Wait for Astra to discover it',
    async act({ astra, need, waitedMs }) {
      const cluster = await readCluster(astra, { id: need('cluster'), name });
      if (cluster.state === 'failed') throw new Refusal(`Astra could not discover ${name}: ${reasonsOf(cluster)}`);
      const ineligible =
        cluster.managedState === 'ineligible'
          ? `${name} is ineligible to be managed: ${reasonsOf(cluster)}`
          : undefined;
      if (ineligible && toManage)
        throw new Refusal(`${ineligible} Fix that and add it again, or add it without managing it.`);
      if (ineligible || (cluster.state === 'running' && cluster.managedState !== 'pending'))
        return { note: ineligible };
      if (waitedMs < PATIENCE_MS) throw new NotYet(`It is ${cluster.state}.`);
      return {
        made: { slow: 'yes' },
        note: `Discovery is slow: ${name} is still ${cluster.state} after ten minutes. It stays in Astra, which goes on trying.`,
      };
    },
  };
}
