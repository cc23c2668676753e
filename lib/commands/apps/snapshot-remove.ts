import { defineCopyRemoval } from './remove-copy.ts';

export const snapshotRemove = defineCopyRemoval('snapshot', 'Delete one snapshot of an app');
