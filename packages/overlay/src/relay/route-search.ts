import {
  type AribaError,
  BUILT_IN_SERVICES,
  ID_BYTES,
  idFromBytes,
  idToBytes,
  keepNewest,
  LinkPool,
  type NodeID,
  onAbort,
  printable,
  TokenBucket,
  toHex,
} from "@ariba/core";
import { type Connection, type Link, type LinkHandler, protobufCodec } from "@ariba/transport";
import { type Answer, type Query, RouteMessage } from "./generated/relay.js";
import { DirectLink } from "./hop.ts";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";

export interface RouteListener {
  onRoute(relays: NodeID[]): void;
  onRefusal(reason: string): void;
}

export interface RouteQuery {
  readonly target: NodeID;
  readonly maxRelays: number;
  readonly avoid?: NodeID | undefined;
  /** How many members may be asked. By default all are. */
  readonly budget?: number | undefined;
}

const QUERY_ID_BYTES = 8;
const REMEMBERED_QUERIES = 4096;
const QUERIES = { perSecond: 100, burst: 500 };
const MAX_ANSWERS = 16;
const LINK_IDLE_MS = 5000;
const ROUTE_CODEC = protobufCodec<RouteMessage, RouteMessage.$Properties>(RouteMessage, RouteMessage);

const nodesOf = (trail: Uint8Array[]): NodeID[] => trail.map((bytes) => idFromBytes<NodeID>(bytes));

/**
 * Finds routes by flooding a query over direct connections, up to a given number of relays. The query collects a trail
 * of the members that passed it on. One that has a direct path to the target answers, back along the trail.
 */
export class RouteSearch {
  readonly links: RouteLinks;
  readonly #host: RelayHost;
  readonly #refusal: () => AribaError | undefined;
  readonly #asked = new Map<string, { listener: RouteListener; answers: number }>();
  /** The shortest trail on which each query has come. A shorter one may reach further, so it is passed on again. */
  readonly #seen = new Map<string, number>();
  /** One for each connection, so that a busy neighbour does not silence the others. */
  readonly #rateLimits = new WeakMap<Connection, TokenBucket>();

  constructor(host: RelayHost, refusal: () => AribaError | undefined) {
    this.#host = host;
    this.#refusal = refusal;
    this.links = new RouteLinks(host, (from, { query, answer }) => {
      if (query) this.#onQuery(from, query as Query);
      else if (answer) this.#onAnswer(from, answer as Answer);
    });
  }

  /** The listener hears of answers until `signal` aborts. */
  ask({ target, maxRelays, avoid, budget = Infinity }: RouteQuery, listener: RouteListener, signal: AbortSignal): void {
    if (signal.aborted) return;
    const id = this.#host.random.bytes(QUERY_ID_BYTES);
    this.#asked.set(toHex(id), { listener, answers: 0 });
    onAbort(signal, () => this.#asked.delete(toHex(id)));
    const query = { id, target: idToBytes(target), maxRelays, avoid: avoid && idToBytes(avoid) };
    this.#flood(query, [this.#host.self().node], budget);
  }

  #onQuery(from: NodeID, { id, target, maxRelays, avoid, budget, trail: rawTrail }: Query): void {
    const self = this.#host.self().node;
    const trail = nodesOf(rawTrail);
    const relaysLeft = Math.min(maxRelays, MAX_RELAYS) - trail.length;
    if (id.length !== QUERY_ID_BYTES || relaysLeft < 0 || trail.at(-1) !== from || trail.includes(self)) return;
    // A malformed `avoid` does not end the link, since the sender may only have passed it on.
    if (avoid.length !== 0 && avoid.length !== ID_BYTES) return;
    if ((this.#seen.get(toHex(id)) ?? Infinity) <= trail.length || !this.#allows(from)) return;
    this.#seen.set(toHex(id), trail.length);
    keepNewest(this.#seen, REMEMBERED_QUERIES);
    const refusal = this.#refusal()?.message;
    const isLast = this.#host.transport.directConnection(idFromBytes(target)) !== undefined;
    if (isLast || (refusal && this.#host.settings.enabled)) {
      this.links.send(from, { answer: { id, trail: [...rawTrail, idToBytes(self)], refusal } });
    } else if (relaysLeft > 0 && !refusal) {
      this.#flood({ id, target, maxRelays, avoid }, [...trail, self], (budget || Infinity) - 1);
    }
  }

  #allows(from: NodeID): boolean {
    const connection = this.#host.transport.directConnection(from);
    if (!connection) return false;
    const bucket = this.#rateLimits.get(connection) ?? new TokenBucket(QUERIES.perSecond, QUERIES.burst);
    this.#rateLimits.set(connection, bucket);
    return bucket.take(this.#host.clock.now());
  }

  /** The budget is divided among the neighbours. If it is too small for all of them, some are picked at random. */
  #flood(query: Query.$Properties, trail: NodeID[], budget: number): void {
    const skipped = [...trail, ...[query.target, query.avoid].map((bytes) => (bytes ? toHex(bytes) : ""))];
    const { transport, random } = this.#host;
    const all = transport
      .directConnections()
      .flatMap(({ contact }) => (skipped.includes(contact.node) ? [] : contact.node));
    const count = Math.min(all.length, budget);
    const first = count < all.length ? Math.floor(random.fraction() * all.length) : 0;
    const share = budget === Infinity ? undefined : Math.floor(budget / count);
    const message = { query: { ...query, budget: share, trail: trail.map(idToBytes) } };
    for (let step = 0; step < count; step++) this.links.send(all[(first + step) % all.length] as NodeID, message);
  }

  #onAnswer(from: NodeID, { id, trail: rawTrail, refusal }: Answer): void {
    const trail = nodesOf(rawTrail);
    const place = trail.indexOf(this.#host.self().node);
    if (id.length !== QUERY_ID_BYTES || place < 0 || trail[place + 1] !== from || trail.length > MAX_RELAYS + 1) return;
    if (place > 0) {
      this.links.send(trail[place - 1] as NodeID, { answer: { id, trail: rawTrail, refusal: printable(refusal) } });
      return;
    }
    const asked = this.#asked.get(toHex(id));
    if (!asked) return;
    if (refusal) asked.listener.onRefusal(printable(refusal));
    else if (++asked.answers <= MAX_ANSWERS) asked.listener.onRoute(trail.slice(1));
  }
}

type RouteLink = DirectLink<RouteMessage, RouteMessage.$Properties>;

/** The links that carry route messages, to the members that this node has a direct path to. */
export class RouteLinks {
  readonly #host: RelayHost;
  readonly #onMessage: (from: NodeID, message: RouteMessage) => void;
  readonly #onDemand: LinkPool<NodeID, RouteLink>;
  /** Links that are there anyway, and so are used first: reservations, and those that the other end opened. */
  readonly #standing = new Map<NodeID, RouteLink>();

  constructor(host: RelayHost, onMessage: (from: NodeID, message: RouteMessage) => void) {
    this.#host = host;
    this.#onMessage = onMessage;
    this.#onDemand = new LinkPool(host.clock, LINK_IDLE_MS);
  }

  accept(link: Link): void {
    link.accept(this.#create(link.remote, () => link));
  }

  /** Opens a link that is never closed as idle, and so keeps the connection. There must be a direct path. */
  hold(node: NodeID, onEnd: () => void): void {
    this.#standing.set(node, this.#open(node, onEnd));
  }

  /** At best effort: a search is repeated anyway, so nothing is queued behind a link that is full. */
  send(node: NodeID, message: RouteMessage.$Properties): void {
    if (!this.#host.transport.directConnection(node)) return;
    const standing = this.#standing.get(node);
    const typed = standing && !standing.isClosing ? standing : this.#onDemand.getOrOpen(node, () => this.#open(node));
    if (typed.link.outbox.hasRoom) typed.send(message);
  }

  #open(node: NodeID, onEnd?: () => void): RouteLink {
    return this.#create(
      node,
      (handler) => this.#host.transport.openLink(node, BUILT_IN_SERVICES.route, handler),
      onEnd,
    );
  }

  #create(node: NodeID, open: (handler: LinkHandler) => Link, onEnd?: () => void): RouteLink {
    const listener = {
      onMessage: (message: RouteMessage) => {
        if (this.#onDemand.get(node) !== typed) this.#standing.set(node, typed);
        this.#onMessage(node, message);
      },
      onEnd: () => {
        if (this.#standing.get(node) === typed) this.#standing.delete(node);
        this.#onDemand.forget(node, typed);
        onEnd?.();
      },
    };
    const typed: RouteLink = new DirectLink(ROUTE_CODEC, listener, open);
    return typed;
  }
}
