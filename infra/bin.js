#!/usr/bin/env node
import { register } from 'tsx/esm/api';

// tsx would otherwise apply the tsconfig.json of whichever folder this is run in.
register({ tsconfig: false });
await import('./cli/main.ts');
