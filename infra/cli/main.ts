import { demo } from './demo.ts';

const [command, ...args] = process.argv.slice(2);
if (command === 'demo') process.exitCode = await demo(args);
else {
  console.error('Usage: astra-chatops demo [--run "<command>"] [--as <person>] [--port <port>] [--no-open]');
  process.exitCode = 2;
}
