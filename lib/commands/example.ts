import type { Field } from '../requests/forms/fields.ts';
import { quote } from '../slack/tokens.ts';
import type { Command } from './query.ts';

/** By the name of a field, or of what a query takes. */
const SAMPLES = new Map([
  ['app', 'shop'],
  ['bucket', 'backups-eu'],
  ['cluster', 'prod-east'],
  ['email', 'ana@example.com'],
  ['group', 'Engineering'],
  ['user', 'ana@example.com'],
]);

/** A line to type, without the slash command. One that a command does not declare is made from what it takes. */
export function exampleOf(command: Command): string {
  return `${command.name} ${command.example ?? madeUp(command)}`.trim();
}

function madeUp(command: Command): string {
  if (command.kind === 'change') return command.fields.flatMap(prefilled).join(' ');
  const taken = /\w+/.exec(command.argument ?? '')?.[0];
  if (taken) return SAMPLES.get(taken) ?? SAMPLES.get(command.name) ?? `my-${taken}`;
  return command.fields ? '--csv' : '';
}

function prefilled({ name, optional, widget }: Field): string[] {
  const isTypable = widget.type === 'picker' || (widget.type === 'text' && !widget.secret);
  const sample = widget.type === 'choice' ? widget.choices[0] : isTypable && SAMPLES.get(name);
  return sample && !optional ? [`${name}=${quote(sample)}`] : [];
}
