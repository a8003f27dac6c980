import { isIPv4, isIPv6 } from "node:net";
import { keepNewest, scopeOf } from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";

/**
 * The private ranges (RFC 1918, RFC 6598, RFC 4193). Each match is the part of an address that one site usually has in
 * common: a /24 in a home, a /16 in a data centre, a /48 in IPv6, and all of the range that mesh VPNs draw from.
 */
const PRIVATE_SITE =
  /^(10\.\d+\.|172\.(1[6-9]|2\d|3[01])\.|192\.168\.\d+\.|100\.(?=(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.)|f[cd][0-9a-f]{2}:[0-9a-f]*:[0-9a-f]*)/;
const REMEMBERED = 1024;

/** The site of a private IP address in its canonical form. Undefined for any other address. */
export function privateSiteOf(addr: string): string | undefined {
  return isIPv4(addr) || isIPv6(addr) ? PRIVATE_SITE.exec(addr)?.[0] : undefined;
}

/**
 * Decides whether a private address that another node names may lie in a network of this host's. If it does not, a dial
 * would leave by the uplink, and hosting providers take such packets for a scan and lock the server.
 */
export class Nearness {
  readonly #environment: Pick<NetworkEnvironment, "sourceFor">;
  /** The private addresses that direct paths have led to, and each one's site with this host's address on that path. */
  readonly #reached = new Map<string, true>();
  /** This host's addresses that have been dialled from the internet, as a container's or a cloud machine's are. */
  readonly #exposed = new Map<string, true>();

  constructor(environment: Pick<NetworkEnvironment, "sourceFor">) {
    this.#environment = environment;
  }

  /** Learns from a direct path to a member. `wasDialled` says that the member dialled it, and with no punch. */
  notePath(local: string, remote: string, wasDialled: boolean): void {
    const site = privateSiteOf(remote);
    if (site) keepNewest(this.#reached.set(`${local} ${site}`, true).set(remote, true), REMEMBERED);
    else if (wasDialled && scopeOf(remote) === "global") keepNewest(this.#exposed.set(local, true), REMEMBERED);
  }

  /** True also where there is no route at all: that dial sends nothing, and fails with a better reason. */
  async mayBeNear(addr: string): Promise<boolean> {
    const site = privateSiteOf(addr);
    if (!site || this.#reached.has(addr)) return true;
    const source = await this.#environment.sourceFor(addr);
    if (source === undefined || scopeOf(source) !== "global" || this.#reached.has(`${source} ${site}`)) return true;
    const ownSite = privateSiteOf(source);
    return ownSite !== undefined && (ownSite === site || !this.#exposed.has(source));
  }
}
