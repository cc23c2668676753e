import type { Account } from '../account.ts';
import { timestamp } from '../envelope.ts';
import { type NewNotification, notify } from '../notifications.ts';
import type { Notification, Resource } from '../resources.ts';

type Subject = Partial<Pick<Notification, 'resourceID' | 'resourceType'>>;

function about(resources: (Resource & { name: string })[], name: string): Subject {
  const resource = resources.find((candidate) => candidate.name === name);
  return resource ? { resourceID: resource.id, resourceType: resource.type } : {};
}

export function seedNotifications(account: Account): void {
  const { clusters, namespaces, buckets } = account.state;
  const samples: NewNotification[] = [
    { severity: 'informational', summary: 'Cluster staging is now managed', ...about(clusters, 'staging') },
    { severity: 'informational', summary: 'Backup of payments-api completed', ...about(namespaces, 'payments-api') },
    { severity: 'informational', summary: 'An API token was created', class: 'security', visibility: ['owner'] },
    { severity: 'warning', summary: 'Snapshot of payments-db was slow', ...about(namespaces, 'payments-db') },
    { severity: 'warning', summary: 'Backup of hr-portal failed', ...about(namespaces, 'hr-portal') },
    { severity: 'cleared', summary: 'Cluster prod-west is reachable again', ...about(clusters, 'prod-west') },
    { severity: 'warning', summary: 'Repeated failed sign-ins', class: 'security', visibility: ['admin', 'owner'] },
    { severity: 'warning', summary: 'Bucket archive is unavailable', ...about(buckets, 'archive') },
    {
      severity: 'critical',
      summary: 'Cluster dr-site is unreachable',
      correctiveAction: "Check the network path to the cluster's API server.",
      visibility: ['viewer', 'member', 'admin', 'owner'],
      ...about(clusters, 'dr-site'),
    },
  ];
  for (const [index, sample] of samples.entries()) {
    notify(account, { eventTime: timestamp(Date.now() - (samples.length - index) * 3_600_000), ...sample });
  }
}
