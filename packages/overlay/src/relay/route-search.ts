import {
  type AribaError,
  ID_BYTES,
  idFromBytes,
  idToBytes,
  keepNewest,
  type NodeID,
  printable,
  TokenBucket,
} from "@ariba/core";
import type { Connection } from "@ariba/transport";
import type { Answer, Query, RouteMessage } from "./generated/relay.js";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import { RouteLinks } from "./route-links.ts";

export interface SearchListener {
  onRoute(relays: NodeID[]): void;
  onRefusal(reason: string): void;
}

export interface QueryOptions {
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

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
const nodesOf = (trail: Uint8Array[]): NodeID[] => trail.map((bytes) => idFromBytes<NodeID>(bytes));

/** Finds routes by asking over direct paths, who in turn ask theirs, up to a given number of relays. */
export class RouteSearch {
  readonly links: RouteLinks;
  readonly #host: RelayHost;
  readonly #refusal: () => AribaError | undefined;
  readonly #asked = new Map<string, { listener: SearchListener; answers: number }>();
  /** The shortest trail on which each query has come. A shorter one may reach further, so it is passed on again. */
  readonly #seen = new Map<string, number>();
  /** One for each connection, so that a busy neighbour does not silence the others. */
  readonly #allowed = new WeakMap<Connection, TokenBucket>();

  constructor(host: RelayHost, refusal: () => AribaError | undefined) {
    this.#host = host;
    this.#refusal = refusal;
    this.links = new RouteLinks(host, (from, message) => this.#receive(from, message));
  }

  /** The listener hears of answers until `signal` aborts. */
  ask(
    { target, maxRelays, avoid, budget = Infinity }: QueryOptions,
    listener: SearchListener,
    signal: AbortSignal,
  ): void {
    if (signal.aborted) return;
    const id = this.#host.random.bytes(QUERY_ID_BYTES);
    this.#asked.set(hex(id), { listener, answers: 0 });
    signal.addEventListener("abort", () => this.#asked.delete(hex(id)));
    this.#spread(
      { id, target: idToBytes(target), maxRelays, avoid: avoid && idToBytes(avoid) },
      [this.#host.self().node],
      budget,
    );
  }

  #receive(from: NodeID, { query, answer }: RouteMessage): void {
    if (query) this.#onQuery(from, query as Query);
    else if (answer) this.#onAnswer(from, answer as Answer);
  }

  #onQuery(from: NodeID, { id, target, maxRelays, avoid, budget, trail: rawTrail }: Query): void {
    const self = this.#host.self().node;
    const trail = nodesOf(rawTrail);
    const relaysLeft = Math.min(maxRelays, MAX_RELAYS) - trail.length;
    if (id.length !== QUERY_ID_BYTES || relaysLeft < 0 || trail.at(-1) !== from || trail.includes(self)) return;
    // The sender may only have passed it on, so this does not end its link.
    if (avoid.length !== 0 && avoid.length !== ID_BYTES) return;
    if ((this.#seen.get(hex(id)) ?? Infinity) <= trail.length || !this.#allows(from)) return;
    this.#seen.set(hex(id), trail.length);
    keepNewest(this.#seen, REMEMBERED_QUERIES);
    const refusal = this.#refusal()?.message;
    const isLast = this.#host.transport.directConnection(idFromBytes(target)) !== undefined;
    if (isLast || (refusal && this.#host.settings.enabled)) {
      this.links.send(from, { answer: { id, trail: [...rawTrail, idToBytes(self)], refusal } });
    } else if (relaysLeft > 0 && !refusal) {
      this.#spread({ id, target, maxRelays, avoid }, [...trail, self], (budget || Infinity) - 1);
    }
  }

  #allows(from: NodeID): boolean {
    const connection = this.#host.transport.directConnection(from);
    if (!connection) return false;
    const bucket = this.#allowed.get(connection) ?? new TokenBucket(QUERIES.perSecond, QUERIES.burst);
    this.#allowed.set(connection, bucket);
    return bucket.take(this.#host.clock.now());
  }

  /** The budget is shared out. Where it is too small for all neighbours, each search takes others. */
  #spread(query: Query.$Properties, trail: NodeID[], budget: number): void {
    const skipped = [...trail, ...[query.target, query.avoid].map((bytes) => (bytes ? hex(bytes) : ""))];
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
    const asked = this.#asked.get(hex(id));
    if (!asked) return;
    if (refusal) asked.listener.onRefusal(printable(refusal));
    else if (++asked.answers <= MAX_ANSWERS) asked.listener.onRoute(trail.slice(1));
  }
}
