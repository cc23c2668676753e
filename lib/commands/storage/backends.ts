import { backendCondition, backendReasons } from '../../astra/condition.ts';
import { quote } from '../../slack/tokens.ts';
import { defineList } from '../query.ts';

export const backends = defineList({
  name: 'backends',
  summary: 'Storage backends and their health',
  role: 'viewer',
  noun: 'backend',
  fetch: ({ astra }) => astra.list('storageBackends'),
  columns: {
    name: (backend) => backend.backendName,
    type: (backend) => backend.backendType,
    version: (backend) => backend.backendVersion,
    state: (backend) => backend.state,
    health: (backend) => backend.healthState,
    reason: (backend) => backendReasons(backend).join(' '),
  },
  more: { managedState: (backend) => backend.managedState, id: (backend) => backend.id },
  condition: backendCondition,
  open: ({ backendName }) => ({ label: `Volumes of ${backendName}`, command: `volumes backend=${quote(backendName)}` }),
});
