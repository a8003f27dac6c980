// A simulated host as the network sees it, and the book of who has which address.
import { scopeOf } from "@ariba/core";
import { checkAddresses, invalid } from "./arguments.ts";
import type { SimulatedNat } from "./nat.ts";

export const LOOPBACK_ADDRESSES: readonly string[] = ["127.0.0.1", "::1"];

/** A host as the wires see it: its addresses and its uplink. All addresses here are canonical. */
export class NetworkCard {
  addresses: readonly string[] = [];
  readonly bytesPerSecond: number;
  readonly loss: number;
  readonly firewalled: boolean;
  readonly nat: SimulatedNat | undefined;
  bytesSent = 0;
  #busyUntil = 0;

  constructor(options: Pick<NetworkCard, "bytesPerSecond" | "loss" | "firewalled" | "nat">) {
    this.bytesPerSecond = options.bytesPerSecond;
    this.loss = options.loss;
    this.firewalled = options.firewalled;
    this.nat = options.nat;
  }

  /** With the loopback addresses, which come last. */
  allAddresses(): string[] {
    return [...this.addresses, ...LOOPBACK_ADDRESSES];
  }

  owns(address: string): boolean {
    return this.addresses.includes(address) || scopeOf(address) === "host";
  }

  /** The address that packets to `destination` come from, if this host has one of that family. */
  sourceFor(destination: string): string | undefined {
    if (this.addresses.includes(destination)) return destination;
    const candidates = scopeOf(destination) === "host" ? LOOPBACK_ADDRESSES : this.addresses;
    return candidates.find((address) => address.includes(":") === destination.includes(":"));
  }

  /** In how many milliseconds all that is booked will have left. */
  backlogMs(now: number): number {
    return Math.max(this.#busyUntil - now, 0);
  }

  /** Books the uplink for `size` bytes, and says in how many milliseconds the last of them will have left. */
  reserve(now: number, size: number): number {
    this.#busyUntil = Math.max(this.#busyUntil, now) + (size * 1000) / this.bytesPerSecond;
    return this.#busyUntil - now;
  }
}

/** Who has which address, and from where it can be reached. No address is given twice, not even behind two NATs. */
export class AddressBook<Holder extends { readonly card: NetworkCard }> {
  /** By their outside addresses. */
  readonly nats = new Map<string, SimulatedNat>();
  readonly #holders = new Map<string, Holder>();
  #outside = 0;
  #inside = 0;

  /** From 10.0.0.0/8, or for a host behind a NAT from 172.16.0.0/12. */
  fresh(isInside: boolean): string {
    for (;;) {
      const count = isInside ? ++this.#inside : ++this.#outside;
      const start = isInside ? `172.${16 + (count >> 16)}` : `10.${count >> 16}`;
      const address = `${start}.${(count >> 8) & 255}.${count & 255}`;
      if (!this.#holders.has(address) && !this.nats.has(address)) return address;
    }
  }

  /** Changes nothing if it throws. */
  assign(holder: Holder, wanted: readonly string[]): void {
    const addresses = checkAddresses(wanted);
    for (const address of addresses) {
      if (scopeOf(address) === "host") throw invalid("A host's address", "neither loopback nor a wildcard", address);
      if (holder.card.nat && address.includes(":")) throw invalid("An address behind a NAT", "IPv4", address);
      if ((this.#holders.get(address) ?? holder) !== holder || this.nats.has(address)) {
        throw invalid("A host's address", "one that no other host has", address);
      }
    }
    for (const address of holder.card.addresses) this.#holders.delete(address);
    for (const address of addresses) this.#holders.set(address, holder);
    holder.card.addresses = addresses;
  }

  /** Who has `address`, for a packet from behind `nat`, or from outside of all NATs. */
  holderOf(address: string, nat: SimulatedNat | undefined): Holder | undefined {
    const holder = this.#holders.get(address);
    return holder?.card.nat && holder.card.nat !== nat ? undefined : holder;
  }
}
