import { type Finding, isBad } from '../../lib/doctor/finding.ts';
import { Refusal } from '../../lib/refusal.ts';
import { UsageError } from '../cli/exit.ts';
import { printFindings } from '../cli/findings.ts';
import type { Terminal } from '../cli/terminal.ts';

export type Question = {
  /** The environment variable that answers it. */
  variable: string;
  label: string;
  /** What an earlier run stored. */
  current?: string | undefined;
  hidden?: boolean;
  optional?: boolean;
};

/** Gives the answer to one of the questions, by its variable. */
export type Answers = (variable: string) => string;
export type Trial<T> = { findings: Finding[]; value?: T | undefined };

/**
 * Gets answers and tries them, until they work. The environment answers first. Whatever it leaves is asked for, or
 * without a terminal taken from the earlier run.
 */
export async function interview<T>(
  terminal: Terminal,
  questions: Question[],
  attempt: (answers: Answers) => Promise<Trial<T>>,
): Promise<T> {
  const answers = new Map<string, string>();
  for (let round = 1; ; round++) {
    for (const question of questions) {
      const { variable } = question;
      const given = round === 1 ? process.env[variable]?.trim() : undefined;
      const current = answers.get(variable) ?? question.current ?? '';
      answers.set(variable, given || (terminal.canAsk ? await ask(terminal, question, current) : current));
    }
    const missing = questions.filter(({ variable, optional }) => !optional && !answers.get(variable));
    if (missing.length > 0) {
      const lines = missing.map(({ variable, label }) => `  ${variable}: ${label}`);
      throw new UsageError(`There is no terminal to ask in, so set these in the environment:\n${lines.join('\n')}`);
    }
    const { findings, value } = await attempt((variable) => answers.get(variable) ?? '');
    printFindings(terminal, findings);
    if (value !== undefined && !findings.some(isBad)) return value;
    if (!terminal.canAsk) throw new Refusal('Nothing was changed. Fix what failed, then run this again.');
    terminal.say('Fix that, then answer again. Enter keeps an answer, and Ctrl+C stops.');
  }
}

async function ask(terminal: Terminal, { label, hidden, optional }: Question, current: string): Promise<string> {
  const hint = current ? ` [${hidden ? 'Enter keeps the present one' : current}]` : hidden ? ' (not shown)' : '';
  for (;;) {
    const answer = (await terminal.ask(`${label}${hint}: `, hidden)) || current;
    if (answer || optional) return answer;
  }
}
