import { Alarm, Message, type NodeID } from "@ariba/core";
import { bounded, type Link } from "@ariba/transport";
import { RouteMessage } from "./generated/relay.js";
import { Hop, type HopListener } from "./hop.ts";
import { type RelayHost, ROUTE_SERVICE } from "./relay-host.ts";

const IDLE_MS = 5000;

/** Gets route messages to the members that this node has a direct path to, over links that are opened on demand. */
export class RouteLinks {
  readonly #host: RelayHost;
  readonly #listener: HopListener;
  /** A link to each member, whichever end opened it. */
  readonly #byNode = new Map<NodeID, Hop>();
  /** The links that this node opened to send something, and when it last used each. */
  readonly #usedAt = new Map<Hop, number>();
  readonly #sweep: Alarm;

  constructor(host: RelayHost, onMessage: (from: NodeID, message: RouteMessage) => void) {
    this.#host = host;
    this.#sweep = new Alarm(host.clock, () => this.#dropIdle());
    this.#listener = {
      onMessage: (message, hop) => {
        this.#use(hop);
        onMessage(hop.link.remote, message.convert(bounded(RouteMessage)));
      },
      onEnd: (_, hop) => {
        if (this.#byNode.get(hop.link.remote) === hop) this.#byNode.delete(hop.link.remote);
        this.#usedAt.delete(hop);
        if (this.#usedAt.size === 0) this.#sweep.cancel();
      },
    };
  }

  accept(link: Link): void {
    Hop.accept(link, this.#listener);
  }

  /** Opens a link that stays, and so keeps the connection. */
  hold(node: NodeID, onEnd: () => void): void {
    const hop = Hop.open(this.#host.transport, node, ROUTE_SERVICE, {
      ...this.#listener,
      onEnd: (error) => {
        this.#listener.onEnd(error, hop);
        onEnd();
      },
    });
    this.#use(hop);
  }

  /** At best effort: a search is repeated anyway, so nothing is queued behind a link that is full. */
  send(node: NodeID, message: RouteMessage.$Properties): void {
    if (!this.#host.transport.directConnection(node)) return;
    let hop = this.#byNode.get(node);
    if (!hop || hop.link.isClosing) {
      hop = Hop.open(this.#host.transport, node, ROUTE_SERVICE, this.#listener);
      this.#usedAt.set(hop, 0);
      this.#sweep.setWithin(IDLE_MS);
    }
    this.#use(hop);
    if (hop.link.outbox.hasRoom) hop.send(Message.encode(RouteMessage, message));
  }

  #use(hop: Hop): void {
    this.#byNode.set(hop.link.remote, hop);
    if (this.#usedAt.has(hop)) this.#usedAt.set(hop, this.#host.clock.now());
  }

  #dropIdle(): void {
    const now = this.#host.clock.now();
    for (const [hop, usedAt] of this.#usedAt) {
      if (now - usedAt >= IDLE_MS) hop.link.drop();
    }
    this.#sweep.set(IDLE_MS);
  }
}
