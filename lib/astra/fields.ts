import * as z from 'zod';

// Real replies omit required fields, add others and change case, so everything but the id has a fallback.
// Texts and lists are often absent, and `catch` would word an error each time before dropping it.
const anything = z.unknown().optional();
export const text = anything.transform((value) => (typeof value === 'string' ? value : ''));
export const word = text.transform((value) => value.toLowerCase());
export const flag = anything.transform((value) => String(value).toLowerCase() === 'true');
export const number = z
  .union([
    z.number(),
    z
      .string()
      .regex(/^\d+(\.\d+)?$/)
      .transform(Number),
  ])
  .optional()
  .catch(undefined);
export const id = z.string().min(1);
export const reference = text.transform((value) => (/^[0-]*$/.test(value) ? '' : value));

export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return anything.transform((items) =>
    Array.isArray(items) ? items.flatMap((each) => item.safeParse(each).data ?? []) : [],
  );
}

export const texts = listOf(z.string().min(1));
/** Each ends as a sentence does, so that several read well in a row. */
const sentence = z
  .string()
  .trim()
  .min(1)
  .transform((reason) => (/[.!?]$/.test(reason) ? reason : `${reason}.`));
export const reasons = listOf(sentence);
export const labels = listOf(z.object({ name: z.string(), value: text }));
export const details = listOf(
  z
    .object({ title: text, detail: text })
    .transform(({ title, detail }) => detail || title)
    .pipe(sentence),
);
const NO_METADATA = { labels: [], creationTimestamp: '' };
export const metadata = z
  .object({ labels, creationTimestamp: text, createdBy: reference.optional(), modifiedBy: reference.optional() })
  .default(NO_METADATA)
  .catch(NO_METADATA);
