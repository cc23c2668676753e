import type * as z from 'zod';
import { pasted } from '../../markup.ts';
import type { Values } from '../../slack/view-state.ts';
import { type Field, type SecretFolder, USER_ID } from './fields.ts';

export const MAX_REASON = 500;

/** Every form that needs an approval has this, after the reason. */
export const APPROVER: Field = {
  name: 'approver',
  optional: true,
  widget: { type: 'person', label: 'Approver', hint: 'They get the request by DM, if they may decide it.' },
};

export type Form = { fields: Field[]; schema: z.ZodType };

export function isSecret({ widget }: Field): boolean {
  return widget.type === 'text' && widget.secret === true;
}

/** The values of a form's own fields. A secret is kept as it is. Other text loses pasted markup, and spaces alone are nothing. */
export function filled(fields: readonly Field[], values: Values): Values {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const given = values[field.name];
      const isText = typeof given === 'string' && field.widget.type === 'text' && !isSecret(field);
      const value = isText ? pasted(given) : given;
      const blank = value === undefined || (typeof value === 'string' && !isSecret(field) && !value.trim());
      return blank ? [] : [[field.name, value]];
    }),
  );
}

/** The name after `secret:`, if the value is such a reference. */
export function secretNameIn(value: string): string | undefined {
  return /^\s*secret:(.*)$/is.exec(value)?.[1]?.trim();
}

/** Without this limit a form could send any secret that the app can read, its own token included, to any server. */
export function secretNameProblem(name: string, folder: SecretFolder, prefix: string | undefined): string | undefined {
  if (!prefix) return 'secret:NAME is not set up: the app has no INPUT_SECRET_PREFIX.';
  const start = `${prefix}${folder}/`;
  const isInside = name.startsWith(start) && /^[\w/+=.@-]{1,512}$/.test(name) && name !== start && !name.includes('..');
  return isInside ? undefined : `Give the secret's full name, which must start with ${start}`;
}

/** What is wrong with each field. No message quotes a value. */
export function formErrors(
  { fields, schema }: Form,
  values: Values,
  secretPrefix: string | undefined,
): Record<string, string> {
  const errors: Record<string, string> = {};
  for (const { path, message } of schema.safeParse(filled(fields, values)).error?.issues ?? []) {
    errors[String(path[0] ?? 'reason')] ??= message;
  }
  for (const { name, widget } of fields) {
    const value = values[name];
    const secretName = typeof value === 'string' ? secretNameIn(value) : undefined;
    if (widget.type !== 'text' || !widget.folder || secretName === undefined) continue;
    const problem = secretNameProblem(secretName, widget.folder, secretPrefix);
    if (problem) errors[name] = problem;
  }
  if (reasonIn(values).length > MAX_REASON) errors.reason = `Use at most ${MAX_REASON} characters.`;
  return errors;
}

export function reasonIn({ reason }: Values): string {
  return typeof reason === 'string' ? reason.trim() : '';
}

/** Whom to tell by DM. A change that has a field of that name keeps it for itself. */
export function approverIn({ fields }: Pick<Form, 'fields'>, { approver }: Values): string | undefined {
  return typeof approver === 'string' && USER_ID.test(approver) && !hasApproverField(fields) ? approver : undefined;
}

export function hasApproverField(fields: readonly Field[]): boolean {
  return fields.some(({ name }) => name === APPROVER.name);
}
