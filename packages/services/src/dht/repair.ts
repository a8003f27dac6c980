import { Alarm, type Environment, type Logger, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Couriers, Delivery } from "./couriers.ts";
import { REPLICAS } from "./limits.ts";
import { type LookUp, place } from "./placement.ts";
import type { Store } from "./store.ts";

interface RepairParts extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly self: NodeID;
  readonly store: Store;
  readonly couriers: Couriers;
  readonly lookUp: LookUp;
}

/** Gathers changes that come together. */
const DEBOUNCE_MS = 250;
/** Added for each key, which bounds the share of time that goes into passes. */
const DEBOUNCE_MS_PER_KEY = 0.005;
/** After a change the overlay may take a while to agree, so passes follow at gaps that grow from the first to the last. */
const FIRST_GAP_MS = 1000;
const LAST_GAP_MS = 60_000;
const RETRY_MS = 4000;
/** A former holder keeps its copy this long, for readers who have not heard of the new one. */
const LINGER_MS = 5000;
/** How often holders compare even the keys that they had agreed on. */
const AUDIT_MS = 600_000;

/**
 * Keeps each stored key on its three holders. A pass looks up the holders, and compares with those that have not
 * confirmed the key as it is now. So while nothing changes, a pass costs only its lookups.
 */
export class Repair {
  readonly #parts: RepairParts;
  readonly #changed = new Set<NodeID>();
  readonly #nextFullPass: Alarm;
  readonly #nextChangePass: Alarm;
  readonly #watched = new WeakSet<Promise<Delivery>>();
  #gapMs = LAST_GAP_MS;
  #auditAt: number;
  #warnedAt = -Infinity;
  #isInFullPass = false;
  #isInChangePass = false;
  #owesFullPass = false;
  #isStopped = false;

  constructor(parts: RepairParts) {
    this.#parts = parts;
    this.#auditAt = parts.clock.now() + AUDIT_MS;
    this.#nextFullPass = new Alarm(parts.clock, () => void this.#passOverAll());
    this.#nextChangePass = new Alarm(parts.clock, () => void this.#passOverChanged());
  }

  onNeighborsChanged(): void {
    this.#gapMs = FIRST_GAP_MS;
    this.#passWithin(DEBOUNCE_MS + DEBOUNCE_MS_PER_KEY * this.#parts.store.size);
  }

  /** Its writer may have known other holders than this node does, or have missed one. */
  onKeyChanged(position: NodeID): void {
    if (this.#isStopped) return;
    this.#changed.add(position);
    this.#nextChangePass.setWithin(DEBOUNCE_MS);
    this.#passWithin(this.#gapMs);
  }

  onCompared(position: NodeID, by: RunID, isSurplus: boolean): void {
    const holding = this.#parts.store.holding(position);
    if (!holding) return;
    // The other may now drop its copy on the strength of this one, so this one cannot go on the strength of that.
    holding.surplusSince = undefined;
    if (!isSurplus || !holding.confirmedBy.includes(by)) return;
    holding.confirmedBy = holding.confirmedBy.filter((run) => run !== by);
    this.onKeyChanged(position);
  }

  stop(): void {
    this.#isStopped = true;
    this.#nextFullPass.cancel();
    this.#nextChangePass.cancel();
    this.#changed.clear();
  }

  #passWithin(delayMs: number): void {
    if (!this.#isStopped && this.#parts.store.size > 0) this.#nextFullPass.setWithin(delayMs);
  }

  async #passOverAll(): Promise<void> {
    const { clock, random, store } = this.#parts;
    this.#owesFullPass = this.#isInFullPass;
    if (this.#isInFullPass) return;
    const isAudit = clock.now() >= this.#auditAt;
    if (isAudit) this.#auditAt = clock.now() + AUDIT_MS;
    this.#isInFullPass = true;
    await this.#pass(store.positions(), isAudit);
    this.#isInFullPass = false;
    const gapMs = this.#owesFullPass ? DEBOUNCE_MS : this.#gapMs * (1 - random.fraction() / 4);
    this.#passWithin(gapMs + DEBOUNCE_MS_PER_KEY * store.size);
    this.#gapMs = Math.min(4 * this.#gapMs, LAST_GAP_MS);
  }

  async #passOverChanged(): Promise<void> {
    if (this.#isInChangePass) return;
    const positions = [...this.#changed];
    this.#changed.clear();
    this.#isInChangePass = true;
    await this.#pass(positions, false);
    this.#isInChangePass = false;
    if (this.#changed.size > 0) this.#nextChangePass.setWithin(DEBOUNCE_MS);
  }

  async #pass(positions: readonly NodeID[], isAudit: boolean): Promise<void> {
    let placed = 0;
    const lookUp: LookUp = async (position) => (this.#isStopped ? undefined : this.#parts.lookUp(position));
    await place(positions, lookUp, (group, closest) => {
      placed += group.length;
      const holders = closest.slice(0, REPLICAS);
      if (!this.#isStopped) for (const position of group) this.#tend(position, holders, isAudit);
    });
    if (placed < positions.length) this.#passWithin(RETRY_MS);
  }

  #tend(position: NodeID, holders: readonly Contact[], isAudit: boolean): void {
    const { clock, self, store, couriers } = this.#parts;
    const holding = store.holding(position);
    if (!holding) return;
    const others = holders.filter(({ node }) => node !== self);
    const isSurplus = others.length === holders.length;
    const isNewlySurplus = isSurplus && holding.surplusSince === undefined;
    holding.surplusSince = isSurplus ? (holding.surplusSince ?? clock.now()) : undefined;
    holding.confirmedBy =
      isAudit || isNewlySurplus ? [] : holding.confirmedBy.filter((run) => others.some((other) => other.run === run));
    const unconfirmed = others.filter(({ run }) => !holding.confirmedBy.includes(run));
    for (const holder of unconfirmed) this.#follow(couriers.send(holder, position), holder);
    if (holding.surplusSince === undefined) return;
    const lingersMs = holding.surplusSince + LINGER_MS - clock.now();
    if (lingersMs > 0) this.#passWithin(LINGER_MS);
    else if (unconfirmed.length === 0) store.delete(position);
  }

  #follow(delivery: Promise<Delivery>, { node }: Contact): void {
    const { clock, logger } = this.#parts;
    if (this.#watched.has(delivery)) return;
    this.#watched.add(delivery);
    void delivery.then((outcome) => {
      if (outcome === "failed" || outcome === "leaving") this.#passWithin(RETRY_MS);
      if (outcome !== "full" || clock.now() < this.#warnedAt + LAST_GAP_MS) return;
      this.#warnedAt = clock.now();
      logger.warn({ remote: node }, "a holder has no room for its copies. Raise limits.max_stored_bytes there");
    });
  }
}
