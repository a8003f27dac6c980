import { type Endpoint, type NodeID, scopeOf } from "@ariba/core";
import type { Node, NodeOptions } from "@ariba/node";
import type { SimulatedHost } from "../host.ts";
import type { SimulatedNetwork } from "../network.ts";

/** A named node and its host. It stays the same member across restarts. */
export class SimulatedMember {
  readonly name: string;
  readonly id: NodeID;
  readonly host: SimulatedHost;
  /** @internal Where others could dial it when it last joined. */
  hint: Endpoint | undefined;
  readonly #network: SimulatedNetwork;
  readonly #nodeOptions: NodeOptions | undefined;
  readonly #start: () => Promise<void>;
  #node: Node;
  /** Tells whether the host has crashed since the node was made. */
  #environment: unknown;
  #isConnecting = false;

  /** @internal `start` sets up the application, and connects the member's node. */
  constructor(
    name: string,
    host: SimulatedHost,
    network: SimulatedNetwork,
    nodeOptions: NodeOptions | undefined,
    start: () => Promise<void>,
  ) {
    this.name = name;
    this.host = host;
    this.#network = network;
    this.#nodeOptions = nodeOptions;
    this.#start = start;
    this.#environment = host.environment;
    this.#node = host.createNode(nodeOptions);
    this.id = this.#node.generateNodeId(name);
  }

  /** A new one after each restart. */
  get node(): Node {
    return this.#node;
  }

  /** Whether its node has joined or is joining, and has neither left nor crashed. */
  isRunning(): boolean {
    return this.#environment === this.host.environment && (this.#isConnecting || this.#node.isJoined());
  }

  /** Crashes its host if it is running. Then makes a new node, calls `setup`, and resolves as `connect` does. */
  restart(): Promise<void> {
    if (this.isRunning()) this.host.crash();
    this.#environment = this.host.environment;
    this.#node = this.host.createNode(this.#nodeOptions);
    return this.#network.run(this.connect());
  }

  /** @internal */
  async connect(): Promise<void> {
    const node = this.#node;
    this.#isConnecting = true;
    try {
      await this.#start();
    } finally {
      if (node === this.#node) this.#isConnecting = false;
    }
    if (this.host.isDialable) this.hint = node.getEndpoints().find(({ addr }) => scopeOf(addr) !== "host");
  }
}
