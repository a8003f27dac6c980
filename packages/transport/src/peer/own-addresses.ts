import { type Clock, type Endpoint, formatEndpoint, type NodeID, scopeOf, settlesWithin } from "@ariba/core";
import type { Connection } from "../connection/connection.ts";
import type { Underlay } from "../underlay/underlay.ts";

export interface OwnAddressesHost {
  readonly clock: Clock;
  readonly underlays: readonly Underlay[];
  directConnections(): Connection[];
}

const MAX_WITNESSES = 3;
const OBSERVE_LIMIT_MS = 700;

/** Finds out where this node appears to be, as other members see it. */
export class OwnAddresses {
  readonly #host: OwnAddressesHost;
  #wasDialled = false;

  constructor(host: OwnAddressesHost) {
    this.#host = host;
  }

  /** Whether some member has dialled this node with no punch, and from beyond its NAT if it has one. */
  wasDialled(): boolean {
    if (this.#wasDialled) return true;
    const isBehindNat = this.isBehindNat();
    this.#wasDialled = this.#host.directConnections().some(({ paths }) => {
      const path = paths.current;
      if (path?.role !== "acceptor" || paths.mayBePunched) return false;
      return !isBehindNat || path.seenAs !== path.route().local.addr;
    });
    return this.#wasDialled;
  }

  /** Whether some member sees this node at an address that is not its own. */
  isBehindNat(): boolean {
    return this.#foreignAddresses().length > 0;
  }

  /** Where it may be dialled from beyond its NAT. It asks afresh, since a mapping that is not used soon lapses. */
  async observe(firstWitness: NodeID | undefined, signal: AbortSignal): Promise<Endpoint[]> {
    const own = this.#host.underlays.flatMap((underlay) => underlay.endpoints());
    const listening = own.filter(({ addr }) => scopeOf(addr) !== "host");
    const observed = await Promise.all(
      this.#host.underlays
        .filter(({ category }) => listening.some((endpoint) => endpoint.category === category))
        .map((underlay) => this.#ask(underlay, firstWitness, signal)),
    );
    // Where nobody can be asked, a NAT that keeps ports, or forwards them, makes this guess right.
    const guessed = this.#foreignAddresses().flatMap((addr) => listening.map((endpoint) => ({ ...endpoint, addr })));
    const found = new Map([...observed.flat(), ...guessed].map((endpoint) => [formatEndpoint(endpoint), endpoint]));
    for (const endpoint of own) found.delete(formatEndpoint(endpoint));
    return [...found.values()];
  }

  async #ask(underlay: Underlay, firstWitness: NodeID | undefined, signal: AbortSignal): Promise<Endpoint[]> {
    if (!underlay.observe || signal.aborted) return [];
    // One that sees this node from beyond its NAT is of more use than one on the same network.
    const worth = ({ contact, paths }: Connection): number =>
      2 * Number(paths.current?.seenAs !== paths.current?.route().local.addr) + Number(contact.node === firstWitness);
    const witnesses = this.#host
      .directConnections()
      .sort((a, b) => worth(b) - worth(a))
      .flatMap((connection) => witnessEndpoint(connection, underlay.category) ?? [])
      .slice(0, MAX_WITNESSES);
    const over = new AbortController();
    const stop = (): void => over.abort();
    signal.addEventListener("abort", stop);
    const answers: Endpoint[] = [];
    const asked = witnesses.map(async (witness) =>
      answers.push(await (underlay.observe?.(witness, over.signal) as Promise<Endpoint>)),
    );
    await settlesWithin(this.#host.clock, OBSERVE_LIMIT_MS, Promise.allSettled(asked));
    signal.removeEventListener("abort", stop);
    stop();
    return answers;
  }

  #foreignAddresses(): string[] {
    const own = new Set(this.#host.underlays.flatMap((underlay) => underlay.endpoints()).map(({ addr }) => addr));
    const seen = this.#host.directConnections().flatMap(({ paths: { current } }) => {
      const addr = current?.seenAs;
      return addr && addr !== current.route().local.addr && !own.has(addr) && scopeOf(addr) === "global" ? [addr] : [];
    });
    return [...new Set(seen)].slice(0, MAX_WITNESSES);
  }
}

/** Where a connected member listens in `category`. Only the address that the path has proven is used. */
function witnessEndpoint({ contact, paths }: Connection, category: string): Endpoint | undefined {
  const remote = paths.route()?.remote;
  if (!remote || remote.category === category) return remote;
  const listed = contact.endpoints.filter((endpoint) => endpoint.category === category);
  const port = (listed.find(({ addr }) => addr === remote.addr) ?? listed[0])?.port;
  return port === undefined ? undefined : { category, addr: remote.addr, port };
}
