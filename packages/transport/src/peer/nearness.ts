import { isIP } from "node:net";
import { keepNewest, scopeOf } from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";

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
  /** The private addresses that direct paths have led to, and each one's range with this host's address on that path. */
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
