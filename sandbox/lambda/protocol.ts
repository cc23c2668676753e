export type Invoke = { event: unknown; deadline: number; clockOffset: number };

export type Outcome = { maxRssBytes: number } & ({ result: unknown } | { error: string });
