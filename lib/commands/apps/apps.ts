import { appCondition, listApps, namespacesOf, qualifiedName } from '../../astra/apps.ts';
import { defineList } from '../query.ts';

export const apps = defineList({
  name: 'apps',
  summary: 'The applications that Astra manages',
  example: 'cluster=prod-east',
  role: 'viewer',
  noun: 'app',
  fetch: ({ astra }) => listApps(astra),
  columns: {
    name: (app) => app.name,
    cluster: (app) => app.clusterName,
    namespaces: (app) => namespacesOf(app).join(', '),
    state: (app) => app.state,
    protectionState: (app) => (app.replicationSourceAppID ? 'standby' : app.protectionState),
  },
  more: { reason: (app) => [...app.stateDetails, ...app.protectionStateDetails].join(' '), id: (app) => app.id },
  condition: appCondition,
  open: (app) => ({ label: qualifiedName(app), command: `app ${app.id}` }),
  offer: (app) =>
    app.state === 'ready' && !app.replicationSourceAppID
      ? { label: `Back up ${qualifiedName(app)}`, command: `backup create ${app.id}` }
      : undefined,
});
