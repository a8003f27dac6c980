import { Agenda, type Cancellable, type Clock, type NodeID, type RunID } from "@ariba/core";
import { covers, type Entry, EVERY_VALUE, isValue } from "./entry.ts";
import { Limit } from "./generated/dht.js";
import { Ledger } from "./ledger.ts";
import { MAX_KEY_BYTES, MAX_KEY_VALUES, MAX_MERGED_KEY_BYTES } from "./limits.ts";

/** One key on this node, with what repair has found out about it. */
interface Holding {
  ledger: Ledger;
  /** The holders that are known to have all of `ledger`. */
  confirmedBy: RunID[];
  /** Since when this node has been no holder of the key, and nobody has relied on its copy. */
  surplusSince: number | undefined;
  expiry: Cancellable | undefined;
}

export interface StoreUsage {
  readonly keys: number;
  readonly values: number;
  /** What counts against `limits.max_stored_bytes`. */
  readonly bytes: number;
}

type StoreListener = (position: NodeID, before: Ledger, after: Ledger) => void;

/** The keys that this node holds, within its limit of bytes. What has expired goes whenever the store is used. */
export class Store {
  readonly #clock: Pick<Clock, "now">;
  readonly #onMerged: StoreListener;
  readonly #holdings = new Map<NodeID, Holding>();
  readonly #expiries = new Agenda();
  #maxBytes: number;
  #bytes = 0;

  /** `onMerged` hears of each key that has gained an entry. */
  constructor(clock: Pick<Clock, "now">, maxBytes: number, onMerged: StoreListener) {
    this.#clock = clock;
    this.#maxBytes = maxBytes;
    this.#onMerged = onMerged;
  }

  get size(): number {
    return this.#current().size;
  }

  get room(): number {
    this.#current();
    return Math.max(this.#maxBytes - this.#bytes, 0);
  }

  positions(): NodeID[] {
    return [...this.#current().keys()];
  }

  holding(position: NodeID): Holding | undefined {
    return this.#current().get(position);
  }

  ledger(position: NodeID): Ledger {
    return this.holding(position)?.ledger ?? Ledger.EMPTY;
  }

  usage(): StoreUsage {
    let values = 0;
    for (const { ledger } of this.#current().values()) values += ledger.values().size;
    return { keys: this.#holdings.size, values, bytes: this.#bytes };
  }

  /** Takes all entries of a put, or else none and gives the limit that is in the way. */
  admit(position: NodeID, entries: readonly Entry[]): Limit | undefined {
    const before = this.ledger(position);
    const after = before.merge(entries).at(this.#clock.now());
    if (after.values().size > Math.max(before.values().size, MAX_KEY_VALUES)) return Limit.KEY_VALUES;
    const limit = this.#limitOn(before, after, MAX_KEY_BYTES);
    if (limit === undefined) this.#take(position, before, after);
    return limit;
  }

  /** Takes entries that are decided on. Past a limit, which it gives, it still lets go of what they remove. */
  merge(position: NodeID, entries: readonly Entry[]): Limit | undefined {
    const before = this.ledger(position);
    const after = before.merge(entries).at(this.#clock.now());
    const limit = this.#limitOn(before, after, MAX_MERGED_KEY_BYTES);
    this.#take(position, before, limit === undefined ? after : before.merge(markersInPlace(before, after)));
    return limit;
  }

  /** For a node that is leaving: what it adds now is only on its way out. */
  liftLimit(): void {
    this.#maxBytes = Number.MAX_SAFE_INTEGER;
  }

  delete(position: NodeID): void {
    this.#set(position, Ledger.EMPTY);
  }

  clear(): void {
    this.#holdings.clear();
    this.#expiries.clear();
    this.#bytes = 0;
  }

  #limitOn(before: Ledger, after: Ledger, maxKeyBytes: number): Limit | undefined {
    if (after.bytes > Math.max(before.bytes, maxKeyBytes)) return Limit.KEY_BYTES;
    return after.bytes - before.bytes > this.#maxBytes - this.#bytes ? Limit.STORED_BYTES : undefined;
  }

  #take(position: NodeID, before: Ledger, after: Ledger): void {
    const holding = this.#set(position, after);
    if (after.fingerprint === before.fingerprint) return;
    if (holding) holding.confirmedBy = [];
    this.#onMerged(position, before, after);
  }

  #set(position: NodeID, ledger: Ledger): Holding | undefined {
    const known = this.#holdings.get(position);
    known?.expiry?.cancel();
    this.#bytes += ledger.bytes - (known?.ledger.bytes ?? 0);
    if (ledger.entries.length === 0) {
      this.#holdings.delete(position);
      return undefined;
    }
    const holding = known ?? { ledger, confirmedBy: [], surplusSince: undefined, expiry: undefined };
    holding.ledger = ledger;
    holding.expiry = this.#expiries.add(ledger.changesAt, () => this.#set(position, ledger.at(this.#clock.now())));
    this.#holdings.set(position, holding);
    return holding;
  }

  #current(): Map<NodeID, Holding> {
    const now = this.#clock.now();
    while ((this.#expiries.peek()?.dueAt ?? Infinity) <= now) this.#expiries.take()?.callback();
    return this.#holdings;
  }
}

/** The markers and removals of `after` that each take the place of an entry of `before`, and so need no room. */
function markersInPlace(before: Ledger, after: Ledger): Entry[] {
  const kept = new Set(after.entries);
  // An entry covers only those of its own writer, and of its own value unless it is for every value.
  const gone = new Map<string, Entry[]>();
  for (const old of before.entries.filter((entry) => !kept.has(entry))) {
    for (const slot of [old.writer + old.digest, old.writer + EVERY_VALUE]) {
      if (gone.get(slot)?.push(old) === undefined) gone.set(slot, [old]);
    }
  }
  return after.entries.filter(
    (entry) => !isValue(entry) && gone.get(entry.writer + entry.digest)?.some((old) => covers(entry, old)),
  );
}
