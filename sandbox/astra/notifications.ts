import type { Account } from './account.ts';
import { ACCOUNT_ID, envelope, NIL_ID, timestamp } from './envelope.ts';
import type { Notification } from './resources.ts';

export type NewNotification = Partial<Notification> & Pick<Notification, 'severity' | 'summary'>;

export function notify(account: Account, fields: NewNotification): Notification {
  const { notifications } = account.state;
  const sequenceCount = Math.max(account.lastSequenceCount, notifications.at(-1)?.sequenceCount ?? 0) + 1;
  const notification: Notification = {
    ...envelope(account, 'notification', '1.3'),
    name: 'astra.sample.event',
    sequenceCount,
    description: `${fields.summary}.`,
    eventTime: timestamp(),
    source: 'sample',
    class: 'system',
    resourceID: NIL_ID,
    resourceType: 'application/astra-account',
    additionalResourceIDs: [],
    correlationID: account.newId(),
    accountID: ACCOUNT_ID,
    destinations: ['notification'],
    ...fields,
  };
  account.lastSequenceCount = Math.max(sequenceCount, notification.sequenceCount);
  notifications.push(notification);
  return notification;
}
