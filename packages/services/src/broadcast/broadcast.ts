import type { AribaError, Payload, ServiceID } from "@ariba/core";
import { checkedSize, type Link } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";
import { BROADCAST_SERVICE } from "./protocol.ts";
import { type BroadcastListeners, Receptions } from "./receptions.ts";
import { Spreading } from "./spreading.ts";

interface BroadcastOptions extends BroadcastListeners {
  readonly maxMessageBytes: number;
  readonly maxQueuedBytes: number;
  /** Makes `leave` report `error`, whose `unconfirmed` counts messages, to `onLeaveFailed`. */
  onUndelivered(error: AribaError): void;
}

/** Broadcast to the whole spovnet: joins the protocol that spreads messages to the application's calls and listeners. */
export class Broadcast implements MemberService {
  readonly service: ServiceID = BROADCAST_SERVICE;
  readonly #maxMessageBytes: number;
  readonly #receptions: Receptions;
  readonly #spreading: Spreading;

  constructor(host: MemberHost, options: BroadcastOptions) {
    const { maxMessageBytes, maxQueuedBytes, onUndelivered } = options;
    this.#maxMessageBytes = maxMessageBytes;
    this.#receptions = new Receptions({ host, listeners: options, maxMessageBytes, maxHeldBytes: maxQueuedBytes });
    this.#spreading = new Spreading(host, {
      maxMessageBytes,
      maxQueuedBytes,
      receiver: this.#receptions,
      onUndelivered: (error) => {
        host.logger.warn({ code: error.code, unconfirmed: error.unconfirmed }, `a broadcast failed: ${error.message}`);
        onUndelivered(error);
      },
    });
  }

  drain(): Promise<void> {
    return this.#spreading.drain();
  }

  send(payload: Payload, service: ServiceID): boolean {
    checkedSize(payload, this.#maxMessageBytes);
    return this.#spreading.send(payload, service);
  }

  accept(link: Link): void {
    this.#spreading.accept(link);
  }

  start(): void {
    this.#spreading.start();
  }

  onLinked(): void {
    this.#spreading.wake();
  }

  async leave(): Promise<void> {
    await Promise.all([this.#spreading.leave(), this.#receptions.delivered()]);
  }

  stop(): void {
    this.#spreading.stop();
    this.#receptions.stop();
  }
}
