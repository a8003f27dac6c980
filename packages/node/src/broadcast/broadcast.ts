import type { AribaError, Payload, ServiceID } from "@ariba/core";
import { BROADCAST_SERVICE, type MemberHost, type MemberService, Spreading } from "@ariba/overlay";
import type { Link } from "@ariba/transport";
import { type Bindings, checkService } from "../bindings.ts";
import type { Config } from "../config/config.ts";
import type { LinkTable } from "../links/link-table.ts";
import { checkedSize } from "../links/payload-size.ts";
import { Receptions } from "./receptions.ts";

interface BroadcastParts {
  readonly host: MemberHost;
  readonly config: Config;
  readonly bindings: Bindings;
  readonly links: LinkTable;
  /** Makes `leave` report `error`, whose `unconfirmed` counts messages, to `onLeaveFailed`. */
  onUndelivered(error: AribaError): void;
}

/** Broadcast to the whole spovnet: joins the protocol that spreads messages to the application's calls and listeners. */
export class Broadcast implements MemberService {
  readonly service: ServiceID = BROADCAST_SERVICE;
  readonly #maxMessageBytes: number;
  readonly #receptions: Receptions;
  readonly #spreading: Spreading;

  constructor({ host, config, bindings, links, onUndelivered }: BroadcastParts) {
    const { max_message_bytes: maxMessageBytes, max_queued_bytes: maxQueuedBytes } = config.limits;
    this.#maxMessageBytes = maxMessageBytes;
    this.#receptions = new Receptions({ host, bindings, links, maxMessageBytes, maxHeldBytes: maxQueuedBytes });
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
    checkService(service);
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
