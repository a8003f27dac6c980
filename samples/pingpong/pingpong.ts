import {
  type AribaError,
  type CommunicationListener,
  type ConfigInput,
  type LinkID,
  Message,
  Node,
  type NodeID,
  type NodeListener,
  ServiceID,
  type SpoVNetID,
  type StartupService,
  Timer,
} from "ariba";
import { PingPongMessage } from "./generated/pingpong.js";
import { print, printError } from "./print.ts";

const PINGPONG = ServiceID(111);
const PING_INTERVAL_MS = 1000;
const { PING, PONG } = PingPongMessage.Kind;

/** Pings every neighbour once a second, and answers their pings. */
export class PingPong implements StartupService, NodeListener, CommunicationListener {
  readonly #config: ConfigInput;
  readonly #node = new Node();
  /** On the node's queue, so it stops when the node leaves. */
  readonly #timer = new Timer(() => this.#ping(), PING_INTERVAL_MS, { queue: this.#node.queue });

  constructor(config: ConfigInput) {
    this.#config = config;
    this.#node.bind(this);
    this.#node.bind(this, PINGPONG);
  }

  startup(): Promise<void> {
    return this.#node.connect(this.#config);
  }

  shutdown(): Promise<void> {
    return this.#node.leave();
  }

  onJoinCompleted(): void {
    const name = this.#node.getNodeName() ?? shorten(this.#node.getNodeId());
    print(`${name} is in spovnet ${this.#config.spovnet_name}. Press Enter to stop`);
    for (const { addr, port } of this.#node.getEndpoints()) print(`listening on ${addr} port ${port}`);
    this.#timer.start();
  }

  /** Covers both a `connect` that fails and a name that is later lost to a duplicate. */
  onJoinFailed(_spovnet: SpoVNetID, error: AribaError): void {
    printError(`${error.code}: ${error.message}`);
    // The node has freed everything by now, and nothing is left to wait for Enter for.
    process.exit(1);
  }

  onLeaveCompleted(): void {
    print("stopped");
  }

  onLeaveFailed(_spovnet: SpoVNetID, error: AribaError): void {
    print(`stopped, with ${error.unconfirmed} unconfirmed: ${error.message}`);
  }

  onNodeJoin(node: NodeID): void {
    print(`${this.#nameOf(node)} joined`);
  }

  onNodeLeave(node: NodeID): void {
    // A node that leaves loses all its neighbours, though they stay.
    if (this.#node.isJoined()) print(`${this.#nameOf(node)} left`);
  }

  onMessage(message: Message, remote: NodeID, link: LinkID): void {
    const { kind, sentAtMs } = message.convert(PingPongMessage);
    if (kind === PONG) {
      const name = this.#node.getNodeName(link) ?? shorten(remote);
      print(`pong from ${name} in ${(performance.now() - sentAtMs).toFixed(1)} ms`);
    } else if (kind === PING && this.#node.isJoined()) {
      // Pings still arrive while this node leaves, but it sends nothing new then.
      this.#node.sendMessage(Message.encode(PingPongMessage, { kind: PONG, sentAtMs }), link);
    }
  }

  onLinkFail(_link: LinkID, remote: NodeID, error: AribaError): void {
    print(`the link to ${this.#nameOf(remote)} failed: ${error.message}`);
  }

  #ping(): void {
    const ping = Message.encode(PingPongMessage, { kind: PING, sentAtMs: performance.now() });
    for (const neighbor of this.#node.getNeighborNodes()) this.#node.sendMessage(ping, neighbor, PINGPONG);
  }

  #nameOf(node: NodeID): string {
    return this.#node.getNodeName(node) ?? shorten(node);
  }
}

function shorten(node: NodeID): string {
  return node.slice(0, 8);
}
