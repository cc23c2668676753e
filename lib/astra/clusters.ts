import type { AstraReader } from './client.ts';
import { AstraError } from './errors.ts';
import type { Cloud, Cluster } from './resources.ts';
import { selectOne } from './select.ts';

export type PlacedCluster = Cluster & { cloud: string };
export type Note = (text: string) => void;

/** Resolves to nothing, with a note, when Astra fails to give a part that an answer can do without. */
export function orNote<T>(part: Promise<T[]>, what: string, note: Note): Promise<T[]> {
  return part.catch((error) => {
    if (!(error instanceof AstraError)) throw error;
    note(`${what} could not be read. ${error.message}`);
    return [];
  });
}

/** All clouds' clusters in one call. One broken cloud can fail that call, and then each cloud is asked alone. */
export async function listClusters(astra: AstraReader, note: Note): Promise<PlacedCluster[]> {
  const cloudsRead = orNote(astra.list('clouds'), 'The names of the clouds', note);
  const clustersRead = astra.list('clusters').catch(async (error) => {
    const clouds = await cloudsRead;
    if (!(error instanceof AstraError) || error.code === 'token' || clouds.length === 0) throw error;
    let failures = 0;
    const lists = await Promise.all(
      clouds.map(({ id, name }) =>
        orNote(astra.list('clusters', { within: ['clouds', id] }), `The clusters of cloud ${name}`, (text) => {
          failures++;
          note(text);
        }),
      ),
    );
    if (failures === clouds.length) throw error;
    return lists.flat();
  });
  const [clouds, clusters] = await Promise.all([cloudsRead, clustersRead]);
  for (const { name, state } of clouds) {
    if (state === 'failed') note(`Cloud ${name} has failed, so its clusters may be missing or out of date.`);
  }
  return place(clusters, clouds);
}

export function place(clusters: Cluster[], clouds: Cloud[]): PlacedCluster[] {
  const cloudName = namer(clouds, (cloud) => cloud.name);
  return clusters.map((cluster) => ({ ...cluster, cloud: cloudName(cluster.cloudID) }));
}

export function selectCluster<T extends Cluster>(clusters: T[], typed: string): T {
  return selectOne(clusters, typed, 'cluster', (cluster) => cluster.name);
}

/** Turns an id into a name, or into the start of the id where the name is unknown. */
export function namer<T extends { id: string }>(items: T[], nameOf: (item: T) => string): (id: string) => string {
  const names = new Map(items.map((item) => [item.id, nameOf(item)]));
  return (id) => names.get(id) || id.slice(0, 8);
}
