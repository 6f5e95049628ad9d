export interface Limit {
  /** Tokens added each second. */
  replenishRate: number;
  burstCapacity: number;
  /** What one request costs. */
  requestedTokens: number;
}

export interface Verdict {
  isAllowed: boolean;
  /** -1 when the bucket could not be asked. */
  remaining: number;
}

/** Spring's token buckets: each starts full, and is refilled by whole seconds. */
export interface TokenBuckets {
  take(key: string, limit: Limit): Verdict | Promise<Verdict>;
}
