import { defineCopyRemoval } from './remove-copy.ts';

export const backupRemove = defineCopyRemoval('backup', 'Delete one backup of an app from its bucket');
