import { scopeOf } from "@ariba/core";

const isIPv6 = (address: string): boolean => address.includes(":");

export const LOOPBACK_ADDRESSES: readonly string[] = ["127.0.0.1", "::1"];

export interface CardOptions {
  readonly bytesPerSecond: number;
  readonly loss: number;
  readonly firewalled: boolean;
}

/** A host as the wires see it: its addresses and its uplink. All addresses here are canonical. */
export class NetworkCard {
  addresses: readonly string[] = [];
  readonly bytesPerSecond: number;
  readonly loss: number;
  readonly firewalled: boolean;
  bytesSent = 0;
  #busyUntil = 0;

  constructor({ bytesPerSecond, loss, firewalled }: CardOptions) {
    this.bytesPerSecond = bytesPerSecond;
    this.loss = loss;
    this.firewalled = firewalled;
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

  /** Books the uplink for `size` bytes, and says in how many milliseconds the last of them will have left. */
  reserve(now: number, size: number): number {
    this.#busyUntil = Math.max(this.#busyUntil, now) + (size * 1000) / this.bytesPerSecond;
    return this.#busyUntil - now;
  }
}
