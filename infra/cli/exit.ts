import type { Terminal } from './terminal.ts';

export const EXIT = { done: 0, failed: 1, usage: 2, interrupted: 130 };

/** The command line or the environment is wrong, so running it again as it is would not help. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export class Interrupted extends Error {
  override readonly name = 'Interrupted';
}

// By name, so that `--help` does not load the app to learn its classes.
const STATUSES = new Map([
  ['UsageError', EXIT.usage],
  ['ConfigError', EXIT.usage],
  ['Interrupted', EXIT.interrupted],
  ...['Refusal', 'Outage', 'AstraError', 'SlackError'].map((name): [string, number] => [name, EXIT.failed]),
]);

/** Runs a command, and turns a known failure into its message and an exit status. */
export async function statusOf(terminal: Terminal, command: () => Promise<number>): Promise<number> {
  // The SDK's notice about Node 20 concerns its future releases, and would break into the questions.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  try {
    return await command();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const isBadOption = 'code' in error && String(error.code).startsWith('ERR_PARSE_ARGS');
    const status = isBadOption ? EXIT.usage : STATUSES.get(error.name);
    if (status === undefined) throw error;
    terminal.complain(error.message);
    return status;
  }
}
