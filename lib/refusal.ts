/** An error whose message is written for the person who asked: what happened, and what to do next. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';
  /** A line for each of several problems. */
  readonly details: readonly string[];

  constructor(message: string, details: readonly string[] = []) {
    super(message);
    this.details = details;
  }
}

/** A refusal that lies with a service rather than with the request, so the same request may succeed later. */
export class Outage extends Refusal {
  override readonly name: string = 'Outage';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A `catch` handler that turns one kind of error into no result, and lets any other through. */
export function ignoring(isExpected: (error: unknown) => boolean): (error: unknown) => undefined {
  return (error) => {
    if (!isExpected(error)) throw error;
    return undefined;
  };
}
