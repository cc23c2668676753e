import * as z from 'zod';
import { accessoryElement, actionElement, contextElement, inputElement } from './elements.ts';
import { anyText, id, plainText } from './objects.ts';
import { richText } from './rich-text.ts';

const identified = { block_id: id.optional() };
const flag = z.boolean().optional();

const cell = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('raw_text'), text: z.string().min(1) }),
  richText,
]);
const columnSetting = z.strictObject({ align: z.enum(['left', 'center', 'right']).optional(), is_wrapped: flag });

const block = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('header'), ...identified, text: plainText(150) }),
  z.strictObject({ type: z.literal('divider'), ...identified }),
  z.strictObject({
    type: z.literal('section'),
    ...identified,
    text: anyText(3000).optional(),
    fields: z.array(anyText(2000)).min(1).max(10).optional(),
    accessory: accessoryElement.optional(),
    expand: flag,
  }),
  z.strictObject({ type: z.literal('context'), ...identified, elements: z.array(contextElement).min(1).max(10) }),
  z.strictObject({ type: z.literal('actions'), ...identified, elements: z.array(actionElement).min(1).max(25) }),
  z.strictObject({
    type: z.literal('input'),
    ...identified,
    label: plainText(2000),
    element: inputElement,
    hint: plainText(2000).optional(),
    optional: flag,
    dispatch_action: flag,
  }),
  z.strictObject({
    type: z.literal('table'),
    ...identified,
    rows: z.array(z.array(cell).min(1).max(20)).min(1).max(100),
    column_settings: z.array(columnSetting.nullable()).max(20).optional(),
  }),
  richText,
]);

export const blockList = z.array(block);

const surface = {
  blocks: blockList,
  callback_id: z.string().max(255).optional(),
  external_id: z.string().max(255).optional(),
  private_metadata: z.string().max(3000).optional(),
};

export const viewDefinition = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('home'), ...surface }),
  z.strictObject({
    type: z.literal('modal'),
    ...surface,
    title: plainText(24),
    submit: plainText(24).optional(),
    close: plainText(24).optional(),
    clear_on_close: flag,
    notify_on_close: flag,
  }),
]);

export type Block = z.infer<typeof block>;
export type InputBlock = Extract<Block, { type: 'input' }>;
export type TableBlock = Extract<Block, { type: 'table' }>;
export type ViewDefinition = z.infer<typeof viewDefinition>;
