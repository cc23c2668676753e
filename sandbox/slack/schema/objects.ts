import * as z from 'zod';

export const text = (max: number) => z.string().min(1).max(max);
export const id = text(255);

export const plainText = (max: number) =>
  z.strictObject({ type: z.literal('plain_text'), text: text(max), emoji: z.boolean().optional() });

const mrkdwn = (max: number) =>
  z.strictObject({ type: z.literal('mrkdwn'), text: text(max), verbatim: z.boolean().optional() });

export const anyText = (max: number) => z.discriminatedUnion('type', [plainText(max), mrkdwn(max)]);

export const menuOption = z.strictObject({
  text: plainText(75),
  value: text(150),
  description: plainText(75).optional(),
});

export const listOption = z.strictObject({ text: anyText(75), value: text(150), description: anyText(75).optional() });

export const optionGroup = z.strictObject({ label: plainText(75), options: z.array(menuOption).min(1).max(100) });

export const confirmation = z.strictObject({
  title: plainText(100),
  text: anyText(300),
  confirm: plainText(30),
  deny: plainText(30),
  style: z.enum(['primary', 'danger']).optional(),
});

/** The app's reply to a `block_suggestion` request. Unlike a static menu, it may be empty. */
export const suggestions = z.strictObject({
  options: z.array(menuOption).max(100).optional(),
  option_groups: z.array(optionGroup).max(100).optional(),
});

export type Text = z.infer<ReturnType<typeof anyText>>;
export type Option = z.infer<typeof listOption>;
