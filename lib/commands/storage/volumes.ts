import { isConstrained } from '../../access/roles.ts';
import { namer, orNote } from '../../astra/clusters.ts';
import { volumeCondition } from '../../astra/condition.ts';
import { defineList } from '../query.ts';

const NEARLY_FULL_PERCENT = 90;

export const volumes = defineList({
  name: 'volumes',
  summary: 'Persistent volumes and how full they are',
  example: 'sort=-used',
  role: 'viewer',
  emptyIfConstrained: true,
  noun: 'volume',
  async fetch({ astra, person, note }) {
    if (isConstrained(person))
      note(
        "Your role is limited to certain namespaces, and Astra does not give a volume's namespace, so none are shown.",
      );
    const [found, backends] = await Promise.all([
      astra.list('volumes'),
      orNote(astra.list('storageBackends'), 'The names of the backends', note),
    ]);
    const backendName = namer(backends, (backend) => backend.backendName);
    return found.map((volume) => ({ ...volume, backend: backendName(volume.storageBackendID) }));
  },
  columns: {
    name: (volume) => volume.pvcName || volume.name,
    size: (volume) => volume.size,
    used: ({ usedPercentage }) => (usedPercentage === undefined ? '' : `${Math.round(usedPercentage)}%`),
    storageClass: (volume) => volume.storageClass,
    backend: (volume) => volume.backend,
    health: (volume) => volume.healthState,
  },
  more: { volumeName: (volume) => volume.name, state: (volume) => volume.state, id: (volume) => volume.id },
  condition(volume) {
    const condition = volumeCondition(volume);
    return condition === 'good' && (volume.usedPercentage ?? 0) >= NEARLY_FULL_PERCENT ? 'warn' : condition;
  },
});
