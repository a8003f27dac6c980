import { scopeOf } from "@ariba/core";
import type { SimulatedNat } from "./nat.ts";

const isIPv6 = (address: string): boolean => address.includes(":");

export const LOOPBACK_ADDRESSES: readonly string[] = ["127.0.0.1", "::1"];

export interface CardOptions {
  readonly bytesPerSecond: number;
  readonly loss: number;
  readonly firewalled: boolean;
  readonly nat: SimulatedNat | undefined;
}

/** A host as the wires see it: its addresses and its uplink. All addresses here are canonical. */
export class NetworkCard {
  addresses: readonly string[] = [];
  readonly bytesPerSecond: number;
  readonly loss: number;
  readonly firewalled: boolean;
  readonly nat: SimulatedNat | undefined;
  bytesSent = 0;
  #busyUntil = 0;

  constructor({ bytesPerSecond, loss, firewalled, nat }: CardOptions) {
    this.bytesPerSecond = bytesPerSecond;
    this.loss = loss;
    this.firewalled = firewalled;
    this.nat = nat;
  }

  owns(address: string): boolean {
    return this.addresses.includes(address) || scopeOf(address) === "host";
  }

  /** The address that packets to `destination` come from, if this host has one of that family. */
  sourceFor(destination: string): string | undefined {
    if (this.addresses.includes(destination)) return destination;
    const candidates = scopeOf(destination) === "host" ? LOOPBACK_ADDRESSES : this.addresses;
    return candidates.find((address) => isIPv6(address) === isIPv6(destination));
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
