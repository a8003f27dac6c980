import { idToBytes, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Answer } from "./channel.ts";
import type { Channels } from "./channels.ts";
import { Standing } from "./generated/dht.js";
import type { Ledger } from "./ledger.ts";
import { BATCH_BYTES, MAX_BATCH_KEYS } from "./limits.ts";
import type { Store } from "./store.ts";
import { encodeKey, fromHex } from "./wire.ts";

/** `"full"` if the member lacks room for some keys. */
export type Delivery = "delivered" | "full" | "leaving" | "failed";

interface Parcel {
  readonly position: NodeID;
  readonly ledger: Ledger;
}

interface Courier {
  readonly due: Set<NodeID>;
  readonly outcome: Promise<Delivery>;
}

/**
 * Brings other members' copies up to this node's, and notes each that is in `confirmedBy`. One batch at a time is on
 * its way to a member, so a slow one neither piles up messages nor holds up the others.
 */
export class Couriers {
  readonly #store: Store;
  readonly #channels: Pick<Channels, "ask">;
  readonly #couriers = new Map<RunID, Courier>();

  constructor(store: Store, channels: Pick<Channels, "ask">) {
    this.#store = store;
    this.#channels = channels;
  }

  /** Resolves when nothing is left to send to `to`. Never rejects. */
  send(to: Contact, position: NodeID): Promise<Delivery> {
    let courier = this.#couriers.get(to.run);
    if (!courier) {
      const due = new Set<NodeID>();
      // It sets off once the caller has named all the keys that it has at hand.
      courier = { due, outcome: Promise.resolve().then(() => this.#run(to, due)) };
      this.#couriers.set(to.run, courier);
    }
    courier.due.add(position);
    return courier.outcome;
  }

  async #run(to: Contact, due: Set<NodeID>): Promise<Delivery> {
    let outcome: Delivery = "delivered";
    try {
      while (due.size > 0 && outcome !== "leaving") {
        const parcels = this.#takeBatch(due, to);
        const delivery: Delivery = parcels.length > 0 ? await this.#deliver(to, parcels) : outcome;
        if (delivery !== "delivered") outcome = delivery;
      }
      return outcome;
    } catch {
      return "failed";
    } finally {
      this.#couriers.delete(to.run);
    }
  }

  #takeBatch(due: Set<NodeID>, to: Contact): Parcel[] {
    const parcels: Parcel[] = [];
    for (const position of due) {
      if (parcels.length === MAX_BATCH_KEYS) break;
      due.delete(position);
      const holding = this.#store.holding(position);
      if (holding && !holding.confirmedBy.includes(to.run)) parcels.push({ position, ledger: holding.ledger });
    }
    return parcels;
  }

  async #deliver(to: Contact, parcels: readonly Parcel[]): Promise<Delivery> {
    const keys = parcels.map(({ position, ledger }) => ({
      position: idToBytes(position),
      fingerprint: fromHex(ledger.fingerprint),
      surplus: this.#store.holding(position)?.surplusSince !== undefined,
    }));
    const answer = await this.#channels.ask(to, () => ({ compare: { keys } }));
    if (answer.standing === Standing.LEAVING) return "leaving";
    const [absent, different] = [new Set(answer.absent), new Set(answer.different)];
    let outcome: Delivery = "delivered";
    const lacking: Parcel[] = [];
    for (const [index, parcel] of parcels.entries()) {
      if (absent.has(index) && parcel.ledger.bytes > answer.room) outcome = "full";
      else if (absent.has(index) || different.has(index)) lacking.push(parcel);
      else this.#confirm(to, parcel);
    }
    for (const batch of inBatches(lacking)) {
      const { standing, refusals } = await this.#write(to, batch);
      if (standing === Standing.LEAVING) return "leaving";
      if (refusals.length > 0) outcome = "full";
    }
    return outcome;
  }

  async #write(to: Contact, batch: readonly Parcel[]): Promise<Answer> {
    const answer = await this.#channels.ask(to, (now) => {
      const keys = batch.map(({ position, ledger }) => encodeKey({ position, entries: ledger.entries }, now));
      return { write: { keys, exchange: true } };
    });
    if (answer.standing === Standing.LEAVING) return answer;
    const refused = new Set(answer.refusals.map(({ index }) => index));
    for (const [index, parcel] of batch.entries()) if (!refused.has(index)) this.#confirm(to, parcel);
    for (const { position, entries } of answer.keys) {
      if (this.#store.holding(position)) this.#store.merge(position, entries);
    }
    return answer;
  }

  #confirm({ run }: Contact, { position, ledger }: Parcel): void {
    const holding = this.#store.holding(position);
    if (holding?.ledger.fingerprint === ledger.fingerprint) holding.confirmedBy.push(run);
  }
}

function* inBatches(parcels: readonly Parcel[]): Generator<Parcel[]> {
  let batch: Parcel[] = [];
  let bytes = 0;
  for (const parcel of parcels) {
    batch.push(parcel);
    bytes += parcel.ledger.bytes;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}
