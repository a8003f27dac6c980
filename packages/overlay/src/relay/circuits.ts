import {
  type AddressScope,
  AribaError,
  BUILT_IN_SERVICES,
  idFromBytes,
  idToBytes,
  Message,
  messageOf,
  type NodeID,
  onAbort,
  patiently,
  SCOPES,
} from "@ariba/core";
import { bounded, type Circuit, describeNode, type Link, REST_VERSION, type Route } from "@ariba/transport";
import { Extend, Ready } from "./generated/relay.js";
import { CircuitPipe, Hop } from "./hop.ts";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import type { RouteLinks } from "./route-search.ts";
import { RelayQuota, Splice } from "./splice.ts";

/** A circuit that this node relays. */
export interface CarriedCircuit {
  /** Every node of it, from its origin to its target. */
  route: NodeID[];
  /** Passed on so far, both ways together. */
  bytes: number;
}

/** What an Extend says beside the route. */
type Terms = Pick<Extend, "scope" | "isUpkeep">;

interface Carried {
  readonly route: NodeID[];
  readonly hops: readonly Hop[];
  readonly splices: Splice[];
}

const SET_UP_LIMIT_MS = 10_000;

/**
 * Sets circuits up. The origin opens a hop to the first relay and sends an Extend with the route. Each relay does the
 * same towards the next node, and splices its two hops. The target answers with a Ready, which the relays pass back.
 */
export class Circuits {
  readonly #host: RelayHost;
  readonly #routeLinks: RouteLinks;
  readonly #onArrival: (origin: NodeID, circuit: Circuit) => void;
  readonly #quota: RelayQuota;
  readonly #carried = new Set<Carried>();
  /** Those that were made for the SDK's own links, oldest first. They give way to an application's. */
  readonly #upkeep = new Set<Carried>();

  constructor(host: RelayHost, routeLinks: RouteLinks, onArrival: (origin: NodeID, circuit: Circuit) => void) {
    this.#host = host;
    this.#routeLinks = routeLinks;
    this.#onArrival = onArrival;
    this.#quota = new RelayQuota(host);
  }

  carried(): CarriedCircuit[] {
    return [...this.#carried].map(({ route, splices }) => ({
      route: [...route],
      bytes: splices.reduce((sum, { bytes }) => sum + bytes, 0),
    }));
  }

  /** Why this node takes no more circuits of that kind now, if so. */
  refusal(isUpkeep: boolean): AribaError | undefined {
    return this.#quota.refusal(this.#carried.size - (isUpkeep ? 0 : this.#upkeep.size));
  }

  /** A byte stream to `target`. There must be a direct path to the first of `relays`. */
  async open(relays: readonly NodeID[], target: NodeID, isUpkeep: boolean, signal: AbortSignal): Promise<Circuit> {
    signal.throwIfAborted();
    const first = relays[0] as NodeID;
    if (!this.#host.transport.directConnection(first)) {
      throw new AribaError("NODE_UNREACHABLE", `there is no direct path to ${describeNode({ node: first })}`);
    }
    const hop = this.#extend([this.#host.self().node, ...relays, target], first, { scope: 0, isUpkeep });
    const abort = onAbort(signal, () => hop.abort(new AribaError("ABORTED", "the circuit is no longer needed")));
    try {
      const ready = await this.#readFirst(hop, Ready);
      return this.#circuitOn(hop, relays, target, ready.scope);
    } finally {
      abort.cancel();
    }
  }

  /** Takes a hop of another node's circuit, as a relay or as the target. */
  accept(link: Link): void {
    const hop = new Hop(() => link);
    link.accept(hop);
    this.#serve(hop).catch((error: unknown) => {
      this.#host.logger.debug({ from: link.remote, reason: messageOf(error) }, "a circuit was not made");
      hop.abort(error);
    });
  }

  async #serve(back: Hop): Promise<void> {
    const extend = await this.#readFirst(back, bounded(Extend));
    const route = extend.route.map((bytes) => idFromBytes<NodeID>(bytes));
    const place = route.indexOf(this.#host.self().node);
    const isSound = route.length >= 3 && route.length <= MAX_RELAYS + 2 && new Set(route).size === route.length;
    if (!isSound || place < 1 || route[place - 1] !== back.link.remote) {
      throw new AribaError("PROTOCOL_ERROR", "the route of the circuit is too long, has a loop, or skips a node");
    }
    const scope = widen(extend.scope, back);
    const next = route[place + 1];
    if (next) return this.#relay(back, route, next, { scope, isUpkeep: extend.isUpkeep });
    const origin = route[0] as NodeID;
    back.send(Message.encode(Ready, { scope }));
    this.#onArrival(origin, this.#circuitOn(back, route.slice(1, -1).reverse(), origin, scope));
  }

  /** This node's end of a circuit to `remote`. */
  #circuitOn(hop: Hop, relays: readonly NodeID[], remote: NodeID, farScope: number): Circuit {
    const scope: AddressScope = SCOPES[widen(farScope, hop)] ?? "global";
    hop.onStalled = (silentMs) => this.#host.transport.connectionTo(remote)?.onHopStalled(hop.link.remote, silentMs);
    return { pipe: new CircuitPipe(hop), relays, scope, firstHop: hop.link.route() as Route };
  }

  #relay(back: Hop, route: NodeID[], next: NodeID, terms: Terms): void {
    const { clock, transport } = this.#host;
    const refusal = this.refusal(terms.isUpkeep);
    if (refusal) throw refusal;
    if (!transport.directConnection(next)) {
      const self = describeNode(this.#host.self());
      throw new AribaError("NODE_UNREACHABLE", `${self} has no direct path to the next node`);
    }
    this.#makeRoom();
    const forth = this.#extend(route, next, terms);
    const entry: Carried = { route, hops: [back, forth], splices: [] };
    const forget = (): void => this.#forget(entry);
    this.#carried.add(entry);
    if (terms.isUpkeep) this.#upkeep.add(entry);
    if (route.length === 3) {
      back.onStalled = (silentMs) => this.#reportStall(back, next, silentMs);
      forth.onStalled = (silentMs) => this.#reportStall(forth, back.link.remote, silentMs);
    }
    const outward = new Splice(clock, this.#quota, [back, forth], forget);
    const inward = new Splice(clock, this.#quota, [forth, back], forget);
    entry.splices.push(outward, inward);
    back.listen(outward);
    // From here on, whatever ends one hop ends the other. The Ready passes through like the bytes behind it.
    forth.listen(inward);
  }

  /** If an application has come to use the circuit that goes, its ends make another, which then counts as its own. */
  #makeRoom(): void {
    const refusal = this.refusal(true);
    const [oldest] = refusal ? this.#upkeep : [];
    if (!oldest) return;
    this.#forget(oldest);
    for (const hop of oldest.hops) hop.abort(refusal);
  }

  #forget(entry: Carried): void {
    this.#carried.delete(entry);
    this.#upkeep.delete(entry);
  }

  /** The ends of a circuit with one relay send no Pings while they rest, and rely on this instead. */
  #reportStall({ link }: Hop, otherEnd: NodeID, silentMs: number): void {
    if ((this.#host.transport.connectionTo(otherEnd)?.remoteVersion ?? 0) < REST_VERSION) return;
    this.#routeLinks.send(otherEnd, { stalled: { node: idToBytes(link.remote), silentMs: Math.round(silentMs) } });
  }

  #extend(route: readonly NodeID[], next: NodeID, terms: Terms): Hop {
    const hop = new Hop((handler) => this.#host.transport.openLink(next, BUILT_IN_SERVICES.circuit, handler));
    hop.send(Message.encode(Extend, { route: route.map(idToBytes), ...terms }));
    return hop;
  }

  async #readFirst<T>(hop: Hop, codec: { decode(bytes: Uint8Array): T }): Promise<T> {
    const late = (): void => hop.abort(new AribaError("TIMEOUT", `no circuit within ${SET_UP_LIMIT_MS} ms`));
    const limit = patiently(this.#host.clock, SET_UP_LIMIT_MS, late);
    try {
      return (await hop.firstMessage).convert(codec);
    } catch (error) {
      hop.abort(error);
      throw error;
    } finally {
      limit.cancel();
    }
  }
}

/** The address scope of a circuit is the widest among its hops. */
function widen(scope: number, hop: Hop): number {
  return Math.max(scope, SCOPES.indexOf(hop.link.route()?.scope ?? "global"));
}
