import { type Endpoint, type NodeID, scopeOf } from "@ariba/core";
import type { Node } from "@ariba/node";
import type { SimulatedHost } from "../host.ts";

/** What a member needs of its simulation. */
export interface Launcher {
  createNode(): Node;
  /** Sets up the application, and connects the member's node. */
  connect(member: SimulatedMember): Promise<void>;
  run(work: Promise<void>): Promise<void>;
}

/** A named node and its host. It stays the same member across restarts. */
export class SimulatedMember {
  readonly name: string;
  readonly id: NodeID;
  readonly host: SimulatedHost;
  /** @internal Where others could dial it when it last joined. */
  hint: Endpoint | undefined;
  readonly #launcher: Launcher;
  #node: Node;
  /** Tells whether the host has crashed since the node was made. */
  #environment: unknown;
  #isConnecting = false;

  /** @internal */
  constructor(name: string, host: SimulatedHost, launcher: Launcher) {
    this.name = name;
    this.host = host;
    this.#launcher = launcher;
    this.#environment = host.environment;
    this.#node = launcher.createNode();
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
    this.#node = this.#launcher.createNode();
    return this.#launcher.run(this.connect());
  }

  /** @internal */
  async connect(): Promise<void> {
    const node = this.#node;
    this.#isConnecting = true;
    try {
      await this.#launcher.connect(this);
    } finally {
      if (node === this.#node) this.#isConnecting = false;
    }
    if (this.host.isDialable) this.hint = node.getEndpoints().find(({ addr }) => scopeOf(addr) !== "host");
  }
}
