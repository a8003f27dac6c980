import { type Clock, type Logger, type NodeID, settlesWithin } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Couriers, Delivery } from "./couriers.ts";
import { Heirs, type HeirsParts } from "./heirs.ts";
import { CANDIDATES } from "./limits.ts";
import { place } from "./placement.ts";
import type { Store } from "./store.ts";

export interface HandOverParts extends HeirsParts {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly store: Store;
  readonly couriers: Couriers;
}

const POLL_MS = 50;
/** Word of a refuge travels one link a round, and the overlays keep all members fewer links apart than this. */
const MAX_SEARCH_ROUNDS = 10;

/** Empties the store as this node leaves. A key goes once its heirs, and at least one, have confirmed it. */
export class HandOver {
  readonly #parts: HandOverParts;
  readonly #heirs: Heirs;
  readonly #closest = new Map<NodeID, readonly Contact[]>();
  #placing: Promise<void> | undefined;
  #isOver = false;

  constructor(parts: HandOverParts) {
    this.#parts = parts;
    this.#heirs = new Heirs(parts);
  }

  async run(): Promise<void> {
    const { clock, store, channels } = this.#parts;
    // An earlier confirmation does not tell whether that member is staying.
    for (const position of store.positions()) {
      const holding = store.holding(position);
      if (holding) Object.assign(holding, { confirmedBy: [], surplusSince: undefined });
    }
    const wasAlone = this.#parts.linked().length === 0;
    if (store.size > 0) await settlesWithin(clock, channels.patience.silentMs / 2, this.#place());
    let progressAt = clock.now();
    let searchRounds = 0;
    while (store.size > 0 && !this.#isOver) {
      const keys = store.size;
      await this.#deliver();
      if (store.size < keys) progressAt = clock.now();
      if (store.size === 0 || clock.now() - progressAt > channels.patience.limitMs / 2) break;
      const lists = [...new Set(store.positions().map((position) => this.#closest.get(position) ?? []))];
      const isExhausted = lists.every((list) => list.length > 0 && list.every((one) => this.#heirs.isRuledOut(one)));
      if (isExhausted && !this.#parts.tenure.refuge) {
        const knowsAll = lists.every(({ length }) => length < CANDIDATES) && (wasAlone || this.#heirs.hasAskedAll);
        if (knowsAll || ++searchRounds > MAX_SEARCH_ROUNDS) return this.#end(this.#heirs.wereAllLeaving);
        if (searchRounds > 1) this.#heirs.searchFarther();
      }
      this.#heirs.search(lists.flat());
      void this.#place();
      if (lists.every((list) => this.#heirs.among(list).length === 0)) await this.#pause();
    }
    this.stop();
  }

  stop(): void {
    this.#end(false);
  }

  #end(isLast: boolean): void {
    const { logger, store } = this.#parts;
    const keys = this.#isOver ? 0 : store.size;
    this.#isOver = true;
    if (keys > 0 && isLast) logger.info({ keys }, "found no member that stays, so this node's keys end with it");
    else if (keys > 0) logger.warn({ keys }, "left without finding a member to take some of this node's keys");
  }

  #place(): Promise<void> {
    const { store, lookUp } = this.#parts;
    this.#placing ??= place(store.positions(), lookUp, (positions, closest) => {
      for (const position of positions) this.#closest.set(position, closest);
    }).finally(() => {
      this.#placing = undefined;
    });
    return this.#placing;
  }

  async #deliver(): Promise<void> {
    const { clock, channels, store, couriers } = this.#parts;
    const deliveries = new Map<Promise<Delivery>, Contact>();
    for (const [position, heirs] of this.#bequests()) {
      for (const heir of heirs) deliveries.set(couriers.send(heir, position), heir);
    }
    const noted = [...deliveries].map(async ([delivery, heir]) => this.#heirs.note(heir, await delivery));
    await settlesWithin(clock, channels.patience.slowMs, Promise.all(noted));
    // For each heir that turned out to be leaving, the next member has moved up.
    for (const [position, heirs] of this.#bequests()) {
      const confirmedBy = store.holding(position)?.confirmedBy ?? [];
      if (confirmedBy.length > 0 && heirs.every(({ run }) => confirmedBy.includes(run))) store.delete(position);
    }
  }

  *#bequests(): Generator<[NodeID, Contact[]]> {
    const heirsOfList = new Map<readonly Contact[] | undefined, Contact[]>();
    for (const position of this.#parts.store.positions()) {
      const closest = this.#closest.get(position);
      const heirs = heirsOfList.get(closest) ?? this.#heirs.among(closest ?? []);
      heirsOfList.set(closest, heirs);
      yield [position, heirs];
    }
  }

  #pause(): Promise<unknown> {
    const { clock, channels } = this.#parts;
    const delayMs = Math.max(POLL_MS, channels.patience.slowMs / 6);
    return new Promise<void>((resolve) => clock.after(delayMs, resolve));
  }
}
