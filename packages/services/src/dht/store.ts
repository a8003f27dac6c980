import { Agenda, type Cancellable, type Environment, type NodeID, type RunID } from "@ariba/core";
import { covers, type Entry, EVERY_VALUE, isValue, KeyState } from "./entries.ts";
import { Limit } from "./generated/dht.js";
import { MAX_KEY_BYTES, MAX_KEY_VALUES, MAX_MERGED_KEY_BYTES } from "./limits.ts";

/** One key on this node, with what repair has found out about it. */
interface StoredKey {
  state: KeyState;
  /** The holders that are known to have all of `state`. */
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

type StoreListener = (position: NodeID, before: KeyState, after: KeyState) => void;

/** The keys that this node holds, within its limit of bytes. It needs no timer: each use first drops what has expired. */
export class Store {
  readonly #environment: Pick<Environment, "clock" | "hashes">;
  readonly #onMerged: StoreListener;
  readonly #keys = new Map<NodeID, StoredKey>();
  readonly #expiries = new Agenda();
  #maxBytes: number;
  #bytes = 0;

  /** `onMerged` hears of each key that has gained an entry. */
  constructor(environment: Pick<Environment, "clock" | "hashes">, maxBytes: number, onMerged: StoreListener) {
    this.#environment = environment;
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

  get(position: NodeID): StoredKey | undefined {
    return this.#current().get(position);
  }

  stateOf(position: NodeID): KeyState {
    return this.get(position)?.state ?? KeyState.EMPTY;
  }

  usage(): StoreUsage {
    let values = 0;
    for (const { state } of this.#current().values()) values += state.values().size;
    return { keys: this.#keys.size, values, bytes: this.#bytes };
  }

  /** Takes all entries of a put, or else none and gives the limit that is in the way. */
  admit(position: NodeID, entries: readonly Entry[]): Limit | undefined {
    const before = this.stateOf(position);
    const after = before.merge(entries).at(this.#environment.clock.now());
    if (after.values().size > Math.max(before.values().size, MAX_KEY_VALUES)) return Limit.KEY_VALUES;
    const limit = this.#limitOn(before, after, MAX_KEY_BYTES);
    if (limit === undefined) this.#take(position, before, after);
    return limit;
  }

  /** Takes entries that were admitted elsewhere. Past a limit, which it gives, it takes only those that need no room. */
  merge(position: NodeID, entries: readonly Entry[]): Limit | undefined {
    const before = this.stateOf(position);
    const after = before.merge(entries).at(this.#environment.clock.now());
    const limit = this.#limitOn(before, after, MAX_MERGED_KEY_BYTES);
    this.#take(position, before, limit === undefined ? after : before.merge(markersInPlace(before, after)));
    return limit;
  }

  /** For a node that is leaving: what it adds now is only on its way out. */
  liftLimit(): void {
    this.#maxBytes = Number.MAX_SAFE_INTEGER;
  }

  forgetConfirmations(): void {
    for (const stored of this.#current().values()) Object.assign(stored, { confirmedBy: [], surplusSince: undefined });
  }

  delete(position: NodeID): void {
    this.#set(position, KeyState.EMPTY);
  }

  clear(): void {
    this.#keys.clear();
    this.#expiries.clear();
    this.#bytes = 0;
  }

  #limitOn(before: KeyState, after: KeyState, maxKeyBytes: number): Limit | undefined {
    if (after.bytes > Math.max(before.bytes, maxKeyBytes)) return Limit.KEY_BYTES;
    return after.bytes - before.bytes > this.#maxBytes - this.#bytes ? Limit.STORED_BYTES : undefined;
  }

  #take(position: NodeID, before: KeyState, after: KeyState): void {
    const stored = this.#set(position, after);
    const { hashes } = this.#environment;
    if (after.fingerprint(hashes) === before.fingerprint(hashes)) return;
    if (stored) stored.confirmedBy = [];
    this.#onMerged(position, before, after);
  }

  #set(position: NodeID, state: KeyState): StoredKey | undefined {
    const known = this.#keys.get(position);
    known?.expiry?.cancel();
    this.#bytes += state.bytes - (known?.state.bytes ?? 0);
    if (state.entries.length === 0) {
      this.#keys.delete(position);
      return undefined;
    }
    const stored = known ?? { state, confirmedBy: [], surplusSince: undefined, expiry: undefined };
    stored.state = state;
    stored.expiry = this.#expiries.add(state.changesAt, () =>
      this.#set(position, state.at(this.#environment.clock.now())),
    );
    this.#keys.set(position, stored);
    return stored;
  }

  #current(): Map<NodeID, StoredKey> {
    const now = this.#environment.clock.now();
    while ((this.#expiries.peek()?.dueAt ?? Infinity) <= now) this.#expiries.take()?.callback();
    return this.#keys;
  }
}

/** The markers and removals of `after` that each take the place of an entry of `before`, and so need no room. */
function markersInPlace(before: KeyState, after: KeyState): Entry[] {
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
