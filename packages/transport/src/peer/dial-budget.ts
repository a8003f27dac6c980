import { keepNewest, TokenBucket } from "@ariba/core";

const PER_ADDRESS = { perSecond: 10, burst: 64 };
const OVERALL = { perSecond: 200, burst: 1000 };
const REMEMBERED_ADDRESSES = 4096;

/**
 * Keeps a node from being a reflector: limits its dials to addresses that peers name. A dial that reaches a member
 * costs nothing in the end, so only dials that bother strangers are held back.
 */
export class DialBudget {
  readonly #overall = new TokenBucket(OVERALL.perSecond, OVERALL.burst);
  readonly #byAddress = new Map<string, TokenBucket>();

  take(addr: string, now: number): boolean {
    const bucket = this.#byAddress.get(addr) ?? new TokenBucket(PER_ADDRESS.perSecond, PER_ADDRESS.burst);
    this.#byAddress.set(addr, bucket);
    keepNewest(this.#byAddress, REMEMBERED_ADDRESSES);
    return bucket.take(now) && this.#overall.take(now);
  }

  giveBack(addr: string, now: number): void {
    this.#byAddress.get(addr)?.charge(-1, now);
    this.#overall.charge(-1, now);
  }
}
