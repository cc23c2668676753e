import * as z from 'zod';

const filled = (should: string): z.ZodString => z.string(should).trim().min(1, should);

export const SlackSecret = z.object({
  botToken: filled("the Slack app's bot token"),
  signingSecret: filled("the Slack app's signing secret"),
});
export type SlackSecret = z.infer<typeof SlackSecret>;
