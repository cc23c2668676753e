import * as z from 'zod';
import type { Reach } from '../../access/reach.ts';
import { ago } from '../../amounts.ts';
import type { App, Mirror } from '../../astra/app-resources.ts';
import { listApps, qualifiedName, selectApp } from '../../astra/apps.ts';
import type { AstraReader } from '../../astra/client.ts';
import { listClusters, namer } from '../../astra/clusters.ts';
import { lastTransferOf, listMirrors } from '../../astra/mirrors.ts';
import { Refusal } from '../../refusal.ts';
import { picker } from '../../requests/forms/fields.ts';
import { fold, valueInWords } from '../../words.ts';
import { AppTarget, appLock, readApp, targetOf } from '../apps/target.ts';
import { readCluster } from '../clusters/target.ts';

/** A replication, as it was when a change to it was asked for. A new one has no `destination` yet. */
export const MirrorTarget = z.object({
  id: z.string(),
  state: z.string(),
  source: AppTarget,
  destination: AppTarget.optional(),
  destinationCluster: z.string(),
  lastTransfer: z.object({ at: z.number(), age: z.string() }).optional(),
});
export type MirrorTarget = z.infer<typeof MirrorTarget>;

export const Pair = MirrorTarget.extend({ destination: AppTarget });
export type Pair = z.infer<typeof Pair>;

/** An end is absent where the reader may not see it, or Astra has yet to make it. */
export type Replication = { mirror: Mirror; source?: App; destination?: App; from: string; to: string };

export async function listReplications(astra: AstraReader): Promise<{ apps: App[]; all: Replication[] }> {
  const [mirrors, apps, clusters] = await Promise.all([
    listMirrors(astra),
    listApps(astra),
    listClusters(astra, () => {}),
  ]);
  const [byId, nameOf] = [new Map(apps.map((app) => [app.id, app])), namer(clusters, ({ name }) => name)];
  const end = (id: string, clusterID: string): App | undefined => {
    const app = byId.get(id);
    return app && { ...app, clusterID: clusterID || app.clusterID, clusterName: nameOf(clusterID || app.clusterID) };
  };
  const all = mirrors.map((mirror) => ({
    mirror,
    source: end(mirror.sourceAppID, mirror.sourceClusterID),
    destination: end(mirror.destinationAppID, mirror.destinationClusterID),
    from: nameOf(mirror.sourceClusterID),
    to: nameOf(mirror.destinationClusterID),
  }));
  return { apps, all };
}

export function endsOf<End>({ source, destination }: { source?: End; destination?: End }): End[] {
  return [source, destination].filter((end) => end !== undefined);
}

/** One choice for each replication, which either of its ends pre-fills. */
export function replicationField(): z.ZodType<string> {
  return picker('App', {
    noun: 'replicated app',
    choices: async ({ astra }) =>
      (await listReplications(astra)).all.flatMap((each) => {
        const ends = endsOf(each);
        const [named, last] = [ends[0], ends.at(-1)];
        if (!named || !last) return [];
        const alias = ends.flatMap((app) => [app.id, app.id.slice(0, 8), app.name, qualifiedName(app)]);
        // A source may feed several replicas, and a replica has one source.
        return { label: `${named.name} (${each.from} → ${each.to})`, value: last.id, alias };
      }),
  });
}

/** A replica usually has its source's name, so a name that only the ends of one replication have is not ambiguous. */
export async function findMirror(astra: AstraReader, typed: string): Promise<MirrorTarget> {
  const { apps, all } = await listReplications(astra);
  const [first, ...namesakes] = apps.filter(({ name }) => fold(name) === fold(typed));
  const withApp = ({ id }: App): Replication[] => all.filter((each) => endsOf(each).some((end) => end.id === id));
  const isOnePair = first && namesakes.every((other) => withApp(other).some((each) => withApp(first).includes(each)));
  const app = isOnePair ? first : selectApp(apps, typed);
  const [found, another] = withApp(app);
  if (!found) throw new Refusal(`${app.name} is not replicated. \`/astra replications\` shows which apps are.`);
  if (another) throw new Refusal(`${app.name} has several replications. Name the app at the other end of one.`);
  const { mirror, source, destination, to } = found;
  if (!source || (mirror.destinationAppID && !destination))
    throw new Refusal(
      `The other end of this replication of ${app.name} is not an app that you can see, and this change touches both ends. Ask someone whose role covers both.`,
    );
  const at = lastTransferOf(mirror);
  return {
    id: mirror.id,
    state: mirror.state,
    source: targetOf(source),
    destination: destination && targetOf(destination),
    destinationCluster: to,
    lastTransfer: Number.isNaN(at) ? undefined : { at, age: ago(at) },
  };
}

const INSTEAD: Record<string, string> = {
  established: 'Its standby is up to date as of its last transfer, so there is nothing to resync.',
  failedOver: 'To replicate again, choose the side to keep with `/astra replication resync`.',
};

export async function findPair(astra: AstraReader, typed: string, state: string, done: string): Promise<Pair> {
  const found = await findMirror(astra, typed);
  if (found.state === state && found.destination) return { ...found, destination: found.destination };
  throw new Refusal(
    `The replication of ${found.source.name} is ${stateInWords(found.state)}, and only one that is ${stateInWords(state)} can be ${done}. ${INSTEAD[found.state] ?? 'Ask again once Astra has finished with it.'}`,
  );
}

export function stateInWords(state: string): string {
  return valueInWords(state) || 'in an unknown state';
}

/** Where a replication in each state is going, unless someone has just asked for something else. */
const HEADING: Record<string, string> = {
  establishing: 'established',
  failingOver: 'failedOver',
  deleting: 'deleted',
};

export function headingOf({ state, stateDesired }: Pick<Mirror, 'state'> & Partial<Mirror>): string {
  return stateDesired || (HEADING[state] ?? state);
}

/** The same body reverses one replication and overwrites the newer data of another, so nothing else may have happened to it. */
export function requireAsApproved(now: Mirror, { state, source, destination, lastTransfer }: MirrorTarget): void {
  const changed = (how: string): Refusal =>
    new Refusal(`The replication of ${source.name} ${how} since this was asked for. Look at it, and ask again.`);
  if (now.sourceAppID !== source.id) throw changed('has changed direction');
  if (now.state !== state) throw changed(`has gone from ${stateInWords(state)} to ${stateInWords(now.state)}`);
  if (headingOf(now) !== headingOf({ state })) throw changed('has been told to change its state');
  if (now.destinationAppID !== (destination?.id ?? '')) throw changed('has got a new standby');
  if (state === 'failedOver' && lastTransfer && lastTransferOf(now) > lastTransfer.at)
    throw changed('has been resynced and failed over again');
}

export async function readMirror(astra: AstraReader, id: string, name: string): Promise<Mirror> {
  const mirror = await astra.get('appMirrors', id);
  if (!mirror) throw new Refusal(`The replication of ${name} is no longer in Astra.`);
  return mirror;
}

/** Gives its apps as they are now. */
export async function requireUnchanged(astra: AstraReader, target: MirrorTarget): Promise<App[]> {
  requireAsApproved(await readMirror(astra, target.id, target.source.name), target);
  return Promise.all(endsOf(target).map((end) => readApp(astra, end)));
}

export async function requireRunning(astra: AstraReader, end: AppTarget, why: string): Promise<void> {
  const { name, state } = await readCluster(astra, { id: end.clusterId, name: end.cluster });
  if (state !== 'running') throw new Refusal(`The cluster ${name} is ${state || 'in an unknown state'}. ${why}`);
}

export function reachOfBoth(target: MirrorTarget): Reach {
  const ends = endsOf(target);
  return {
    appIds: ends.map(({ id }) => id),
    places: ends.map(({ clusterId, namespaces }) => ({ clusterId, names: namespaces })),
  };
}

export function mirrorLocks(target: MirrorTarget): string[] {
  return endsOf(target).map((end) => appLock(end, 'replication'));
}
