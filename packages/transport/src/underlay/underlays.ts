// A node's underlays: listening on all of them, and which endpoints the node announces, in which order.
import {
  Alarm,
  AribaError,
  type Endpoint,
  formatEndpoint,
  isIPv4,
  isWildcardAddress,
  messageOf,
  scopeOf,
} from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";
import { isAddonMissing } from "./socket-errors.ts";
import type { ByteStream, Underlay, UnderlayHost } from "./underlay.ts";

export interface UnderlaysHost extends Pick<UnderlayHost, "logger"> {
  readonly environment: NetworkEnvironment;
  accept(stream: ByteStream, underlay: Underlay): void;
  resolve(endpoint: Endpoint, signal: AbortSignal): Promise<Endpoint[]>;
  /** This host's addresses have changed, or others have become its best, and `endpoints` with them. */
  onChange(): void;
}

/** Systems have no portable way to tell of a new address, so they are asked. */
const ADDRESS_POLL_MS = 1000;
/** How many endpoints of one underlay come before the next underlay has its turn. */
const ENDPOINTS_A_TURN = 4;

/** All underlays of a node, best first. */
export class Underlays {
  readonly all: readonly Underlay[];
  readonly #host: UnderlaysHost;
  readonly #poll: Alarm;
  readonly #lookups = new AbortController();
  #known = "";
  #closed = false;

  constructor(host: UnderlaysHost) {
    const { environment, logger } = host;
    const { clock, random, platform, underlays } = environment;
    const hostAddresses = (): readonly string[] => environment.hostAddresses(logger);
    this.#host = host;
    this.all = underlays.map((create) => {
      const accept = (stream: ByteStream): void => host.accept(stream, underlay);
      const underlay: Underlay = create({ clock, random, logger, platform, hostAddresses, accept });
      return underlay;
    });
    this.#poll = new Alarm(clock, () => this.#check());
  }

  /** An underlay whose addon is missing is done without, if another one listens. */
  async listen(wanted: readonly Endpoint[]): Promise<void> {
    const endpoints = (await Promise.all(wanted.map((endpoint) => this.#resolve(endpoint)))).flat();
    for (const underlay of this.all) {
      if (this.#closed) return;
      try {
        await underlay.listen(endpoints.filter(({ category }) => category === underlay.category));
      } catch (error) {
        if (!isAddonMissing(error) || this.endpoints().length === 0) throw error;
        this.#host.logger.warn({ reason: messageOf(error) }, `this node runs without ${underlay.name}`);
      }
    }
    this.#known = this.#fingerprint();
    if (!this.#closed && endpoints.some(({ addr }) => isWildcardAddress(addr))) this.#poll.set(ADDRESS_POLL_MS);
  }

  endpoints(): Endpoint[] {
    return this.all.flatMap((underlay) => underlay.endpoints());
  }

  /** The same, in the order in which others are to keep and dial them. */
  bestEndpoints(): Endpoint[] {
    return inTurns(this.all.map((underlay) => underlay.endpoints()));
  }

  /** Stops listening. Called again once the streams are destroyed, it also waits for the sockets that they shared. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#lookups.abort();
    this.#poll.cancel();
    await Promise.all(this.all.map((underlay) => underlay.close()));
  }

  async #resolve(endpoint: Endpoint): Promise<Endpoint[]> {
    try {
      return await this.#host.resolve(endpoint, this.#lookups.signal);
    } catch (error) {
      const text = `Cannot listen on ${formatEndpoint(endpoint)}: ${messageOf(error)}. Use an address of this host.`;
      throw new AribaError("ADDRESS_NOT_AVAILABLE", text);
    }
  }

  /** Changes when the endpoints do, or which of them come first. Mere reordering is not worth a new record to everybody. */
  #fingerprint(): string {
    const lists = this.all.map((underlay) => underlay.endpoints().map(formatEndpoint));
    return lists.map((list) => [list.slice(0, ENDPOINTS_A_TURN).sort(), list.sort()]).join(" ");
  }

  #check(): void {
    const before = this.#known;
    this.#known = this.#fingerprint();
    this.#poll.set(ADDRESS_POLL_MS);
    if (this.#known !== before) this.#host.onChange();
  }
}

/** Whether a socket bound to `bound` also serves `addr`. Both are canonical. */
export function covers(bound: string, addr: string): boolean {
  return bound === addr || bound === "::" || (bound === "0.0.0.0" && isIPv4(addr));
}

export function withoutRepeats(endpoints: readonly Endpoint[]): Endpoint[] {
  return [...new Map(endpoints.map((endpoint) => [formatEndpoint(endpoint), endpoint])).values()];
}

/** Where sockets bound to `bound` can be dialled now, with this host's best addresses first and loopback last. */
export function expandWildcards(bound: readonly Endpoint[], hostAddresses: () => readonly string[]): Endpoint[] {
  const addresses = bound.some(({ addr }) => isWildcardAddress(addr)) ? hostAddresses() : [];
  const endpoints = bound.flatMap((endpoint) =>
    isWildcardAddress(endpoint.addr)
      ? addresses.filter((addr) => covers(endpoint.addr, addr)).map((addr) => ({ ...endpoint, addr }))
      : [{ ...endpoint }],
  );
  const places = new Map(addresses.map((addr, index) => [addr, index]));
  const rankOf = ({ addr }: Endpoint): number =>
    scopeOf(addr) === "host" ? addresses.length + 1 : (places.get(addr) ?? addresses.length);
  return withoutRepeats(endpoints)
    .map((endpoint) => ({ endpoint, rank: rankOf(endpoint) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ endpoint }) => endpoint);
}

/** Merges the endpoints of several underlays so that, wherever the list is cut, the best of each are left. */
export function inTurns(lists: readonly (readonly Endpoint[])[]): Endpoint[] {
  return lists
    .flatMap((list) => list.map((endpoint, index) => ({ endpoint, turn: Math.floor(index / ENDPOINTS_A_TURN) })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ endpoint }) => endpoint);
}
