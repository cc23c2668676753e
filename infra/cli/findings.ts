import type { Finding } from '../../lib/doctor/finding.ts';
import type { Terminal } from './terminal.ts';

const LABELS: Record<Finding['condition'], string> = { good: 'ok', warn: 'WARN', bad: 'FAIL', idle: '--' };
const LABEL_WIDTH = 6;
const CHECK_WIDTH = 19;

export function printFindings(terminal: Terminal, findings: readonly Finding[]): void {
  for (const { condition, check, found, fix } of findings) {
    // Names come from Slack and Astra, and a control character in one would reach the terminal.
    terminal.say(LABELS[condition].padEnd(LABEL_WIDTH) + check.padEnd(CHECK_WIDTH) + found.replace(/\p{Cc}/gu, ' '));
    if (fix) terminal.say(`${' '.repeat(LABEL_WIDTH + CHECK_WIDTH)}Fix: ${fix}`);
  }
}
