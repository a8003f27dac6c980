import { setMaxListeners } from "node:events";
import { Alarm, AribaError, type Endpoint, formatEndpoint, isWildcardAddress, messageOf } from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";
import { ENDPOINTS_A_TURN, inTurns } from "./address-discovery.ts";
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
    setMaxListeners(0, this.#lookups.signal);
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

  /** Of the order it heeds only which endpoints have the first turn, since a change costs every member a new record. */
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
