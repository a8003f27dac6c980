// send -> SendQueue -> Publisher -> BatchLog -> a Feed for each linked member
//   -> its Intake -> Notary -> BatchLog, and on to its own feeds
//                           -> Sequencer -> Assembler -> BroadcastReceiver
import { Alarm, AribaError, type Deferred, deferred, type Payload, type ServiceID } from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { Assembler, type BroadcastReceiver } from "./assembler.ts";
import { BatchLog } from "./batch-log.ts";
import { Feeds } from "./feeds.ts";
import { Intake, type IntakeHost } from "./intake.ts";
import { Notary } from "./notary.ts";
import { keepMsFor } from "./protocol.ts";
import { Publisher } from "./publisher.ts";
import { Requests } from "./requests.ts";
import { SendQueue } from "./send-queue.ts";
import { Sequencer } from "./sequencer.ts";

interface SpreadingOptions {
  readonly maxMessageBytes: number;
  readonly maxQueuedBytes: number;
  readonly receiver: BroadcastReceiver;
  /** No member is known to have `error.unconfirmed` of this node's messages. */
  onUndelivered(error: AribaError): void;
}

/** How often time limits are looked at, while there is anything that has one. */
const SWEEP_MS = 250;

/** Gets each member's broadcasts to all the others, along the links that the overlay keeps. */
export class Spreading {
  readonly #host: MemberHost;
  readonly #keepMs: number;
  readonly #queue: SendQueue;
  readonly #publisher: Publisher;
  readonly #log: BatchLog;
  readonly #feeds: Feeds;
  readonly #intakes = new Set<Intake>();
  readonly #intakeHost: IntakeHost;
  readonly #sequencer: Sequencer;
  readonly #assembler: Assembler;
  readonly #sweep: Alarm;
  #state: "joining" | "joined" | "stopped" = "joining";
  #left: Deferred<void> | undefined;
  /** While leaving: the last time that some member might still have taken this node's messages. */
  #hopefulAt = 0;
  #isTurnDue = false;
  #isLookingAround = false;

  constructor(host: MemberHost, { maxMessageBytes, maxQueuedBytes, receiver, onUndelivered }: SpreadingOptions) {
    const { clock, logger, transport, identity } = host;
    const keepMs = keepMsFor(host.failureTimeoutMs);
    const notary = new Notary(identity);
    const log = new BatchLog(clock, keepMs, (batch) => this.#sequencer.release(batch));
    const wake = (): void => this.wake();
    const onTaken = (position: number): void => this.#publisher.onTaken(position);
    this.#host = host;
    this.#keepMs = keepMs;
    this.#log = log;
    this.#queue = new SendQueue(maxQueuedBytes);
    this.#publisher = new Publisher({ clock, queue: this.#queue, notary, log, onUndelivered });
    this.#feeds = new Feeds({ clock, logger, transport, log, keepMs, onTaken, wake });
    this.#assembler = new Assembler(clock, maxMessageBytes, receiver);
    this.#sequencer = new Sequencer(clock, keepMs, this.#assembler);
    this.#sweep = new Alarm(clock, () => this.#expire());
    this.#intakeHost = {
      clock,
      logger,
      wake,
      requests: new Requests(clock),
      lacks: (id) => id.run !== identity.run && !this.#sequencer.isPast(id) && !log.has(id),
      onCopy: (id, copy, stampedAt, from) => {
        const batch = notary.check(id, copy, stampedAt);
        log.add(batch, from);
        this.#sequencer.take(batch);
      },
      onEnd: (intake) => {
        this.#intakes.delete(intake);
        wake();
      },
    };
  }

  /** Takes `payload` over. Returns whether there is room for more, and throws if the message was not accepted. */
  send(payload: Payload, service: ServiceID): boolean {
    const hasRoom = this.#queue.add(service, payload);
    this.wake();
    return hasRoom;
  }

  drain(): Promise<void> {
    return this.#queue.emptied();
  }

  accept(link: Link): void {
    if (this.#left || this.#state === "stopped") {
      link.abort(new AribaError("LINK_CLOSED", "The other member is leaving, and takes no more broadcasts."));
    } else {
      const intake = new Intake(this.#intakeHost, link);
      this.#intakes.add(intake);
      link.accept(intake);
    }
  }

  start(): void {
    if (this.#state === "joining") this.#state = "joined";
    this.wake();
  }

  /** Does what is due, once for all that happens in this turn of the event loop. */
  wake(): void {
    if (this.#isTurnDue || this.#state === "stopped") return;
    this.#isTurnDue = true;
    this.#host.clock.defer(() => {
      this.#isTurnDue = false;
      this.#turn();
    });
  }

  /** Takes nothing more, since a member that it confirmed a batch to would rely on it to pass that on. */
  leave(): Promise<void> {
    this.#left ??= deferred();
    this.#hopefulAt = this.#host.clock.now();
    for (const intake of [...this.#intakes]) intake.close();
    this.wake();
    return this.#left.promise;
  }

  stop(): void {
    this.#state = "stopped";
    this.#sweep.cancel();
    for (const intake of [...this.#intakes]) intake.close();
    this.#feeds.close();
    this.#publisher.stop();
    for (const held of [this.#log, this.#sequencer, this.#assembler]) held.clear();
    this.#left?.resolve();
  }

  #turn(): void {
    if (this.#state === "stopped") return;
    const linked = this.#host.linked();
    if (linked.length > 0) this.#publisher.onCompany();
    if (this.#state === "joined") this.#publisher.publish();
    if (this.#state === "joined" && linked.length === 0 && !this.#publisher.isDone) void this.#lookAround();
    this.#feeds.pump(linked);
    for (const intake of this.#intakes) intake.pump();
    if (this.#left && this.#mayLeave()) this.#left.resolve();
    if (this.#hasTimeLimits()) this.#sweep.setWithin(SWEEP_MS);
  }

  #hasTimeLimits(): boolean {
    if (this.#log.end > this.#log.start || this.#feeds.hasOpenLinks || this.#assembler.isWaiting) return true;
    return [...this.#intakes].some(({ isWaiting }) => isWaiting);
  }

  #expire(): void {
    this.#sequencer.expire();
    this.#log.expire();
    this.#assembler.expire(this.#keepMs);
    this.#turn();
  }

  /** Having no link does not show that this node is alone: the overlay may be replacing its last one. */
  async #lookAround(): Promise<void> {
    if (this.#isLookingAround) return;
    this.#isLookingAround = true;
    const closest = await this.#host.findClosest(this.#host.identity.node, 2).catch(() => undefined);
    this.#isLookingAround = false;
    if (this.#state === "stopped") return;
    if (closest?.length === 1 && this.#host.linked().length === 0) {
      this.#publisher.onAlone();
      this.wake();
    } else {
      this.#publisher.onCompany();
    }
  }

  /** Members that are silent or leaving too are not waited for: they can get it from whoever has taken it. */
  #mayLeave(): boolean {
    const now = this.#host.clock.now();
    if (this.#feeds.hasTakers) this.#hopefulAt = now;
    if (this.#publisher.isDone) return !this.#feeds.isBusy;
    return now - this.#hopefulAt >= this.#host.failureTimeoutMs / 4;
  }
}
