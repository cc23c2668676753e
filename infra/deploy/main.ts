import { Terminal } from '../cli/terminal.ts';
import { release } from './release.ts';

process.exitCode = await release(process.argv.slice(2), new Terminal(process.stdin, process.stdout, process.stderr));
