import { AribaError, canonicalAddress, type Endpoint, formatEndpoint, scopeOf, TCP_CATEGORY } from "@ariba/core";
import { covers } from "@ariba/transport";
import { LOOPBACK_ADDRESSES, type NetworkCard } from "../network-card.ts";

const FIRST_AUTOMATIC_PORT = 41322;

interface Binding<Owner> {
  readonly owner: Owner;
  readonly addr: string;
  readonly port: number;
}

/** Who listens where on one host. An owner's own bindings may overlap, as `0.0.0.0` and `::` on one port do. */
export class PortTable<Owner> {
  readonly #card: NetworkCard;
  #bindings: Binding<Owner>[] = [];

  constructor(card: NetworkCard) {
    this.#card = card;
  }

  get size(): number {
    return this.#bindings.length;
  }

  /** Binds all of `endpoints`, or throws and binds none. */
  bind(owner: Owner, endpoints: readonly Endpoint[]): void {
    this.#bindings.push(...endpoints.map((endpoint) => this.#choose(owner, endpoint)));
  }

  release(owner: Owner): void {
    this.#bindings = this.#bindings.filter((binding) => binding.owner !== owner);
  }

  clear(): void {
    this.#bindings = [];
  }

  ownerOf({ addr, port }: Endpoint): Owner | undefined {
    return this.#bindings.find((binding) => binding.port === port && covers(binding.addr, addr))?.owner;
  }

  endpointsOf(owner: Owner): Endpoint[] {
    const addresses = [...this.#card.addresses, ...LOOPBACK_ADDRESSES];
    const endpoints = new Map<string, Endpoint>();
    for (const { addr: bound, port } of this.#bindings.filter((binding) => binding.owner === owner)) {
      const covered = addresses.filter((addr) => covers(bound, addr));
      for (const addr of covered.length > 0 ? covered : [bound]) {
        endpoints.set(`${addr} ${port}`, { category: TCP_CATEGORY, addr, port });
      }
    }
    const loopbackLast = ({ addr }: Endpoint): number => (scopeOf(addr) === "host" ? 1 : 0);
    return [...endpoints.values()].sort((a, b) => loopbackLast(a) - loopbackLast(b));
  }

  #choose(owner: Owner, endpoint: Endpoint): Binding<Owner> {
    const addr = canonicalAddress(endpoint.addr);
    const cannot = `Cannot listen on ${formatEndpoint(endpoint)}`;
    if (!this.#card.owns(addr)) {
      throw new AribaError("ADDRESS_NOT_AVAILABLE", `${cannot}: this host has no such address.`);
    }
    const overlapping = this.#bindings.filter((other) => covers(other.addr, addr) || covers(addr, other.addr));
    const taken = new Set(overlapping.map((other) => other.port));
    if (taken.has(endpoint.port)) throw new AribaError("ADDRESS_IN_USE", `${cannot}: the port is taken.`);
    let port = endpoint.port || FIRST_AUTOMATIC_PORT;
    while (taken.has(port)) port++;
    return { owner, addr, port };
  }
}
