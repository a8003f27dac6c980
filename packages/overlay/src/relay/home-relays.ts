import { setMaxListeners } from "node:events";
import { Alarm, ID_BYTES, idFromBytes, type NodeID, unhurried } from "@ariba/core";
import type { Connection, Contact } from "@ariba/transport";
import { clockwise } from "../ring.ts";
import type { RelayHost } from "./relay-host.ts";
import type { RouteLinks } from "./route-links.ts";

/** Two, so that one can fail. */
const WANTED = 2;
const MAX_NAMED = 4;
/** By then the overlay has made its own connections, which spread the load better than the bootstrap node does. */
const SETTLING_MS = 500;
const REVIEW_MS = 5000;
const FIRST_SEEK_GAP_MS = 1000;
const MAX_SEEK_GAP_MS = 60_000;
const URGE_GAP_MS = 10_000;
const SAMPLE_SIZE = 64;
const DIALS = { withNoRelay: 16, forASecond: 4 };

/** A node that nobody has dialled keeps direct connections to two relays, and names them in its record. */
export class HomeRelays {
  readonly #host: RelayHost;
  readonly #links: Pick<RouteLinks, "hold">;
  readonly #held = new Set<NodeID>();
  /** Members that were dialled in vain. They come last in the next seek. */
  readonly #tried = new Set<NodeID>();
  readonly #review: Alarm;
  readonly #settling: Alarm;
  readonly #stopped = new AbortController();
  #started = false;
  #seekAt = 0;
  #seekGapMs = FIRST_SEEK_GAP_MS;
  #urgedAt = -Infinity;

  constructor(host: RelayHost, links: Pick<RouteLinks, "hold">) {
    this.#host = host;
    this.#links = links;
    this.#review = new Alarm(host.clock, () => this.#check());
    this.#settling = new Alarm(unhurried(host.clock), () => this.#check());
    setMaxListeners(0, this.#stopped.signal);
  }

  start(): void {
    this.#started = true;
    this.#settle();
  }

  stop(): void {
    this.#stopped.abort();
    this.#review.cancel();
    this.#settling.cancel();
  }

  /** A route is needed now, so if relays are lacking, the back-off starts afresh. */
  urge(): void {
    const now = this.#host.clock.now();
    if (now - this.#urgedAt < URGE_GAP_MS || this.#workingRelays() >= WANTED) return;
    this.#urgedAt = this.#seekAt = now;
    this.#seekGapMs = FIRST_SEEK_GAP_MS;
    this.#settle();
  }

  get #isRunning(): boolean {
    return this.#started && !this.#stopped.signal.aborted;
  }

  #settle(): void {
    if (this.#isRunning) this.#settling.setWithin(SETTLING_MS);
  }

  #reviewWithin(delayMs: number): void {
    if (this.#isRunning) this.#review.setWithin(delayMs);
  }

  #workingRelays(): number {
    return this.#host.transport.directConnections().filter((connection) => isUsable(connection)).length;
  }

  #check(): void {
    const { clock, transport } = this.#host;
    const { ownAddresses } = transport;
    const { endpoints, relays: named, isHidden: wasHidden } = this.#host.self();
    this.#reviewWithin(REVIEW_MS);
    const wasDialled = ownAddresses.wasDialled();
    const isRelayed = transport.connections().some(({ paths }) => paths.isRelayed);
    const isHidden = !wasDialled && (wasHidden || endpoints.length === 0 || isRelayed || ownAddresses.isBehindNat());
    if (!wasDialled) this.#holdEnough();
    const isUrged = clock.now() - this.#urgedAt < URGE_GAP_MS;
    if ((!wasDialled || isUrged) && this.#workingRelays() < WANTED) this.#seek();
    // While it holds none, the old names are still the best guess: such a relay may be about to come back.
    const isStale = [...this.#held].some((node) => !named.includes(node));
    const relays = wasDialled ? [] : isStale ? [...this.#held].slice(-MAX_NAMED) : named;
    if (isHidden !== wasHidden || relays.join() !== named.join()) this.#host.announce({ relays, isHidden });
  }

  /** The nearest on the ring come first, which spreads the nodes over the relays. */
  #holdEnough(): void {
    const { transport } = this.#host;
    const self = this.#host.self().node;
    const rankOf = ({ paths }: Connection): number => paths.current?.rank ?? 0;
    const distanceOf = ({ contact }: Connection): bigint => clockwise(self, contact.node);
    const lacking = WANTED - [...this.#held].filter((node) => transport.directConnection(node)).length;
    const candidates = transport
      .directConnections()
      .filter((connection) => isUsable(connection) && !this.#held.has(connection.contact.node))
      .sort((a, b) => rankOf(a) - rankOf(b) || (distanceOf(a) < distanceOf(b) ? -1 : 1));
    for (const { contact } of candidates.slice(0, Math.max(lacking, 0))) {
      this.#held.add(contact.node);
      this.#links.hold(contact.node, () => {
        this.#held.delete(contact.node);
        this.urge();
        this.#settle();
      });
    }
  }

  /** Dials some members from a random place on the ring. */
  #seek(): void {
    const { clock, random, transport, logger } = this.#host;
    if (clock.now() >= this.#seekAt) {
      this.#seekAt = clock.now() + this.#seekGapMs;
      this.#seekGapMs = Math.min(2 * this.#seekGapMs, MAX_SEEK_GAP_MS);
      const dial = (contact: Contact): Promise<Contact> =>
        transport.dialler.race(contact.node, transport.dialler.candidatesOf(contact), this.#stopped.signal);
      this.#host
        .findClosest(idFromBytes(random.bytes(ID_BYTES)), SAMPLE_SIZE)
        .then((sample) => Promise.any(this.#choose(sample).map(dial)))
        .then(
          () => this.#reviewWithin(0),
          () => logger.debug({ relays: this.#held.size }, "found no further relay"),
        );
    }
    this.#reviewWithin(this.#seekAt - clock.now());
  }

  /** Best are those that others name as their relays, and worst those that need relays themselves. */
  #choose(sample: readonly Contact[]): Contact[] {
    const { transport } = this.#host;
    const named = new Set(sample.flatMap(({ relays }) => relays));
    // A connection looks for its own direct path, with a back-off that these dials must not undo.
    const connected = new Set(transport.connections().map(({ contact }) => contact.node));
    const hasNone = this.#workingRelays() === 0;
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
