import { listClusters, namer, orNote } from '../../astra/clusters.ts';
import { defineList } from '../query.ts';

export const namespaces = defineList({
  name: 'namespaces',
  summary: 'The namespaces that you may see',
  example: 'cluster=prod-east',
  role: 'viewer',
  noun: 'namespace',
  async fetch({ astra, note }) {
    const [found, clusters] = await Promise.all([
      astra.list('namespaces'),
      orNote(listClusters(astra, note), 'The names of the clusters', note),
    ]);
    const clusterName = namer(clusters, ({ name }) => name);
    return found.map((namespace) => ({ ...namespace, cluster: clusterName(namespace.clusterID) }));
  },
  columns: {
    name: (namespace) => namespace.name,
    cluster: (namespace) => namespace.cluster,
    state: (namespace) => namespace.namespaceState,
    labels: ({ kubernetesLabels }) =>
      kubernetesLabels
        // Kubernetes gives every namespace this label, which only repeats its name.
        .filter(({ name }) => name !== 'kubernetes.io/metadata.name')
        .map(({ name, value }) => `${name}=${value}`)
        .join(', '),
  },
  more: { system: (namespace) => namespace.systemType, id: (namespace) => namespace.id },
  condition: ({ namespaceState }) => (namespaceState === 'discovered' ? 'good' : 'warn'),
});
