import { conditionGiven } from '../../astra/condition.ts';
import { quote } from '../../slack/tokens.ts';
import { defineList } from '../query.ts';

export const clouds = defineList({
  name: 'clouds',
  summary: 'The clouds that Astra knows',
  role: 'viewer',
  noun: 'cloud',
  fetch: ({ astra }) => astra.list('clouds'),
  columns: {
    name: (cloud) => cloud.name,
    type: (cloud) => cloud.cloudType,
    state: (cloud) => cloud.state,
    reason: (cloud) => cloud.stateUnready.join(' '),
  },
  more: { id: (cloud) => cloud.id },
  condition: (cloud) => conditionGiven(cloud.state, ['running']),
  opens: "a cloud's clusters",
  open: ({ name }) => ({ label: name, command: `clusters cloud=${quote(name)}` }),
});
