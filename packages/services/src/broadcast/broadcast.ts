// Gets each member's broadcasts to all the others, along the links that the overlay keeps:
//
//     send -> SendQueue -> Publisher -> BatchSigner -> BatchLog -> a BatchSender for each linked member
//       ~ link ~> BatchReceiver -> BatchSigner -> BatchLog, and on to that member's senders
//                                              -> Sequencer -> Assembler -> Delivery -> BroadcastLink -> listener
import {
  Alarm,
  AribaError,
  BUILT_IN_SERVICES,
  type Deferred,
  deferred,
  oncePerTurn,
  type Payload,
  type ServiceID,
} from "@ariba/core";
import { checkedSize, type Link } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";
import { BatchLog, BatchSigner } from "./batches.ts";
import { Delivery, type DeliveryOptions } from "./delivery.ts";
import { Publisher, SendQueue } from "./publisher.ts";
import { Assembler, Sequencer } from "./reassembly.ts";
import { BatchReceiver, BatchRequests, type BatchSink } from "./receiver.ts";
import { BatchSenders } from "./sender.ts";

interface BroadcastOptions extends DeliveryOptions {
  /** No member is known to have `error.unconfirmed` of this node's messages. */
  onUndelivered(error: AribaError): void;
}

/** How often time limits are looked at, while there is anything that has one. */
const SWEEP_MS = 250;
const MIN_KEEP_MS = 15_000;

export class Broadcast implements MemberService {
  readonly service: ServiceID = BUILT_IN_SERVICES.broadcast;
  readonly #host: MemberHost;
  readonly #maxMessageBytes: number;
  readonly #queue: SendQueue;
  readonly #publisher: Publisher;
  readonly #log: BatchLog;
  readonly #senders: BatchSenders;
  readonly #receivers = new Set<BatchReceiver>();
  readonly #requests: BatchRequests;
  readonly #sink: BatchSink;
  readonly #sequencer: Sequencer;
  readonly #assembler: Assembler;
  readonly #delivery: Delivery;
  /** Asks for `#pump`, once for all that happens in this turn of the event loop. */
  readonly #wake: () => void;
  readonly #sweep: Alarm;
  #state: "joining" | "joined" | "stopped" = "joining";
  /** `hopefulAt` is the last time that some member might still have taken this node's messages. */
  #leaving: { readonly done: Deferred<void>; hopefulAt: number } | undefined;
  #isCheckingIfAlone = false;

  constructor(host: MemberHost, options: BroadcastOptions) {
    const { clock, identity, logger } = host;
    // Batches outlast the two failure timeouts in which an overlay drops a silent member, and the wait for new links.
    const keepMs = Math.max(3 * host.failureTimeoutMs, MIN_KEEP_MS);
    const signer = new BatchSigner(identity);
    const log = new BatchLog(clock, keepMs, (batch) => this.#sequencer.release(batch));
    const wake = oncePerTurn(clock, () => this.#pump());
    this.#host = host;
    this.#maxMessageBytes = options.maxMessageBytes;
    this.#log = log;
    this.#wake = wake;
    this.#sweep = new Alarm(clock, () => this.#expire());
    this.#queue = new SendQueue(options.maxQueuedBytes);
    this.#publisher = new Publisher(clock, this.#queue, signer, log, (error) => {
      logger.warn({ code: error.code, unconfirmed: error.unconfirmed }, `a broadcast failed: ${error.message}`);
      options.onUndelivered(error);
    });
    this.#senders = new BatchSenders(host, log, { wake, onTaken: (position) => this.#publisher.onTaken(position) });
    this.#requests = new BatchRequests(clock);
    this.#delivery = new Delivery(host, options);
    this.#assembler = new Assembler(clock, options.maxMessageBytes, this.#delivery);
    this.#sequencer = new Sequencer(clock, keepMs, this.#assembler);
    this.#sink = {
      wake,
      lacks: (id) => id.run !== identity.run && !this.#sequencer.isPast(id) && !log.has(id),
      take: (id, copy, stampedAt, from) => {
        const batch = signer.check(id, copy, stampedAt);
        log.add(batch, from);
        this.#sequencer.take(batch);
      },
    };
  }

  /** Returns whether there is room for more, and throws if the message was not accepted. */
  send(payload: Payload, service: ServiceID): boolean {
    const hasRoom = this.#queue.add(service, payload, checkedSize(payload, this.#maxMessageBytes));
    this.#wake();
    return hasRoom;
  }

  drain(): Promise<void> {
    return this.#queue.emptied();
  }

  accept(link: Link): void {
    if (this.#leaving || this.#state === "stopped") {
      link.abort(new AribaError("LINK_CLOSED", "The other member is leaving, and takes no more broadcasts."));
    } else {
      this.#receivers.add(new BatchReceiver(this.#host, this.#sink, this.#requests, link));
    }
  }

  start(): void {
    if (this.#state === "joining") this.#state = "joined";
    this.#wake();
  }

  onLinked(): void {
    this.#wake();
  }

  /** Takes no more batches, since a member that it confirmed one to would rely on it to pass that on. */
  async leave(): Promise<void> {
    this.#leaving ??= { done: deferred(), hopefulAt: this.#host.clock.now() };
    for (const receiver of this.#receivers) receiver.close();
    this.#wake();
    await Promise.all([this.#leaving.done.promise, this.#delivery.delivered()]);
  }

  stop(): void {
    this.#state = "stopped";
    this.#sweep.cancel();
    for (const receiver of this.#receivers) receiver.close();
    this.#senders.close();
    this.#publisher.stop();
    for (const held of [this.#receivers, this.#log, this.#sequencer, this.#assembler]) held.clear();
    this.#leaving?.done.resolve();
    this.#delivery.stop();
  }

  /** Does all that is due, in the order of the pipeline. */
  #pump(): void {
    if (this.#state === "stopped") return;
    const linked = this.#host.linked();
    if (linked.length > 0) this.#publisher.onOtherMembers();
    if (this.#state === "joined") this.#publisher.publish();
    if (this.#state === "joined" && linked.length === 0 && !this.#publisher.isDone) void this.#checkIfAlone();
    this.#senders.pump(linked);
    for (const receiver of this.#receivers) {
      if (receiver.hasEnded) this.#receivers.delete(receiver);
      else receiver.pump();
    }
    this.#finishLeaving();
    if (this.#hasTimeLimits()) this.#sweep.setWithin(SWEEP_MS);
  }

  /** Having no link does not show that this node is alone: the overlay may be replacing its last one. */
  async #checkIfAlone(): Promise<void> {
    if (this.#isCheckingIfAlone) return;
    this.#isCheckingIfAlone = true;
    const closest = await this.#host.findClosest(this.#host.identity.node, 2).catch(() => undefined);
    this.#isCheckingIfAlone = false;
    if (this.#state === "stopped") return;
    if (closest?.length === 1 && this.#host.linked().length === 0) {
      this.#publisher.onAlone();
      this.#wake();
    } else {
      this.#publisher.onOtherMembers();
    }
  }

  /** Members that are silent or leaving too are not waited for: they can get a batch from whoever has taken it. */
  #finishLeaving(): void {
    if (!this.#leaving) return;
    const now = this.#host.clock.now();
    if (this.#senders.hasTakers) this.#leaving.hopefulAt = now;
    const isHopeless = now - this.#leaving.hopefulAt >= this.#host.failureTimeoutMs / 4;
    if (this.#publisher.isDone ? !this.#senders.isBusy : isHopeless) this.#leaving.done.resolve();
  }

  #hasTimeLimits(): boolean {
    if (this.#log.end > this.#log.start || this.#senders.hasOpenLinks || this.#assembler.isWaiting) return true;
    return [...this.#receivers].some(({ isWaiting }) => isWaiting);
  }

  #expire(): void {
    this.#sequencer.expire();
    this.#log.expire();
    this.#assembler.expire(this.#log.keepMs);
    this.#pump();
  }
}
