/** A refusal under one of Slack's own error codes. `extra` joins the body of the reply. */
export class SlackError extends Error {
  constructor(
    readonly code: string,
    readonly problems: string[] = [],
    readonly extra: Record<string, string> = {},
  ) {
    super([code, ...problems].join(': '));
  }
}
