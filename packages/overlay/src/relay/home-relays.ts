import { Alarm, ID_BYTES, idFromBytes, type NodeID } from "@ariba/core";
import { type Connection, candidatesOf } from "@ariba/transport";
import { clockwise } from "../ring.ts";
import type { RelayHost } from "./relay-host.ts";
import type { RouteLinks } from "./route-links.ts";

/** Two, so that one can fail. */
const WANTED = 2;
/** By then the overlay has made its own connections, which spread the load better than the bootstrap node does. */
const SETTLING_MS = 500;
const REVIEW_MS = 5000;
const MAX_SEEK_GAP_MS = 60_000;
const SAMPLE_SIZE = 16;
const DIALS_PER_SEEK = 4;

/** A node that may be hard to dial keeps direct connections to two relays, and names them in its record. */
export class HomeRelays {
  readonly #host: RelayHost;
  readonly #links: Pick<RouteLinks, "hold">;
  readonly #held = new Set<NodeID>();
  readonly #review: Alarm;
  readonly #stopped = new AbortController();
  #seekAt = 0;
  #seekGapMs = REVIEW_MS;

  constructor(host: RelayHost, links: Pick<RouteLinks, "hold">) {
    this.#host = host;
    this.#links = links;
    this.#review = new Alarm(host.clock, () => this.#check());
  }

  start(): void {
    this.#reviewWithin(SETTLING_MS);
  }

  stop(): void {
    this.#stopped.abort();
    this.#review.cancel();
  }

  #reviewWithin(delayMs: number): void {
    if (!this.#stopped.signal.aborted) this.#review.setWithin(delayMs);
  }

  #check(): void {
    this.#reviewWithin(REVIEW_MS);
    if (this.#held.size < WANTED && this.#isHardToDial()) {
      for (const { contact } of this.#candidates().slice(0, WANTED - this.#held.size)) this.#hold(contact.node);
      if (this.#held.size < WANTED) this.#seek();
    }
    // While it holds none, the old names are still the best guess: such a relay may be about to come back.
    const named = this.#host.self().relays;
    if ([...this.#held].some((node) => !named.includes(node))) this.#host.nameRelays([...this.#held]);
  }

  #isHardToDial(): boolean {
    const { transport } = this.#host;
    if (this.#host.self().endpoints.length === 0 || transport.ownAddresses.isBehindNat()) return true;
    return transport.connections().some(({ paths }) => paths.isRelayed);
  }

  /** Relays that this node could dial, so that others probably can. The nearest on the ring come first. */
  #candidates(): Connection[] {
    const self = this.#host.self().node;
    const cost = ({ paths }: Connection): number => paths.current?.rank ?? 0;
    const isNearer = (a: Connection, b: Connection): boolean =>
      clockwise(self, a.contact.node) < clockwise(self, b.contact.node);
    return this.#host.transport
      .directConnections()
      .filter(({ contact, paths }) => contact.isRelay && paths.proven && !this.#held.has(contact.node))
      .filter(
        ({ contact, paths }) =>
          paths.current?.rank === 0 || contact.endpoints.some(({ addr }) => addr === paths.proven?.endpoint.addr),
      )
      .sort((a, b) => cost(a) - cost(b) || (isNearer(a, b) ? -1 : 1));
  }

  #hold(node: NodeID): void {
    this.#held.add(node);
    this.#links.hold(node, () => {
      this.#held.delete(node);
      this.#seekGapMs = REVIEW_MS;
      this.#seekAt = Math.min(this.#seekAt, this.#host.clock.now() + SETTLING_MS);
      this.#reviewWithin(SETTLING_MS);
    });
  }

  /** Dials a few members at a random place on the ring, those first that have not needed relays themselves. */
  #seek(): void {
    const { clock, random, transport, logger } = this.#host;
    if (clock.now() < this.#seekAt) return;
    this.#seekAt = clock.now() + this.#seekGapMs;
    this.#seekGapMs = Math.min(2 * this.#seekGapMs, MAX_SEEK_GAP_MS);
    const dialSome = async (): Promise<void> => {
      const sample = await this.#host.findClosest(idFromBytes(random.bytes(ID_BYTES)), SAMPLE_SIZE);
      const dials = sample
        .filter(({ node, isRelay, endpoints }) => isRelay && endpoints.length > 0 && node !== this.#host.self().node)
        .filter(({ node }) => !transport.directConnection(node))
        .sort((a, b) => a.relays.length - b.relays.length)
        .slice(0, DIALS_PER_SEEK)
        .map((contact) => transport.dialler.race(contact.node, candidatesOf(contact), this.#stopped.signal));
      await Promise.any(dials);
      this.#reviewWithin(0);
    };
    dialSome().catch(() => logger.debug({ relays: this.#held.size }, "found no further relay"));
  }
}
