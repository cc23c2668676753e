import * as z from 'zod';
import { filledText } from '../config.ts';

export const SlackSecret = z.object({
  botToken: filledText("the Slack app's bot token"),
  signingSecret: filledText("the Slack app's signing secret"),
});
export type SlackSecret = z.infer<typeof SlackSecret>;
