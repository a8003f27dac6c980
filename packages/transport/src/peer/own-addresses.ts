// Where this host stands in the network, as its direct paths show.
//
//   OwnAddresses   seen from outside: whether it is behind a NAT, and at which endpoints a punch could reach it
//   Nearness       seen from inside: which private addresses may be in a network of its own

import {
  type Clock,
  type Endpoint,
  formatEndpoint,
  isIP,
  keepNewest,
  type NodeID,
  onAbort,
  scopeOf,
  settlesWithin,
} from "@ariba/core";
import type { ConnectionView } from "../connection/path-set.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import type { Underlay } from "../underlay/underlay.ts";

/** A witness is a member that is asked from which address and port this node's packets come. */
const MAX_WITNESSES = 3;
const OBSERVE_LIMIT_MS = 700;

export class OwnAddresses {
  readonly #clock: Clock;
  readonly #underlays: readonly Underlay[];
  readonly #directConnections: () => ConnectionView[];
  #wasDialled = false;

  constructor(clock: Clock, underlays: readonly Underlay[], directConnections: () => ConnectionView[]) {
    this.#clock = clock;
    this.#underlays = underlays;
    this.#directConnections = directConnections;
  }

  /** Whether some member has dialled this node with no punch, and from beyond its NAT if it has one. */
  wasDialled(): boolean {
    if (this.#wasDialled) return true;
    const isBehindNat = this.isBehindNat();
    this.#wasDialled = this.#directConnections().some(({ paths }) => {
      const path = paths.current;
      if (path?.role !== "acceptor" || paths.mayBePunched) return false;
      return !isBehindNat || (path.seenAs ?? "") !== path.route().local.addr;
    });
    return this.#wasDialled;
  }

  /** Whether some member sees this node at an address that is not its own. */
  isBehindNat(): boolean {
    return this.#foreignAddresses().length > 0;
  }

  /** Where it may be dialled from beyond its NAT. It asks afresh, since a mapping that is not used soon lapses. */
  async observe(firstWitness: NodeID | undefined, signal: AbortSignal): Promise<Endpoint[]> {
    const own = this.#underlays.flatMap((underlay) => underlay.endpoints());
    const listening = own.filter(({ addr }) => addr !== "" && scopeOf(addr) !== "host");
    const observed = await Promise.all(
      this.#underlays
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
    const worth = ({ contact, paths }: ConnectionView): number =>
      2 * Number(paths.current?.seenAs !== paths.current?.route().local.addr) + Number(contact.node === firstWitness);
    const witnesses = this.#directConnections()
      .sort((a, b) => worth(b) - worth(a))
      .flatMap((connection) => witnessEndpoint(connection, underlay.category) ?? [])
      .slice(0, MAX_WITNESSES);
    const over = new AbortController();
    const wait = onAbort(signal, () => over.abort());
    const answers: Endpoint[] = [];
    const asked = witnesses.map(async (witness) =>
      answers.push(await (underlay.observe?.(witness, over.signal) as Promise<Endpoint>)),
    );
    await settlesWithin(this.#clock, OBSERVE_LIMIT_MS, Promise.allSettled(asked));
    wait.cancel();
    over.abort();
    return answers;
  }

  #foreignAddresses(): string[] {
    const own = new Set(this.#underlays.flatMap((underlay) => underlay.endpoints()).map(({ addr }) => addr));
    const seen = this.#directConnections().flatMap(({ paths: { current } }) => {
      const addr = current?.seenAs;
      return addr && addr !== current.route().local.addr && !own.has(addr) && scopeOf(addr) === "global" ? [addr] : [];
    });
    return [...new Set(seen)].slice(0, MAX_WITNESSES);
  }
}

/** Where a connected member listens in `category`. Only the address that the path has proven is used. */
function witnessEndpoint({ contact, paths }: ConnectionView, category: string): Endpoint | undefined {
  const remote = paths.route()?.remote;
  if (!remote?.addr) return undefined;
  if (remote.category === category) return remote;
  const listed = contact.endpoints.filter((endpoint) => endpoint.category === category);
  const port = (listed.find(({ addr }) => addr === remote.addr) ?? listed[0])?.port;
  return port === undefined ? undefined : { category, addr: remote.addr, port };
}

/** RFC 1918, the range for carriers' NATs that mesh VPNs also draw from (RFC 6598), and IPv6's (RFC 4193). */
const PRIVATE_RANGES = [
  /^10\./,
  /^172\.(1[6-9]|2\d|3[01])\./,
  /^192\.168\./,
  /^100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\./,
  /^f[cd][0-9a-f]{2}:/,
];
const REMEMBERED = 4096;
/** A search dials the same addresses several times a second, and asking for a route takes a socket. */
const ROUTE_LIFETIME_MS = 5000;

/** Which private range an IP address in its canonical form lies in. Undefined for any other address. */
export function privateRangeOf(addr: string): RegExp | undefined {
  return isIP(addr) === 0 ? undefined : PRIVATE_RANGES.find((range) => range.test(addr));
}

/** The first 16 bits. */
const prefixOf = (addr: string): string | undefined => /^(\d+\.\d+\.|\w+:)/.exec(addr)?.[0];

/**
 * Decides whether a private address that another node names may lie in a network of this host's. If it does not, a dial
 * would leave by the uplink, and hosting providers take such packets for a scan and lock the server.
 */
export class Nearness {
  readonly #environment: Pick<NetworkEnvironment, "clock" | "sourceFor">;
  readonly #advertises: boolean;
  /** Two kinds of key: a private address that a direct path has led to, and that path's local address with its range. */
  readonly #reached = new Map<string, true>();
  /** This host's addresses that are dialled from the internet, as a container's or a cloud machine's are. */
  readonly #exposed = new Map<string, true>();
  readonly #routes = new Map<string, { readonly source: Promise<string | undefined>; readonly at: number }>();

  /** A node that `advertises` other endpoints than its own may be behind a proxy, which hides who dials it. */
  constructor(environment: Pick<NetworkEnvironment, "clock" | "sourceFor">, advertises: boolean) {
    this.#environment = environment;
    this.#advertises = advertises;
  }

  /** Learns from a direct path to a member. `wasDialled` says that the member dialled it, and with no punch. */
  notePath(local: string, remote: string, wasDialled: boolean): void {
    const range = privateRangeOf(remote);
    if (range) keepNewest(this.#reached.set(`${local} ${range}`, true).set(remote, true), REMEMBERED);
    const isFromOutside = range ? this.#advertises : scopeOf(remote) === "global";
    if (wasDialled && isFromOutside) keepNewest(this.#exposed.set(local, true), REMEMBERED);
  }

  /**
   * True also where there is no route at all: that dial sends nothing, and fails with a better reason. A member that
   * `isHidden` is most likely behind a NAT of its own, so an address like those of this host's network means nothing.
   */
  async mayBeNear(addr: string, isHidden = false): Promise<boolean> {
    const range = privateRangeOf(addr);
    if (!range || this.#reached.has(addr)) return true;
    const source = await this.#sourceFor(addr);
    if (source === undefined || scopeOf(source) !== "global") return true;
    if (privateRangeOf(source) && !this.#exposed.has(source)) return true;
    return !isHidden && (this.#reached.has(`${source} ${range}`) || prefixOf(source) === prefixOf(addr));
  }

  #sourceFor(addr: string): Promise<string | undefined> {
    const at = this.#environment.clock.now();
    const known = this.#routes.get(addr);
    if (known && at - known.at < ROUTE_LIFETIME_MS) return known.source;
    const source = this.#environment.sourceFor(addr);
    keepNewest(this.#routes.set(addr, { source, at }), REMEMBERED);
    return source;
  }
}
