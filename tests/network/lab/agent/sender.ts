import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { numbered } from "@ariba/testing";
import type { LinkID, Node } from "ariba";

/** A link that never asks its sender to wait must not keep the event loop from turning. */
const BYTES_PER_TURN = 256 * 1024;

export interface SendOptions {
  /** The stream ends after exactly so many bytes. Default: when it is stopped. */
  bytes?: number;
  /** Of one message. Default 1000. The last one takes the remainder too. */
  size?: number;
  /** The pause between messages. Default: as fast as the link takes them. */
  everyMs?: number;
}

/** Of all streams on one link so far. */
export interface Sent {
  count: number;
  bytes: number;
}

/** Sends numbered messages on one link. A later stream counts on from the one before. */
export class Sender {
  readonly sent: Sent = { count: 0, bytes: 0 };
  readonly #node: Node;
  readonly #link: LinkID;
  #state: "idle" | "sending" | "stopping" = "idle";

  constructor(node: Node, link: LinkID) {
    this.#node = node;
    this.#link = link;
  }

  /** Resolves once the link is flushed. */
  async send(options: SendOptions): Promise<Sent> {
    if (this.#state !== "idle") throw new Error("This link carries a stream already.");
    this.#state = "sending";
    try {
      await this.#pump(options);
      await this.#node.flush(this.#link);
      return this.sent;
    } finally {
      this.#state = "idle";
    }
  }

  stop(): void {
    if (this.#state === "sending") this.#state = "stopping";
  }

  async #pump({ bytes = Infinity, size = 1000, everyMs }: SendOptions): Promise<void> {
    if (!(bytes > 0)) throw new Error(`bytes must be above 0, not ${bytes}.`);
    const messagesPerTurn = Math.ceil(BYTES_PER_TURN / size);
    for (let left = bytes; left > 0 && this.#state === "sending"; ) {
      const message = numbered(this.sent.count, left < 2 * size ? left : size);
      const hasRoom = this.#node.sendMessage(message, this.#link);
      this.sent.count++;
      this.sent.bytes += message.length;
      left -= message.length;
      if (!hasRoom) await this.#node.drain(this.#link);
      if (everyMs !== undefined) await sleep(everyMs);
      else if (this.sent.count % messagesPerTurn === 0) await nextTurn();
    }
  }
}
