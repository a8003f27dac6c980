/** A lookup takes many round trips, however short the failure timeout is. */
export const lookupLimitMs = (failureTimeoutMs: number): number => Math.max(failureTimeoutMs, 10_000);
