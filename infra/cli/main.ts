import { run } from './run.ts';
import { Terminal } from './terminal.ts';

process.exitCode = await run(process.argv.slice(2), new Terminal(process.stdin, process.stdout, process.stderr));
