import { defineCopyCreation } from './create-copy.ts';

export const snapshotCreate = defineCopyCreation('snapshot', {
  title: 'Take a snapshot',
  summary: "Take a snapshot of an app, which stays on the app's own storage",
});
