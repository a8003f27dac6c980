import type { Node, NodeID } from "@ariba/node";
import { type Address, type PortID, portIdOf } from "./port-id.ts";

const TAG_BYTES = 10;
const TAG_LENGTH = 2 * TAG_BYTES;
/** No hash will ever begin with these 80 zero bits. */
const STAND_IN_PREFIX = "0".repeat(20);
const SPAWNED_NAME = /^[0-9a-f]{20}[-+][0-9a-z]{1,10}$/;

/** Whether `node` is not the id of a node, but stands in for one in the ids of ports that it made before `connect`. */
export const isStandIn = (node: string): boolean => node.startsWith(STAND_IN_PREFIX);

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
    const hex = (size: number): string => Buffer.from(node.random.bytes(size)).toString("hex");
    this.#node = node;
    this.tag = hex(TAG_BYTES);
    this.standIn = `${STAND_IN_PREFIX}${hex(14)}` as NodeID;
    this.#localPrefix = `${this.tag}.`;
  }

  get isStandInUsed(): boolean {
    return this.#isStandInUsed;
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
