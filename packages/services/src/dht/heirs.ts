import { ID_BYTES, idFromBytes, type NodeID, type Random, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Acquaintances } from "./acquaintances.ts";
import type { Channels } from "./channels.ts";
import type { Delivery } from "./couriers.ts";
import { Standing } from "./generated/dht.js";
import { REPLICAS } from "./limits.ts";
import type { LookUp } from "./placement.ts";
import type { Tenure } from "./tenure.ts";

export interface HeirsParts {
  readonly random: Random;
  readonly self: NodeID;
  readonly tenure: Tenure;
  readonly channels: Channels;
  readonly acquaintances: Acquaintances;
  readonly lookUp: LookUp;
  linked(): Contact[];
}

const ACQUAINTANCES_AT_ONCE = 16;

/**
 * Who can take the keys of this node as it leaves. Where all the members closest to a key leave too, any member that
 * stays will do, since its repair takes the key from there. Leaving members tell each other of such a refuge.
 */
export class Heirs {
  readonly #parts: HeirsParts;
  readonly #ruledOut = new Map<RunID, Delivery>();
  readonly #probing = new Set<RunID>();

  constructor(parts: HeirsParts) {
    this.#parts = parts;
  }

  /** Whether all that could not take keys were leaving themselves. */
  get wereAllLeaving(): boolean {
    return [...this.#ruledOut.values()].every((why) => why !== "full");
  }

  /** Whether everybody that this node has heard of is known not to take keys. */
  get hasAskedAll(): boolean {
    const { acquaintances, linked } = this.#parts;
    return [...linked(), ...acquaintances.all].every((contact) => this.isRuledOut(contact));
  }

  among(closest: readonly Contact[]): Contact[] {
    const { refuge } = this.#parts.tenure;
    const heirs = closest.filter((contact) => this.#isAvailable(contact)).slice(0, REPLICAS);
    return heirs.length === 0 && refuge && this.#isAvailable(refuge) ? [refuge] : heirs;
  }

  isRuledOut({ node, run }: Contact): boolean {
    return node === this.#parts.self || this.#ruledOut.has(run);
  }

  note(contact: Contact, outcome: Delivery): void {
    const { tenure } = this.#parts;
    if (outcome === "delivered") this.#consider(contact);
    else this.#ruledOut.set(contact.run, outcome);
    if (tenure.refuge && this.isRuledOut(tenure.refuge)) tenure.refuge = undefined;
  }

  /** Asks `closest` whether they stay, and the overlay's links, which connect everybody, whom they know that does. */
  search(closest: readonly Contact[]): void {
    const { channels, linked, lookUp, random } = this.#parts;
    const open = closest.filter((contact) => !this.isRuledOut(contact));
    for (const contact of [...open, ...linked()]) this.#probe(contact);
    if (open.every((contact) => channels.silenceOf(contact) < channels.patience.slowMs)) return;
    // Some are gone and the overlay has not heard of it, so its links may no longer connect those who are left.
    void lookUp(idFromBytes<NodeID>(random.bytes(ID_BYTES))).then((others = []) => {
      for (const contact of others) if (!this.isRuledOut(contact)) this.#probe(contact);
    });
  }

  /** Asks a few more of the members that the overlay may have lost the way to. */
  searchFarther(): void {
    const untried = this.#parts.acquaintances.all.filter((one) => !this.isRuledOut(one) && !this.#probing.has(one.run));
    for (const contact of untried.slice(0, ACQUAINTANCES_AT_ONCE)) this.#probe(contact);
  }

  #isAvailable(contact: Contact): boolean {
    const { channels } = this.#parts;
    return !this.isRuledOut(contact) && channels.silenceOf(contact) < channels.patience.slowMs;
  }

  #probe(contact: Contact): void {
    if (this.#probing.has(contact.run)) return;
    this.#probing.add(contact.run);
    this.#parts.channels
      .ask(contact, () => ({}))
      .then(
        ({ standing, refuge }) => {
          this.#probing.delete(contact.run);
          this.note(contact, standing === Standing.LEAVING ? "leaving" : "delivered");
          if (refuge) this.#consider(refuge);
        },
        () => this.note(contact, "failed"),
      );
  }

  #consider(contact: Contact): void {
    const { tenure } = this.#parts;
    if (this.#isAvailable(contact) && !(tenure.refuge && this.#isAvailable(tenure.refuge))) tenure.refuge = contact;
  }
}
