export type Rate = { perMinute: number; burst: number };

/** Token buckets, refilled from the clock when they are next used. */
export class RateLimits {
  private readonly buckets = new Map<string, { tokens: number; at: number }>();

  /** Spends a token and returns 0, or returns the seconds until there is one. */
  take(key: string, { perMinute, burst }: Rate): number {
    const now = Date.now();
    const bucket = this.buckets.get(key) ?? { tokens: burst, at: now };
    const tokens = Math.min(burst, bucket.tokens + (Math.max(0, now - bucket.at) * perMinute) / 60_000);
    if (tokens < 1) return Math.ceil(((1 - tokens) * 60) / perMinute);
    this.buckets.set(key, { tokens: tokens - 1, at: now });
    return 0;
  }

  clear(): void {
    this.buckets.clear();
  }
}
