import { orNote, place } from '../../astra/clusters.ts';
import { clusterCondition, clusterReasons } from '../../astra/condition.ts';
import { formatDay } from '../../time.ts';
import { defineList, yesNo } from '../query.ts';
import { actionFor } from './target.ts';

export const managedClusters = defineList({
  name: 'managed-clusters',
  summary: 'The clusters that Astra protects',
  example: 'sort=-since',
  role: 'viewer',
  noun: 'managed cluster',
  async fetch({ astra, note }) {
    return place(
      ...(await Promise.all([
        astra.list('managedClusters'),
        orNote(astra.list('clouds'), 'The names of the clouds', note),
      ])),
    );
  },
  columns: {
    name: (cluster) => cluster.name,
    cloud: (cluster) => cluster.cloud,
    state: (cluster) => cluster.state,
    protectionState: (cluster) => cluster.protectionState,
    inUse: (cluster) => yesNo(cluster.inUse),
    trident: (cluster) => cluster.tridentVersion,
    since: (cluster) => formatDay(cluster.managedTimestamp),
  },
  more: {
    managedState: (cluster) => cluster.managedState,
    version: (cluster) => cluster.clusterVersion,
    reason: (cluster) => clusterReasons(cluster).join(' '),
    id: (cluster) => cluster.id,
  },
  condition: clusterCondition,
  open: ({ name, id }) => ({ label: name, command: `cluster ${id}` }),
  offer: (cluster) => actionFor(cluster),
});
