import {
  type AddressScope,
  AribaError,
  idFromBytes,
  idToBytes,
  Message,
  messageOf,
  type NodeID,
  patiently,
  SCOPES,
  toAribaError,
} from "@ariba/core";
import { bounded, type Circuit, describeNode, type Link, type Route } from "@ariba/transport";
import { CircuitPipe } from "./circuit-stream.ts";
import { Extend, Ready } from "./generated/relay.js";
import { Hop } from "./hop.ts";
import { Quota } from "./quota.ts";
import { CIRCUIT_SERVICE, MAX_RELAYS, type RelayHost } from "./relay-host.ts";
import { Splice } from "./splice.ts";

/** A circuit that this node relays. */
export interface CarriedCircuit {
  /** Every node of it, from its origin to its target. */
  route: NodeID[];
  /** Passed on so far, both ways together. */
  bytes: number;
}

const SET_UP_LIMIT_MS = 10_000;

/** Makes circuits along given routes, and takes part in those of others: as a relay, or as their target. */
export class Circuits {
  readonly #host: RelayHost;
  readonly #onArrival: (origin: NodeID, circuit: Circuit) => void;
  readonly #quota: Quota;
  readonly #carried = new Set<{ route: NodeID[]; splices: Splice[] }>();

  constructor(host: RelayHost, onArrival: (origin: NodeID, circuit: Circuit) => void) {
    this.#host = host;
    this.#onArrival = onArrival;
    this.#quota = new Quota(host.clock, host.settings, () => host.self());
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
    const hop = this.#extend([this.#host.self().node, ...relays, target], 1, 0);
    const abort = (): void => hop.link.abort(new AribaError("ABORTED", "the circuit is no longer needed"));
    signal.addEventListener("abort", abort);
    try {
      const ready = await this.#setUp(hop, Ready);
      return circuitOn(hop, relays, ready.scope);
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  /** Takes the next hop of somebody's circuit. */
  accept(link: Link): void {
    const hop = Hop.accept(link);
    this.#serve(hop).catch((error: unknown) => {
      this.#host.logger.debug({ from: link.remote, reason: messageOf(error) }, "a circuit was not made");
      link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    });
  }

  async #serve(back: Hop): Promise<void> {
    const extend = await this.#setUp(back, bounded(Extend));
    const route = extend.route.map((bytes) => idFromBytes<NodeID>(bytes));
    const place = route.indexOf(this.#host.self().node);
    const isSound = route.length >= 3 && route.length <= MAX_RELAYS + 2 && new Set(route).size === route.length;
    if (!isSound || place < 1 || route[place - 1] !== back.link.remote) {
      throw new AribaError("PROTOCOL_ERROR", "the route of the circuit is too long, has a loop, or skips a node");
    }
    const scope = widen(extend.scope, back);
    if (place < route.length - 1) return this.#relay(back, route, place, scope);
    back.send(Message.encode(Ready, { scope }));
    this.#onArrival(route[0] as NodeID, circuitOn(back, route.slice(1, -1).reverse(), scope));
  }

  async #relay(back: Hop, route: NodeID[], place: number, scope: number): Promise<void> {
    const { clock, transport } = this.#host;
    const refusal = this.refusal();
    if (refusal) throw refusal;
    if (!transport.directConnection(route[place + 1] as NodeID)) {
      throw new AribaError(
        "NODE_UNREACHABLE",
        `${describeNode(this.#host.self())} has no direct path to the next node`,
      );
    }
    const forth = this.#extend(route, place + 1, scope);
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

  #extend(route: readonly NodeID[], next: number, scope: number): Hop {
    const hop = Hop.open(this.#host.transport, route[next] as NodeID, CIRCUIT_SERVICE);
    hop.send(Message.encode(Extend, { route: route.map(idToBytes), scope }));
    return hop;
  }

  async #setUp<T>(hop: Hop, codec: { decode(bytes: Uint8Array): T }): Promise<T> {
    const late = (): void => hop.link.abort(new AribaError("TIMEOUT", `no circuit within ${SET_UP_LIMIT_MS} ms`));
    const limit = patiently(this.#host.clock, SET_UP_LIMIT_MS, late);
    try {
      return (await hop.firstMessage()).convert(codec);
    } catch (error) {
      hop.link.abort(toAribaError(error, "PROTOCOL_ERROR"));
      throw error;
    } finally {
      limit.cancel();
    }
  }
}

/** A circuit is as far-reaching as its farthest hop. */
function widen(scope: number, hop: Hop): number {
  return Math.max(scope, SCOPES.indexOf(hop.link.route()?.scope ?? "global"));
}

function circuitOn(hop: Hop, relays: readonly NodeID[], farScope: number): Circuit {
  const scope: AddressScope = SCOPES[widen(farScope, hop)] ?? "global";
  return { pipe: new CircuitPipe(hop), relays, scope, firstHop: hop.link.route() as Route };
}
