// The names of ports, and stand-ins. A node has no id before `connect`, so the ports that it makes until then carry a
// random stand-in id. Once it has joined it publishes its real id under that in the DHT, where other nodes look it up.
import { fromUtf8, toHex } from "@ariba/core";
import { AribaError, type Cancellable, type Node, NodeID } from "@ariba/node";
import { type Destination, MAX_WAITING_BYTES, PATIENCE_MS, WAITING_OVERHEAD_BYTES } from "./destination.ts";
import type { Watcher } from "./errors.ts";
import { type Address, type PortID, portIdOf } from "./port-id.ts";

const TAG_BYTES = 10;
const TAG_LENGTH = 2 * TAG_BYTES;
/** No hash will ever begin with these 80 zero bits. */
const STAND_IN_PREFIX = "0".repeat(20);
const LOOKUP_INTERVAL_MS = 250;
const SPAWNED_NAME = /^[0-9a-f]{20}[-+][0-9a-z]{1,10}$/;

export const isStandIn = (node: string): boolean => node.startsWith(STAND_IN_PREFIX);
const keyOfStandIn = (standIn: NodeID): string => `ariba/ports/node/${standIn}`;
/** The node ids among the values of a DHT key. */
export const nodeIdsIn = (values: readonly Uint8Array[]): NodeID[] => values.map(fromUtf8).filter(NodeID.is);

/** Where a spawned port's name comes from. The spawns of one series reach a node in the order of their serials. */
export interface Origin {
  readonly tag: string;
  readonly series: string;
  readonly serial: number;
}

export function originOf(name: string): Origin | undefined {
  if (!SPAWNED_NAME.test(name)) return undefined;
  const serial = Number.parseInt(name.slice(TAG_LENGTH + 1), 36);
  return { tag: name.slice(0, TAG_LENGTH), series: name.slice(0, TAG_LENGTH + 1), serial };
}

/** Makes names that are never used twice: a random tag, which a restart changes, and a serial. */
export class Naming {
  readonly tag: string;
  readonly standIn: NodeID;
  readonly #node: Node;
  readonly #localPrefix: string;
  #idPrefix: { readonly node: NodeID; readonly text: string } | undefined;
  #serial = 0;
  #isStandInUsed = false;
  #hasConnected = false;

  constructor(node: Node) {
    this.#node = node;
    this.tag = toHex(node.random.bytes(TAG_BYTES));
    this.standIn = `${STAND_IN_PREFIX}${toHex(node.random.bytes(14))}` as NodeID;
    this.#localPrefix = `${this.tag}.`;
  }

  /** Keeps the node's id in the DHT until it leaves, if any port id has the stand-in. */
  publishStandIn(): Cancellable | undefined {
    if (!this.#isStandInUsed) return undefined;
    return this.#node.dht.meet(keyOfStandIn(this.standIn), this.#node.getNodeId(), () => {});
  }

  /** The node's id or, while it has none, the stand-in. */
  ownNode(): NodeID {
    if (this.#node.getState() !== "disconnected") return this.#node.getNodeId();
    this.#isStandInUsed = true;
    return this.standIn;
  }

  /** Whether a port is sure to be one of this node. After `leave`, the id that the node last had still counts. */
  isOwn({ node, name }: Address): boolean {
    this.#hasConnected ||= this.#node.getState() !== "disconnected";
    if (this.#hasConnected && node === this.#node.getNodeId()) return true;
    return node === this.standIn || name.startsWith(this.#localPrefix);
  }

  /** All ids share one string for the part before the name, which saves a tenth of a port's memory. */
  ownId(name: string): PortID {
    const node = this.ownNode();
    if (this.#idPrefix?.node !== node) this.#idPrefix = { node, text: portIdOf(node, "") };
    return (this.#idPrefix.text + name) as PortID;
  }

  nextLocal(): string {
    // `join` makes one flat string. `+` would leave a second object behind for each port.
    return [this.#localPrefix, (++this.#serial).toString(36)].join("");
  }

  /** A spawn on a stand-in waits until that is resolved, and others can overtake it, so it has a series of its own. */
  nextSpawned(on: NodeID): string {
    return `${this.tag}${isStandIn(on) ? "+" : "-"}${(++this.#serial).toString(36)}`;
  }
}

/** Looks for the node behind another's stand-in id, and queues what is meant for it until `handOver`. */
export class StandInLookup implements Destination {
  readonly #node: Node;
  readonly #onOutcome: (outcome: NodeID | AribaError) => void;
  readonly #queued = new Set<(to: Destination) => void>();
  #bytes = 0;
  #retry: Cancellable | undefined;
  #isOver = false;

  /** `onOutcome` has to call `handOver`. */
  constructor(node: Node, standIn: NodeID, onOutcome: (outcome: NodeID | AribaError) => void) {
    this.#node = node;
    this.#onOutcome = onOutcome;
    void this.#ask(standIn, node.clock.now() + PATIENCE_MS);
  }

  /** Always says that there is no room, so that the sender waits for the lookup. */
  send(name: string, record: Uint8Array): boolean {
    this.#add(record, (to) => to.send(name, record));
    return false;
  }

  kill(name: string, record: Uint8Array): void {
    this.#add(record, (to) => to.kill(name, record));
  }

  spawn(name: string, record: Uint8Array): void {
    this.#add(record, (to) => to.spawn(name, record));
  }

  watch(name: string, watcher: Watcher): () => void {
    return this.#addUndoable((to) => to.watch(name, watcher));
  }

  tie(name: string): () => void {
    return this.#addUndoable((to) => to.tie(name));
  }

  drain(): Promise<void> {
    return new Promise((resolve) => this.#queued.add((to) => resolve(to.drain())));
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.#queued.add((to) => resolve(to.flush())));
  }

  over(): Promise<void> {
    return new Promise((resolve) => this.#queued.add(() => resolve()));
  }

  fail(error: AribaError): void {
    if (!this.#isOver) this.#onOutcome(error);
  }

  /** Replays the queue. `onError` hears of a message that is too large for the link, since its sender no longer can. */
  handOver(to: Destination, onError: (error: AribaError) => void): void {
    this.#isOver = true;
    this.#retry?.cancel();
    for (const step of this.#queued) {
      try {
        step(to);
      } catch (error) {
        onError(error as AribaError);
      }
    }
    this.#queued.clear();
  }

  #add(record: Uint8Array, step: (to: Destination) => void): void {
    this.#queued.add(step);
    this.#bytes += record.length + WAITING_OVERHEAD_BYTES;
    if (this.#bytes <= MAX_WAITING_BYTES) return;
    const text = `More than ${MAX_WAITING_BYTES} bytes were waiting for a port. Wait for drain when send returns false.`;
    this.fail(new AribaError("BUFFER_FULL", text));
  }

  #addUndoable(action: (to: Destination) => () => void): () => void {
    let undo = (): void => void this.#queued.delete(step);
    const step = (to: Destination): void => {
      undo = action(to);
    };
    this.#queued.add(step);
    return () => undo();
  }

  async #ask(standIn: NodeID, until: number): Promise<void> {
    const { clock, dht } = this.#node;
    const values = await dht.get(keyOfStandIn(standIn)).catch((error: AribaError) => this.fail(error));
    if (!values || this.#isOver) return;
    const [found] = nodeIdsIn(values);
    if (found && !isStandIn(found)) {
      this.#onOutcome(found);
    } else if (clock.now() < until) {
      this.#retry = clock.after(LOOKUP_INTERVAL_MS, () => void this.#ask(standIn, until));
    } else {
      this.fail(new AribaError("NODE_UNREACHABLE", "No member has the port: its node has left or was restarted."));
    }
  }
}
