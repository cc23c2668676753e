import { COUNTED, readable } from './listing.ts';
import type { Routes } from './request.ts';

export const notificationRoutes: Routes = readable('core/v1/notifications', COUNTED, ({ account, role }) =>
  account.state.notifications.filter(({ visibility }) => role === 'owner' || !visibility || visibility.includes(role)),
);
