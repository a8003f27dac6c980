import type { Clock } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { Standing } from "./generated/dht.js";

/** Long enough for a member to hear of a newcomer, reach it and offer it its keys. */
const QUIET_MS = 1500;
/** In a large spovnet, neighbours never stop coming and going. */
export const MAX_SETTLING_MS = 5000;
const MAX_RECEIVING_MS = 60_000;

/** How far others can rely on this node as a holder. It goes from new through settled to leaving, and never back. */
export class Tenure {
  /** While this node is leaving: a member that is not. */
  refuge: Contact | undefined;
  readonly #clock: Pick<Clock, "now">;
  #joinedAt = Infinity;
  #settlesAt = Infinity;
  #isLeaving = false;

  constructor(clock: Pick<Clock, "now">) {
    this.#clock = clock;
  }

  get standing(): Standing {
    if (this.#isLeaving) return Standing.LEAVING;
    return this.#clock.now() >= this.#settlesAt ? Standing.SETTLED : Standing.NEW;
  }

  /** A founder has nothing to wait for. */
  join(isFounder: boolean): void {
    this.#joinedAt = this.#clock.now();
    this.#settlesAt = this.#joinedAt + (isFounder ? 0 : QUIET_MS);
  }

  onNeighborsChanged(): void {
    this.#prolong(MAX_SETTLING_MS);
  }

  /** This node was offered a key that it lacks, so more may be on the way. */
  onHandedKeys(): void {
    this.#prolong(MAX_RECEIVING_MS);
  }

  leave(): void {
    this.#isLeaving = true;
  }

  #prolong(maxMs: number): void {
    if (this.standing !== Standing.NEW) return;
    this.#settlesAt = Math.max(this.#settlesAt, Math.min(this.#clock.now() + QUIET_MS, this.#joinedAt + maxMs));
  }
}
