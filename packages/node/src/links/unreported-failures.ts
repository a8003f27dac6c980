import { AribaError, type NodeID, type ServiceID } from "@ariba/core";

/** Failures of several links as one: the first that lost messages, or else the first, and what all of them lost. */
interface Sum {
  readonly cause: AribaError;
  readonly unconfirmed: number;
}

interface Entry {
  readonly slot: number;
  /** Only failures that lost messages. */
  drain?: Sum | undefined;
  flush?: Sum | undefined;
}

const MAX_ENTRIES = 65_536;
const SLOTS = 2 ** 23;

const keyOf = (node: NodeID, service: ServiceID): string => `${node}/${service}`;
/** A position in the Bloom filter. A node id is a hash already, so its first digits serve. */
const slotOf = (node: NodeID, service: ServiceID): number => (Number.parseInt(node.slice(0, 6), 16) + service) % SLOTS;

/** The failures of auto-links that `drain` and `flush` have yet to report, for each node and service. */
export class UnreportedFailures {
  /** The one that changed longest ago comes first. */
  readonly #entries = new Map<string, Entry>();
  /**
   * A Bloom filter of the losses that had to make room: one bit for each slot, which is never cleared. Whoever shares a
   * slot with such a loss gets a false alarm, but no loss passes for a success.
   */
  #forgotten: Uint8Array | undefined;

  add(node: NodeID, service: ServiceID, error: AribaError): void {
    const entry = this.#find(node, service) ?? { slot: slotOf(node, service) };
    entry.flush = plus(entry.flush, error);
    if (error.unconfirmed > 0) entry.drain = plus(entry.drain, error);
    this.#keep(keyOf(node, service), entry);
  }

  has(node: NodeID, service: ServiceID): boolean {
    return this.#find(node, service)?.flush !== undefined;
  }

  /** Gives what `call` has to report, once. What `flush` has reported is no news to `drain` either. */
  take(call: "drain" | "flush", node: NodeID, service: ServiceID): AribaError | undefined {
    const entry = this.#find(node, service);
    const sum = entry?.[call];
    if (!entry || !sum) return undefined;
    entry.drain = entry[call] = undefined;
    // An empty entry is kept if the filter has its bit, or else the next call would get a false alarm.
    if (entry.flush || this.#isForgotten(entry.slot)) this.#keep(keyOf(node, service), entry);
    else this.#entries.delete(keyOf(node, service));
    const { cause, unconfirmed } = sum;
    if (unconfirmed === cause.unconfirmed) return cause;
    const text = `Several auto-links failed, so ${unconfirmed} messages in all may not have arrived. The first: ${cause.message}`;
    return new AribaError(cause.code, text, { cause, unconfirmed });
  }

  #find(node: NodeID, service: ServiceID): Entry | undefined {
    const known = this.#entries.get(keyOf(node, service));
    if (known || !this.#forgotten) return known;
    const slot = slotOf(node, service);
    if (!this.#isForgotten(slot)) return undefined;
    const text = "An auto-link to this node and service may have lost messages, too long ago to say how many or why.";
    const sum = plus(undefined, new AribaError("LINK_CLOSED", text, { unconfirmed: 1 }));
    return { slot, drain: sum, flush: sum };
  }

  #keep(key: string, entry: Entry): void {
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#entries.size <= MAX_ENTRIES) return;
    const [oldest, { slot, flush }] = this.#entries.entries().next().value as [string, Entry];
    this.#entries.delete(oldest);
    if (!flush?.unconfirmed) return;
    this.#forgotten ??= new Uint8Array(SLOTS / 8);
    this.#forgotten[slot >> 3] = (this.#forgotten[slot >> 3] as number) | (1 << (slot & 7));
  }

  #isForgotten(slot: number): boolean {
    return ((this.#forgotten?.[slot >> 3] ?? 0) & (1 << (slot & 7))) !== 0;
  }
}

function plus(sum: Sum | undefined, error: AribaError): Sum {
  const keepsCause = sum && (sum.unconfirmed > 0 || error.unconfirmed === 0);
  return { cause: keepsCause ? sum.cause : error, unconfirmed: (sum?.unconfirmed ?? 0) + error.unconfirmed };
}
