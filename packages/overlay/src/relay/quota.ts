import { AribaError, type Clock, TokenBucket } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { RelaySettings } from "./relay-host.ts";

/** When circuits wait this long for their turn, more of them would start to look dead to their ends. */
const MAX_WAIT_MS = 500;

/** How much a member relays for others: a number of circuits, and a rate that they share. */
export class Quota {
  readonly #clock: Clock;
  readonly #settings: RelaySettings;
  readonly #bucket: TokenBucket | undefined;

  constructor(clock: Clock, settings: RelaySettings) {
    const rate = settings.maxBytesPerSecond;
    this.#clock = clock;
    this.#settings = settings;
    this.#bucket = rate === undefined ? undefined : new TokenBucket(rate, rate / 10);
  }

  /** Why `self`, which carries `circuits` now, takes no more, if so. */
  refusal(self: Contact, circuits: number): AribaError | undefined {
    const { enabled, maxCircuits, maxBytesPerSecond } = this.#settings;
    const refuse = (why: string): AribaError => new AribaError("RELAY_REFUSED", `${describeNode(self)} ${why}`);
    if (!enabled) return refuse("does not relay (relay.enabled is false)");
    if (circuits >= maxCircuits) return refuse(`is full (relay.max_circuits is ${maxCircuits})`);
    if (this.waitMs() >= MAX_WAIT_MS)
      return refuse(`is over quota (relay.max_bytes_per_second is ${maxBytesPerSecond})`);
    return undefined;
  }

  charge(bytes: number): void {
    this.#bucket?.charge(bytes, this.#clock.now());
  }

  /** How long until all that was passed on is paid for. */
  waitMs(): number {
    return this.#bucket?.debtMs(this.#clock.now()) ?? 0;
  }
}
