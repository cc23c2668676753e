import { Refusal } from '../refusal.ts';
import type { Change } from '../requests/change.ts';
import type { Field } from '../requests/forms/fields.ts';
import { APPROVER, isSecret } from '../requests/forms/validate.ts';
import type { Token } from '../slack/tokens.ts';
import { sameText } from '../words.ts';
import { resolveKey } from './invocation.ts';

const isTypable = (field: Field): boolean => !isSecret(field) && field.widget.type !== 'file';

/** A form's first values, from the command line. Bare words continue the value before them, or fill the first field. */
export function readPrefill(change: Change, tokens: readonly Token[]): Record<string, string> {
  const names = [...change.fields.map(({ name }) => name), 'reason'];
  const values: Record<string, string> = {};
  let current = change.fields.find((field, index) => index === 0 && isTypable(field))?.name;
  for (const token of tokens) {
    if (token.type === 'flag')
      throw new Refusal(`\`/astra ${change.name}\` opens a form, and takes no flags. Pre-fill it with key=value.`);
    if (token.type === 'pair' && !token.negated) {
      // Only in full, since its start is also that of `app` and `apps`.
      current = sameText(token.key, APPROVER.name) ? APPROVER.name : resolveKey(token.key, names, change.name);
      const field = change.fields.find(({ name }) => name === current);
      if (field && !isTypable(field)) throw notOnCommandLine(field);
      values[current] = token.value;
    } else if (token.type === 'pair' && current !== 'reason')
      throw new Refusal(`\`/astra ${change.name}\` opens a form, so != means nothing. Pre-fill it with key=value.`);
    else if (current) {
      const text = token.type === 'word' ? token.text : `${token.key}!=${token.value}`;
      values[current] = [values[current], text].filter(Boolean).join(' ');
    } else
      throw new Refusal(
        `\`/astra ${change.name}\` takes no bare words. Run it alone, or pre-fill its form with key=value.`,
      );
  }
  return values;
}

function notOnCommandLine(field: Field): Refusal {
  if (!isSecret(field))
    return new Refusal(`${field.name} is a file. Run the command without it, and attach the file in the form.`);
  return new Refusal(
    `${field.name} is secret, so it is refused on the command line, which Slack remembers. It was not used or stored. Enter it in the form.`,
  );
}
