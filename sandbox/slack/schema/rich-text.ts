import * as z from 'zod';
import { id } from './objects.ts';

const filled = z.string().min(1);
const flag = z.boolean().optional();
const emphasis = { bold: flag, italic: flag, strike: flag };
const textStyle = z.strictObject({ ...emphasis, code: flag }).optional();
const mentionStyle = z.strictObject({ ...emphasis, highlight: flag, unlink: flag }).optional();
const border = z.int().min(0).max(1).optional();

const inline = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('text'), text: filled, style: textStyle }),
  z.strictObject({ type: z.literal('link'), url: filled, text: filled.optional(), unsafe: flag, style: textStyle }),
  z.strictObject({ type: z.literal('user'), user_id: filled, style: mentionStyle }),
  z.strictObject({ type: z.literal('channel'), channel_id: filled, style: mentionStyle }),
  z.strictObject({ type: z.literal('usergroup'), usergroup_id: filled, style: mentionStyle }),
  z.strictObject({ type: z.literal('broadcast'), range: z.enum(['here', 'channel', 'everyone']) }),
  z.strictObject({ type: z.literal('emoji'), name: filled, unicode: filled.optional() }),
  z.strictObject({
    type: z.literal('date'),
    timestamp: z.int(),
    format: filled,
    url: filled.optional(),
    fallback: filled.optional(),
    style: textStyle,
  }),
]);

const elements = z.array(inline);
const section = z.strictObject({ type: z.literal('rich_text_section'), elements });

const part = z.discriminatedUnion('type', [
  section,
  z.strictObject({ type: z.literal('rich_text_preformatted'), elements, border }),
  z.strictObject({ type: z.literal('rich_text_quote'), elements, border }),
  z.strictObject({
    type: z.literal('rich_text_list'),
    style: z.enum(['bullet', 'ordered']),
    elements: z.array(section),
    indent: z.int().min(0).max(8).optional(),
    offset: z.int().min(0).optional(),
    border,
  }),
]);

export const richText = z.strictObject({
  type: z.literal('rich_text'),
  block_id: id.optional(),
  elements: z.array(part),
});

export type Inline = z.infer<typeof inline>;
export type RichTextPart = z.infer<typeof part>;
export type RichText = z.infer<typeof richText>;
