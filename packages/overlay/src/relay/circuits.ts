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
import { bounded, type Circuit, describeNode, type Link, type Route } from "@ariba/transport";
import { Extend, Ready } from "./generated/relay.js";
import { CircuitPipe, Hop } from "./hop.ts";
import { MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import { RelayQuota, Splice } from "./splice.ts";

/** A circuit that this node relays. */
export interface CarriedCircuit {
  /** Every node of it, from its origin to its target. */
  route: NodeID[];
  /** Passed on so far, both ways together. */
  bytes: number;
}

const SET_UP_LIMIT_MS = 10_000;

/**
 * Sets circuits up. The origin opens a hop to the first relay and sends an Extend with the route. Each relay does the
 * same towards the next node, and splices its two hops. The target answers with a Ready, which the relays pass back.
 */
export class Circuits {
  readonly #host: RelayHost;
  readonly #onArrival: (origin: NodeID, circuit: Circuit) => void;
  readonly #quota: RelayQuota;
  readonly #carried = new Set<{ route: NodeID[]; splices: Splice[] }>();

  constructor(host: RelayHost, onArrival: (origin: NodeID, circuit: Circuit) => void) {
    this.#host = host;
    this.#onArrival = onArrival;
    this.#quota = new RelayQuota(host);
  }

  carried(): CarriedCircuit[] {
    return [...this.#carried].map(({ route, splices }) => ({
      route: [...route],
      bytes: splices.reduce((sum, { bytes }) => sum + bytes, 0),
    }));
  }

  /** Why this node takes no more circuits now, if so. */
  refusal(): AribaError | undefined {
    return this.#quota.refusal(this.#carried.size);
  }

  /** A byte stream to `target`. There must be a direct path to the first of `relays`. */
  async open(relays: readonly NodeID[], target: NodeID, signal: AbortSignal): Promise<Circuit> {
    signal.throwIfAborted();
    const first = relays[0] as NodeID;
    if (!this.#host.transport.directConnection(first)) {
      throw new AribaError("NODE_UNREACHABLE", `there is no direct path to ${describeNode({ node: first })}`);
    }
    const hop = this.#extend([this.#host.self().node, ...relays, target], first, 0);
    const abort = onAbort(signal, () => hop.abort(new AribaError("ABORTED", "the circuit is no longer needed")));
    try {
      const ready = await this.#readFirst(hop, Ready);
      return circuitOn(hop, relays, ready.scope);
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
    if (place < route.length - 1) return this.#relay(back, route, route[place + 1] as NodeID, scope);
    back.send(Message.encode(Ready, { scope }));
    this.#onArrival(route[0] as NodeID, circuitOn(back, route.slice(1, -1).reverse(), scope));
  }

  #relay(back: Hop, route: NodeID[], next: NodeID, scope: number): void {
    const { clock, transport } = this.#host;
    const refusal = this.refusal();
    if (refusal) throw refusal;
    if (!transport.directConnection(next)) {
      const self = describeNode(this.#host.self());
      throw new AribaError("NODE_UNREACHABLE", `${self} has no direct path to the next node`);
    }
    const forth = this.#extend(route, next, scope);
    const entry = { route, splices: [] as Splice[] };
    const forget = (): void => void this.#carried.delete(entry);
    this.#carried.add(entry);
    const outward = new Splice(clock, this.#quota, [back, forth], forget);
    const inward = new Splice(clock, this.#quota, [forth, back], forget);
    entry.splices.push(outward, inward);
    back.listen(outward);
    // From here on, whatever ends one hop ends the other. The Ready passes through like the bytes behind it.
    forth.listen(inward);
  }

  #extend(route: readonly NodeID[], next: NodeID, scope: number): Hop {
    const hop = new Hop((handler) => this.#host.transport.openLink(next, BUILT_IN_SERVICES.circuit, handler));
    hop.send(Message.encode(Extend, { route: route.map(idToBytes), scope }));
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

function circuitOn(hop: Hop, relays: readonly NodeID[], farScope: number): Circuit {
  const scope: AddressScope = SCOPES[widen(farScope, hop)] ?? "global";
  return { pipe: new CircuitPipe(hop), relays, scope, firstHop: hop.link.route() as Route };
}
