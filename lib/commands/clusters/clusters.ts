import { listClusters } from '../../astra/clusters.ts';
import { clusterCondition, clusterReasons } from '../../astra/condition.ts';
import { defineList, yesNo } from '../query.ts';
import { actionFor } from './target.ts';

export const clusters = defineList({
  name: 'clusters',
  summary: 'The clusters of every cloud',
  example: 'state!=running',
  role: 'viewer',
  noun: 'cluster',
  fetch: ({ astra, note }) => listClusters(astra, note),
  columns: {
    name: (cluster) => cluster.name,
    cloud: (cluster) => cluster.cloud,
    state: (cluster) => cluster.state,
    managedState: (cluster) => cluster.managedState,
    protectionState: (cluster) => (cluster.managedState === 'managed' ? cluster.protectionState : ''),
    version: (cluster) => cluster.clusterVersion,
  },
  more: {
    type: (cluster) => cluster.clusterType,
    location: (cluster) => cluster.location,
    inUse: (cluster) => yesNo(cluster.inUse),
    reason: (cluster) => clusterReasons(cluster).join(' '),
    id: (cluster) => cluster.id,
  },
  condition: clusterCondition,
  open: ({ name, id }) => ({ label: name, command: `cluster ${id}` }),
  offer: (cluster) => actionFor(cluster),
  links: [
    { label: 'Storage classes', command: 'storage-classes' },
    { label: 'Namespaces', command: 'namespaces' },
  ],
});
