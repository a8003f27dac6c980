/** Allows `perSecond` of something on average, and up to `burst` at once. It is handed the time. */
export class TokenBucket {
  readonly #msPerToken: number;
  readonly #burstMs: number;
  /** When the bucket will be full again. */
  #fullAt = -Infinity;

  constructor(perSecond: number, burst: number) {
    this.#msPerToken = 1000 / perSecond;
    this.#burstMs = burst * this.#msPerToken;
  }

  /** Takes tokens even if that makes a debt. A negative count gives some back. */
  charge(tokens: number, now: number): void {
    this.#fullAt = Math.max(this.#fullAt, now) + tokens * this.#msPerToken;
  }

  /** Takes one token, if there is one. */
  take(now: number): boolean {
    if (this.#fullAt + this.#msPerToken - now > this.#burstMs) return false;
    this.charge(1, now);
    return true;
  }

  /** How long until the debt is paid. */
  debtMs(now: number): number {
    return Math.max(this.#fullAt - now - this.#burstMs, 0);
  }
}
