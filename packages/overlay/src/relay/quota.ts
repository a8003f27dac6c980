import { AribaError, type Clock, TokenBucket } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { RelaySettings } from "./relay-host.ts";

/** When circuits wait this long for their turn, more of them would start to look dead to their ends. */
const MAX_WAIT_MS = 500;
const SHED_WAIT_MS = 2500;

/** How much a member relays for others: a number of circuits, and a rate that they share. */
export class Quota {
  readonly #clock: Clock;
  readonly #settings: RelaySettings;
  readonly #self: () => Contact;
  readonly #bucket: TokenBucket | undefined;

  constructor(clock: Clock, settings: RelaySettings, self: () => Contact) {
    this.#self = self;
    const rate = settings.maxBytesPerSecond;
    this.#clock = clock;
    this.#settings = settings;
    this.#bucket = rate === undefined ? undefined : new TokenBucket(rate, rate / 10);
  }

  /** Why this node, which carries `circuits` now, takes no more, if so. */
  refusal(circuits: number): AribaError | undefined {
    const { enabled, maxCircuits } = this.#settings;
    if (!enabled) return this.#refuse("does not relay (relay.enabled is false)");
    if (circuits >= maxCircuits) return this.#refuse(`is full (relay.max_circuits is ${maxCircuits})`);
    return this.waitMs() >= MAX_WAIT_MS ? this.#overQuota() : undefined;
  }

  /**
   * Circuits that were let in while idle may all get busy at once. Some then have to go, or all would seem dead. Those
   * that have only just become busy go first.
   */
  shedding(isNewlyBusy: boolean): AribaError | undefined {
    return this.waitMs() >= (isNewlyBusy ? SHED_WAIT_MS : 2 * SHED_WAIT_MS) ? this.#overQuota() : undefined;
  }

  charge(bytes: number): void {
    this.#bucket?.charge(bytes, this.#clock.now());
  }

  /** How long until all that was passed on is paid for. */
  waitMs(): number {
    return this.#bucket?.debtMs(this.#clock.now()) ?? 0;
  }

  #overQuota(): AribaError {
    return this.#refuse(`is over quota (relay.max_bytes_per_second is ${this.#settings.maxBytesPerSecond})`);
  }

  #refuse(why: string): AribaError {
    return new AribaError("RELAY_REFUSED", `${describeNode(this.#self())} ${why}`);
  }
}
