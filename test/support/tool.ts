import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { stripVTControlCharacters } from 'node:util';
import { run } from '../../infra/cli/run.ts';
import { Terminal } from '../../infra/cli/terminal.ts';

/**
 * Runs the executable's code in this process, with these variables over the environment. With `dialogue` it has a
 * terminal, at which each `[prompt, keys]` is typed in turn. `keys` may be a function, and `onOutput` sees all output.
 * `program` runs in the executable's place.
 */
export async function tool(args, environment = {}, { dialogue = undefined, onOutput = (_) => {}, program = run } = {}) {
  const input = Object.assign(new PassThrough(), { isTTY: dialogue !== undefined });
  const turns = [...(dialogue ?? [])];
  const printed = { out: '', err: '' };
  let sinceTyping = '';
  const sink = (name) =>
    new Writable({
      write(chunk, _, done) {
        const shown = stripVTControlCharacters(chunk.toString());
        printed[name] += shown;
        sinceTyping += shown;
        onOutput(shown);
        if (dialogue && /(: |\] )$/.test(shown)) {
          const [prompt, keys] = turns[0] ?? [];
          const isExpected = prompt !== undefined && sinceTyping.split('\n').at(-1).includes(prompt);
          if (isExpected) turns.shift();
          sinceTyping = '';
          // A question that the test did not expect gets Ctrl+C.
          setImmediate(() => input.write(isExpected ? `${typeof keys === 'function' ? keys() : keys}\r` : '\x03'));
        }
        done();
      },
    });
  const before = { ...process.env };
  Object.assign(process.env, environment);
  for (const [name, value] of Object.entries(environment)) if (value === undefined) delete process.env[name];
  try {
    const status = await program(args, new Terminal(input, sink('out'), sink('err')));
    return { status, ...printed, unasked: turns.map(([prompt]) => prompt) };
  } finally {
    for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
    Object.assign(process.env, before);
  }
}

/** Runs a program to its end, without blocking the servers of this process. */
export async function execute(command, args, { cwd = undefined, env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { status, out, err };
}
