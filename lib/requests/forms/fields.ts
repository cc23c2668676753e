import * as z from 'zod';
import type { AstraReader } from '../../astra/client.ts';
import { UploadedFile, type Values } from '../../slack/view-state.ts';
import type { Zone } from '../../time.ts';

/** A field is a zod schema. These builders also record how a form shows it. */

export const MAX_FILE_BYTES = 2 ** 20;
export const USER_ID = /^[UW][A-Z0-9]+$/;
export const CHANNEL_ID = /^[CG][A-Z0-9]+$/;

/** `alias` is a further name, or several, by which it can be pre-filled. */
export type Choice = { label: string; value: string; alias?: string | string[] };
/** `parent` is the value chosen in the field that the picker comes `after`. */
export type PickerContext = {
  astra: AstraReader;
  values: Values;
  parent?: string | undefined;
  zone?: Zone | undefined;
};
export type SecretFolder = 'ldap' | 'kubeconfig' | 's3';

type Look = { hint?: string; initial?: string };
type TextLook = Look & { placeholder?: string; multiline?: boolean };

export type Widget = Look & { label: string } & (
    | ({ type: 'text'; secret?: boolean; folder?: SecretFolder } & TextLook)
    | { type: 'choice'; choices: readonly string[] }
    | ({ type: 'picker'; many: boolean } & Picking)
    | { type: 'checkbox' }
    | { type: 'person' }
    | { type: 'channel' }
    | { type: 'file'; sensitive: boolean }
  );

export type Field = { name: string; optional: boolean; widget: Widget };

const widgets = new WeakMap<object, Widget>();

function shown<Schema extends z.ZodType>(schema: Schema, widget: Widget): Schema {
  widgets.set(schema, widget);
  return schema;
}

export function fieldsOf(form: { shape: Record<string, z.ZodType> }): Field[] {
  return Object.entries(form.shape).map(([name, schema]) => {
    const optional = schema instanceof z.ZodOptional;
    const widget = widgets.get(optional ? schema.unwrap() : schema);
    if (!widget) throw new Error(`The field ${name} was not made by one of the field builders.`);
    return { name, optional: optional || widget.type === 'checkbox', widget };
  });
}

const REQUIRED = 'Fill this in.';

/** One line of at most `most` characters, without the spaces around it. */
export function line(most: number): z.ZodString {
  return z
    .string(REQUIRED)
    .trim()
    .min(1, REQUIRED)
    .max(most, `Use at most ${most} characters.`)
    .regex(/^[^\p{Cc}\u202a-\u202e\u2066-\u2069]*$/u, 'Use one line, without control characters.');
}

/** Adds a check that gives what is wrong with a value, if anything. */
export function checked<T>(schema: z.ZodType<T>, problemOf: (value: T) => string | undefined): z.ZodType<T> {
  return schema.superRefine((value, context) => {
    const problem = problemOf(value);
    if (problem) context.addIssue(problem);
  });
}

/** For a check across fields: puts a problem beside one of them. */
export function complain(context: z.RefinementCtx, field: string, message: string): void {
  context.addIssue({ code: 'custom', path: [field], message });
}

export function text<T>(label: string, schema: z.ZodType<T>, look: TextLook = {}): z.ZodType<T> {
  // A copy, so that one schema can serve several fields.
  return shown(schema.clone(), { type: 'text', label, ...look });
}

/** Taken exactly as typed, and sealed before it is queued. With a folder, it may instead be `secret:NAME`. */
export function secret(label: string, look: TextLook & { folder?: SecretFolder }): z.ZodType<string> {
  return shown(z.string(REQUIRED), { type: 'text', secret: true, label, ...look });
}

export function choice<const T extends string>(label: string, choices: readonly T[], look: Look = {}): z.ZodType<T> {
  return shown(z.enum(choices, `Choose one of ${choices.join(', ')}.`), { type: 'choice', label, choices, ...look });
}

type Picking = Look & {
  noun: string;
  choices(context: PickerContext): Promise<Choice[]>;
  /** The earlier picker that its choices depend on. It is filled again whenever that one changes. */
  after?: string;
  /** The choices keep their order. */
  ordered?: boolean;
};

export function picker(label: string, picking: Picking): z.ZodType<string> {
  return shown(z.string('Choose one.'), { type: 'picker', many: false, label, ...picking });
}

export function multiPicker(label: string, picking: Picking): z.ZodType<string[]> {
  return shown(z.array(z.string(), 'Choose at least one.'), { type: 'picker', many: true, label, ...picking });
}

export function checkbox(label: string, look: Look = {}): z.ZodType<boolean> {
  const ticked = z
    .array(z.string())
    .optional()
    .transform((selected = []) => selected.length > 0);
  return shown(ticked, { type: 'checkbox', label, ...look });
}

export function person(label: string, look: Look = {}): z.ZodType<string> {
  return shown(z.string('Choose a person.').regex(USER_ID, 'Choose a person.'), {
    type: 'person',
    label,
    ...look,
  });
}

export function channel(label: string, look: Look = {}): z.ZodType<string> {
  const id = z.string('Choose a channel.').regex(CHANNEL_ID, 'Choose a channel.');
  return shown(id, { type: 'channel', label, ...look });
}

/** A sensitive file stays in Slack until its owner deletes it, so they are reminded to. */
export function file(label: string, look: Look & { sensitive?: boolean } = {}): z.ZodType<UploadedFile> {
  const upload = z
    .object(UploadedFile.shape, 'Attach a file.')
    .refine(({ size }) => size <= MAX_FILE_BYTES, 'That file is larger than the limit of 1 MiB.');
  return shown(upload, { type: 'file', label, sensitive: false, ...look });
}

export function parentOf({ widget }: Field): string | undefined {
  return widget.type === 'picker' ? widget.after : undefined;
}

/** Slack sends nothing for a box that is not ticked, which a form drawn again would take for its initial value. */
export function unticked(fields: readonly Field[]): Values {
  return Object.fromEntries(fields.flatMap(({ name, widget }) => (widget.type === 'checkbox' ? [[name, []]] : [])));
}
