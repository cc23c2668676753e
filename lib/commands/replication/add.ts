import * as z from 'zod';
import { findApp, listApps, namespacesOf, qualifiedName } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { isUsable } from '../../astra/condition.ts';
import { listMirrors } from '../../astra/mirrors.ts';
import type { StorageClass } from '../../astra/resources.ts';
import { selectOne } from '../../astra/select.ts';
import { Refusal } from '../../refusal.ts';
import { defineChange } from '../../requests/change.ts';
import { type Choice, checked, line, type PickerContext, picker, text } from '../../requests/forms/fields.ts';
import { DAY, formatDuration, MINUTE, parseDuration } from '../../time.ts';
import { KubernetesName } from '../apps/names.ts';
import { cautionsFor, requireLicence, requireReady } from '../apps/readiness.ts';
import { appLock, namespaceLock, reachOf, readApp, targetOf } from '../apps/target.ts';
import { requireVacant } from '../apps/vacancy.ts';
import { ClusterTarget, clusterField, findCluster, readCluster } from '../clusters/target.ts';
import { addingSteps, NewReplication } from './add-steps.ts';
import { placeInWords } from './card.ts';

export const replicationAdd = defineChange({
  name: 'replication add',
  title: 'Replicate an app',
  summary: 'Keep a standby of an app in new namespaces, ready for a failover',
  example: 'shop cluster=dr-site every=30m',
  mayAsk: 'member',
  needs: 'member',
  approvals: 1,
  byNamespace: 'ask',
  fields: z.object({
    app: picker('App', { noun: 'unreplicated app', choices: unreplicated }),
    cluster: clusterField('managed cluster', ({ managedState }) => managedState === 'managed'),
    every: text('Transfer every', checked(line(40), periodProblem), {
      placeholder: '30m',
      hint: 'From 5 minutes to 24 hours. A failover loses what was written since the last transfer.',
    }),
    namespace: text('New namespace', KubernetesName, {
      hint: "The app's own, if this is empty. For an app with several, this goes before each of their names.",
    }).optional(),
    storageClass: picker('Storage class', {
      noun: 'eligible storage class',
      hint: "The cluster's default, if this is empty.",
      after: 'cluster',
      choices: async ({ astra, parent }) =>
        (parent ? await classesOf(astra, parent) : []).map(({ id, name }) => ({ label: name, value: id })),
    }).optional(),
  }),
  schema: NewReplication.extend({ cautions: z.array(z.string()) }),
  async plan(input, { astra, services }) {
    const [app, cluster] = await Promise.all([findApp(astra, input.app), findCluster(astra, input.cluster)]);
    const own = namespacesOf(app);
    if (!app.clusterID || own.length === 0)
      throw new Refusal(`Astra does not say where ${app.name} is, so it cannot be replicated.`);
    const prefix = input.namespace;
    const namespaces = own.map((name) => (prefix && own.length > 1 ? `${prefix}-${name}` : (prefix ?? name)));
    const long = namespaces.find(({ length }) => length > 63);
    if (long)
      throw new Refusal(`${long} is longer than the 63 characters that a namespace may have. Use a shorter prefix.`);
    const [cautions, schedules, classes] = await Promise.all([
      cautionsFor(services.astra, app, 'replication'),
      astra.list('schedules', { within: ['apps', app.id] }),
      input.storageClass ? classesOf(astra, cluster.id) : [],
    ]);
    const noun = `eligible storage class on ${cluster.name} called`;
    const leftover = 'It has a schedule from an earlier replication, which will drive transfers too.';
    return {
      app: targetOf(app),
      cluster: ClusterTarget.parse(cluster),
      namespaces,
      storageClass: input.storageClass && selectOne(classes, input.storageClass, noun, ({ name }) => name).name,
      everyMs: parseDuration(input.every) ?? 0,
      // It must be past by Astra's clock too.
      since: Date.now() - DAY,
      cautions: [...cautions, ...(schedules.some(({ replicate, enabled }) => replicate && enabled) ? [leftover] : [])],
    };
  },
  async check({ app, cluster, namespaces, storageClass }, { astra, services }) {
    const now = await readApp(astra, app);
    if ((await listMirrors(astra, app.id)).length > 0)
      throw new Refusal(`${app.name} is already one end of a replication. \`/astra replications\` shows it.`);
    requireReady(now, 'replicated');
    const [there, classes] = await Promise.all([
      readCluster(astra, cluster),
      storageClass ? classesOf(astra, cluster.id) : [],
      requireLicence(services.astra),
    ]);
    if (there.managedState !== 'managed' || there.state !== 'running')
      throw new Refusal(`${cluster.name} cannot take a standby: it must be running and managed.`);
    if (storageClass && !classes.some(({ name }) => name === storageClass))
      throw new Refusal(`The storage class ${storageClass} is no longer eligible on ${cluster.name}.`);
    await requireVacant(astra, cluster, namespaces, 'standby');
  },
  describe: ({ app, cluster, namespaces, storageClass, everyMs, cautions }) => ({
    title: `Replicate ${app.name} from ${app.cluster} to ${cluster.name}`,
    target: app.name,
    facts: [
      ['Left running', `${placeInWords(app)}, whose data is copied`],
      ['Standby', `${cluster.name} (${namespaces.join(', ')}), which is new, so nothing is overwritten`],
      ['Transfers', `every ${formatDuration(everyMs)}`],
      ['Storage class', storageClass ?? "the cluster's default"],
    ],
    warnings: [
      'It needs peered ONTAP backends on ontap-nas or ontap-san, without NVMe/TCP, which Astra does not show.',
      app.clusterId === cluster.id && 'A standby on the same cluster is lost with that cluster.',
      ...cautions,
    ],
    locks: [appLock(app, 'replication'), ...namespaces.map((name) => namespaceLock(cluster.id, name))],
    reach: reachOf(app),
    afterwards:
      'Someone whose role is limited to certain namespaces can ask for a failover only once it covers the new ones too.',
  }),
  steps: addingSteps,
});

function periodProblem(typed: string): string | undefined {
  const ms = parseDuration(typed) ?? 0;
  const isFit = ms >= 5 * MINUTE && ms <= DAY && ms % MINUTE === 0;
  return isFit ? undefined : 'Enter whole minutes from 5m to 24h, such as 30m or 2 hours.';
}

async function unreplicated({ astra }: PickerContext): Promise<Choice[]> {
  const [apps, mirrors] = await Promise.all([listApps(astra), listMirrors(astra)]);
  const taken = new Set(mirrors.flatMap(({ sourceAppID, destinationAppID }) => [sourceAppID, destinationAppID]));
  return apps
    .filter(({ id }) => !taken.has(id))
    .map((app) => ({
      label: app.clusterName ? `${app.name} (${app.clusterName})` : app.name,
      value: app.id,
      alias: qualifiedName(app),
    }));
}

async function classesOf(astra: AstraReader, clusterId: string): Promise<StorageClass[]> {
  return (await astra.list('storageClasses', { within: ['clusters', clusterId] })).filter(isUsable);
}
