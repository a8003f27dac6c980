import { Alarm, Backoff, ID_BYTES, idFromBytes, type NodeID, unhurried } from "@ariba/core";
import type { Connection, Contact } from "@ariba/transport";
import { clockwise } from "../ring.ts";
import type { RelayHost } from "./relay-host.ts";
import type { RouteLinks } from "./route-search.ts";

/** Two, so that one can fail. */
const WANTED = 2;
const MAX_NAMED = 4;
/** By then the overlay has made its own connections, which spread the load better than the bootstrap node does. */
const SETTLING_MS = 500;
const REVIEW_MS = 5000;
const FIRST_SEEK_GAP_MS = 1000;
const MAX_SEEK_GAP_MS = 60_000;
const HURRY_GAP_MS = 10_000;
const SAMPLE_SIZE = 64;
const DIALS = { withNoRelay: 16, forASecond: 4 };

/**
 * A node that nobody has dialled holds reservations at two relays: it keeps a link open to each, and names them in its
 * record, so that others can make a circuit to it without a search. It reserves among the direct connections that it
 * has anyway, and dials for more if those are too few.
 */
export class Reservations {
  readonly #host: RelayHost;
  readonly #links: RouteLinks;
  readonly #reserved = new Set<NodeID>();
  /** Members that were dialled in vain. They come last in the next seek. */
  readonly #tried = new Set<NodeID>();
  readonly #review: Alarm;
  readonly #settling: Alarm;
  readonly #seekGaps: Backoff;
  /** Aborts the dials of a seek. */
  readonly #dials = new AbortController();
  #state: "new" | "running" | "stopped" = "new";
  #seekAt = 0;
  #hurriedAt = -Infinity;

  constructor(host: RelayHost, links: RouteLinks) {
    this.#host = host;
    this.#links = links;
    this.#review = new Alarm(host.clock, () => this.#check());
    this.#settling = new Alarm(unhurried(host.clock), () => this.#check());
    this.#seekGaps = new Backoff(host.random, FIRST_SEEK_GAP_MS, MAX_SEEK_GAP_MS);
  }

  start(): void {
    if (this.#state === "new") this.#state = "running";
    this.#checkWhenSettled();
  }

  stop(): void {
    this.#state = "stopped";
    this.#dials.abort();
    this.#review.cancel();
    this.#settling.cancel();
  }

  /** A route is needed now, so if relays are lacking, the back-off starts afresh. */
  hurry(): void {
    const now = this.#host.clock.now();
    if (now - this.#hurriedAt < HURRY_GAP_MS || this.#usableRelays() >= WANTED) return;
    this.#hurriedAt = this.#seekAt = now;
    this.#seekGaps.reset();
    this.#checkWhenSettled();
  }

  #checkWhenSettled(): void {
    if (this.#state === "running") this.#settling.setWithin(SETTLING_MS);
  }

  #checkWithin(delayMs: number): void {
    if (this.#state === "running") this.#review.setWithin(delayMs);
  }

  #usableRelays(): number {
    return this.#host.transport.directConnections().filter((connection) => isUsable(connection)).length;
  }

  #check(): void {
    const { clock, transport } = this.#host;
    const { ownAddresses } = transport;
    const { endpoints, relays: named, isHidden: wasHidden } = this.#host.self();
    this.#checkWithin(REVIEW_MS);
    const wasDialled = ownAddresses.wasDialled();
    const isRelayed = transport.connections().some(({ paths }) => paths.isRelayed);
    const isHidden = !wasDialled && (wasHidden || endpoints.length === 0 || isRelayed || ownAddresses.isBehindNat());
    if (!wasDialled) this.#reserveEnough();
    const isHurried = clock.now() - this.#hurriedAt < HURRY_GAP_MS;
    if ((!wasDialled || isHurried) && this.#usableRelays() < WANTED) this.#seek();
    // The record changes only for a new reservation. Until then a lost relay stays in it, since it may come back.
    const hasNew = [...this.#reserved].some((node) => !named.includes(node));
    const relays = wasDialled ? [] : hasNew ? [...this.#reserved].slice(-MAX_NAMED) : named;
    if (isHidden !== wasHidden || relays.join() !== named.join()) this.#host.announce({ relays, isHidden });
  }

  /** The nearest on the ring come first, which spreads the nodes over the relays. */
  #reserveEnough(): void {
    const { transport } = this.#host;
    const self = this.#host.self().node;
    const rankOf = ({ paths }: Connection): number => paths.current?.rank ?? 0;
    const distanceOf = ({ contact }: Connection): bigint => clockwise(self, contact.node);
    const lacking = WANTED - [...this.#reserved].filter((node) => transport.directConnection(node)).length;
    const candidates = transport
      .directConnections()
      .filter((connection) => isUsable(connection) && !this.#reserved.has(connection.contact.node))
      .sort((a, b) => rankOf(a) - rankOf(b) || (distanceOf(a) < distanceOf(b) ? -1 : 1));
    for (const { contact } of candidates.slice(0, Math.max(lacking, 0))) {
      this.#reserved.add(contact.node);
      this.#links.hold(contact.node, () => {
        this.#reserved.delete(contact.node);
        this.hurry();
        this.#checkWhenSettled();
      });
    }
  }

  /** Dials some members from a random place on the ring. */
  #seek(): void {
    const { clock, random, transport, logger } = this.#host;
    if (clock.now() >= this.#seekAt) {
      this.#seekAt = clock.now() + this.#seekGaps.next();
      const dial = (contact: Contact): Promise<Contact> =>
        transport.dialler.race(contact.node, transport.dialler.candidatesOf(contact), this.#dials.signal);
      this.#host
        .findClosest(idFromBytes(random.bytes(ID_BYTES)), SAMPLE_SIZE)
        .then((sample) => Promise.any(this.#choose(sample).map(dial)))
        .then(
          () => this.#checkWithin(0),
          () => logger.debug({ relays: this.#reserved.size }, "found no further relay"),
        );
    }
    this.#checkWithin(this.#seekAt - clock.now());
  }

  /** Best are those that others name as their relays, and worst those that need relays themselves. */
  #choose(sample: readonly Contact[]): Contact[] {
    const { transport } = this.#host;
    const named = new Set(sample.flatMap(({ relays }) => relays));
    // Connected members are left out: a connection looks for a direct path itself, with a back-off of its own.
    const connected = new Set(transport.connections().map(({ contact }) => contact.node));
    const hasNone = this.#usableRelays() === 0;
    const cost = ({ node, isHidden }: Contact): number =>
      4 * Number(this.#tried.has(node)) + 2 * Number(isHidden) - Number(named.has(node));
    const chosen = sample
      .filter(({ node, isRelay, endpoints }) => isRelay && endpoints.length > 0 && node !== this.#host.self().node)
      .filter(({ node, isHidden }) => !connected.has(node) && (hasNone || !isHidden))
      .sort((a, b) => cost(a) - cost(b))
      .slice(0, hasNone ? DIALS.withNoRelay : DIALS.forASecond);
    if (this.#tried.size > 4 * SAMPLE_SIZE || chosen.some(({ node }) => this.#tried.has(node))) this.#tried.clear();
    for (const { node } of chosen) this.#tried.add(node);
    return chosen;
  }
}

/** A relay that this node has dialled without a punch, so that others probably can too. */
function isUsable({ contact, paths }: Connection): boolean {
  const addr = paths.proven?.endpoint.addr;
  if (!contact.isRelay || addr === undefined) return false;
  return !paths.mayBePunched || contact.endpoints.some((endpoint) => endpoint.addr === addr);
}
