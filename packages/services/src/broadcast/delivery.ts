// Brings broadcasts to the application's listeners. `Delivery` sorts them by origin and service, and bounds what waits.
// A `DeliveryQueue` hands one origin's messages for one service over, on one `BroadcastLink` after another.
import {
  Alarm,
  AribaError,
  linkIdOf,
  Message,
  oncePerTurn,
  Queue,
  type RunID,
  remember,
  type ServiceID,
} from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { BroadcastLink, type BroadcastSource } from "./broadcast-link.ts";

/** All that broadcast knows of the node that it runs in. */
export interface DeliveryOptions {
  readonly maxMessageBytes: number;
  readonly maxQueuedBytes: number;
  hasListener(service: ServiceID): boolean;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: BroadcastLink): void;
}

/** An error stands where messages are missing. It ends the link that gets that far. */
type Item = Message | AribaError;

const IDLE_MS = 30_000;
const SWEEP_MS = 1000;
/** How long listeners may keep the node from reading its sockets. */
const SLICE_MS = 20;
const REMEMBERED_GAPS = 65_536;
/** What a held message takes beside its payload, so that empty ones cannot pile up without end. */
const HELD_MESSAGE_BYTES = 256;

const sizeOf = (item: Item): number => (item instanceof Message ? item.size() : 0);

const hasLeft = (): AribaError =>
  new AribaError("ABORTED", "This node left before the listener had read all the broadcasts that had arrived.");

export class Delivery {
  readonly host: MemberHost;
  /** The costs of all queues together. They keep it up to date. */
  cost = 0;
  readonly #options: DeliveryOptions;
  readonly #byOrigin = new Map<RunID, Map<ServiceID, DeliveryQueue>>();
  /** Each origin's last loss that may have hit any service, and the services that have been told of it. */
  readonly #gaps = new Map<RunID, { error: AribaError; told: Set<ServiceID> }>();
  readonly #sweep: Alarm;
  #serial = 0;
  #sliceEndsAt: number | undefined;
  #isStopped = false;

  constructor(host: MemberHost, options: DeliveryOptions) {
    this.host = host;
    this.#options = options;
    this.#sweep = new Alarm(host.clock, () => {
      for (const queue of this.#queues()) queue.closeIfIdle(host.clock.now());
      this.#sweep.set(SWEEP_MS);
    });
  }

  hears(service: ServiceID): boolean {
    return !this.#isStopped && this.#options.hasListener(service);
  }

  onMessage(message: Message, origin: Contact, service: ServiceID): void {
    this.#tellOfGap(origin, service);
    this.#enqueue(message, origin, service);
  }

  /** Without `service`, the loss may have hit any. Those with a link are told now, others before their next message. */
  onLoss(error: AribaError, origin: Contact, service?: ServiceID): void {
    if (service !== undefined) {
      this.#enqueue(error, origin, service);
      return;
    }
    const services = [...(this.#byOrigin.get(origin.run)?.keys() ?? [])];
    if (services.length === 0) this.host.logger.info({ remote: origin.node }, error.message);
    remember(this.#gaps, origin.run, { error, told: new Set() }, REMEMBERED_GAPS);
    for (const heard of services) this.#tellOfGap(origin, heard);
  }

  /** Resolves when the listeners have had what has arrived, except on paused links. */
  async delivered(): Promise<void> {
    while (this.#queues().some(({ isDelivering }) => isDelivering)) {
      await new Promise<void>((resolve) => this.host.clock.defer(resolve));
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#sweep.cancel();
    this.#gaps.clear();
    for (const queue of this.#queues()) queue.stop();
  }

  #tellOfGap(origin: Contact, service: ServiceID): void {
    const gap = this.#gaps.get(origin.run);
    if (!gap || gap.told.has(service)) return;
    gap.told.add(service);
    this.#enqueue(gap.error, origin, service);
  }

  #enqueue(item: Item, origin: Contact, service: ServiceID): void {
    if (!this.hears(service)) return;
    const services = this.#byOrigin.get(origin.run) ?? new Map<ServiceID, DeliveryQueue>();
    const queue = services.get(service) ?? new DeliveryQueue(this, origin, service);
    this.#byOrigin.set(origin.run, services.set(service, queue));
    if (!this.#sweep.isSet) this.#sweep.set(SWEEP_MS);
    queue.push(item);
    if (this.cost > this.#options.maxQueuedBytes + HELD_MESSAGE_BYTES) this.#emptyFullest();
  }

  /** The queue that holds most loses its messages, so that a paused link does not cost the others theirs. */
  #emptyFullest(): void {
    const fullest = this.#queues().reduce((most, other) => (other.cost > most.cost ? other : most));
    const text =
      `Broadcasts were dropped, since more than limits.max_queued_bytes (${this.#options.maxQueuedBytes}) of them ` +
      "waited for listeners. Resume the link sooner, or raise the limit.";
    fullest.overflow(new AribaError("BUFFER_FULL", text));
  }

  #queues(): DeliveryQueue[] {
    return [...this.#byOrigin.values()].flatMap((services) => [...services.values()]);
  }

  // The rest is for the queues.

  createLink(source: BroadcastSource): BroadcastLink {
    // The transport's link ids begin with the first digits of the run id, so the two kinds never collide.
    const id = linkIdOf(this.host.identity.run.slice(12) as RunID, ++this.#serial);
    return new BroadcastLink(id, source, this.host.transport, this.#options.maxMessageBytes);
  }

  requestLink(link: BroadcastLink): void {
    if (this.#isStopped) link.abort(hasLeft());
    else this.#options.onLinkRequest(link);
  }

  /** False once listeners have had their share of this turn of the event loop. */
  hasTime(): boolean {
    const { clock } = this.host;
    if (this.#sliceEndsAt !== undefined) return clock.now() < this.#sliceEndsAt;
    this.#sliceEndsAt = clock.now() + SLICE_MS;
    clock.defer(() => {
      this.#sliceEndsAt = undefined;
    });
    return true;
  }

  remove(queue: DeliveryQueue): void {
    const services = this.#byOrigin.get(queue.origin.run);
    if (services?.get(queue.service) === queue) services.delete(queue.service);
    if (services?.size === 0) this.#byOrigin.delete(queue.origin.run);
    if (this.#byOrigin.size === 0) this.#sweep.cancel();
  }
}

class DeliveryQueue implements BroadcastSource {
  readonly origin: Contact;
  readonly service: ServiceID;
  readonly wake: () => void;
  heldBytes = 0;
  readonly #delivery: Delivery;
  readonly #held = new Queue<Item>();
  #link: BroadcastLink | undefined;
  /** How many of the held items are for the present link: once it is dropped, only those that had come by then. */
  #due = Infinity;
  /** The link is ending because it has reached an error in the queue. What follows that is for the next link. */
  #isAtGap = false;
  #lastUse = { messages: 0, at: 0 };

  constructor(delivery: Delivery, origin: Contact, service: ServiceID) {
    this.#delivery = delivery;
    this.origin = origin;
    this.service = service;
    this.wake = oncePerTurn(delivery.host.clock, () => this.pump());
  }

  get cost(): number {
    return this.heldBytes + this.#held.length * HELD_MESSAGE_BYTES;
  }

  /** Whether messages wait only for the listener to get through them. */
  get isDelivering(): boolean {
    return this.#link?.state === "up" && !this.#link.isPaused && this.#hasDue;
  }

  get #hasDue(): boolean {
    return this.#held.length > 0 && this.#due > 0;
  }

  push(item: Item): void {
    this.#held.push(item);
    this.heldBytes += sizeOf(item);
    this.#delivery.cost += sizeOf(item) + HELD_MESSAGE_BYTES;
    this.pump();
  }

  pump(): void {
    while (this.#hasDue) {
      const link = this.#link;
      if (!link) this.#open();
      else if (link.state !== "up" || link.isPaused) break;
      else if (this.#delivery.hasTime()) this.#deliverFirst(link);
      else {
        this.wake();
        return;
      }
    }
    if (!this.#link) this.#delivery.remove(this);
    else if (this.#link.isClosing && !this.#link.isReplying) {
      // No sender hears of what a dropped link leaves unread, so its own listener must.
      const text = "The link was closed while it was paused, so the broadcasts that it held were dropped.";
      this.#link.end(this.#hasDue ? new AribaError("LINK_CLOSED", text) : undefined);
    }
  }

  /** Gives up all that is held, and says so at once, or else as soon as a link is up. */
  overflow(error: AribaError): void {
    this.#discard();
    if (this.#link?.state === "up") this.#link.abort(error);
    else this.push(error);
  }

  closeIfIdle(now: number): void {
    const link = this.#link;
    if (link?.state !== "up") return;
    const messages = link.inbox.delivered + link.outbox.messages;
    const isInUse = messages !== this.#lastUse.messages || link.outbox.unconfirmed > 0 || link.isPaused;
    if (isInUse) this.#lastUse = { messages, at: now };
    else if (now - this.#lastUse.at >= IDLE_MS && !link.isClosing) link.drop();
  }

  /** Delivers nothing more. A link that is up and has lost nothing is left to be dropped with the node's others. */
  stop(): void {
    if (this.#held.length > 0) this.#link?.abort(hasLeft());
  }

  onDrop(): void {
    this.#due = this.#held.length;
  }

  onEnd(error: AribaError | undefined): void {
    // What waited for a link that was refused or has failed is lost with it, and the listener knows.
    if (error && !this.#isAtGap) this.#discard();
    this.#link = undefined;
    this.#due = Infinity;
    this.#isAtGap = false;
    this.wake();
  }

  #open(): void {
    this.#link = this.#delivery.createLink(this);
    this.#lastUse = { messages: 0, at: this.#delivery.host.clock.now() };
    this.#delivery.requestLink(this.#link);
  }

  #deliverFirst(link: BroadcastLink): void {
    const item = this.#held.shift() as Item;
    this.heldBytes -= sizeOf(item);
    this.#delivery.cost -= sizeOf(item) + HELD_MESSAGE_BYTES;
    this.#due--;
    this.#isAtGap = item instanceof AribaError;
    if (item instanceof AribaError) link.abort(item);
    else link.deliver(item);
  }

  #discard(): void {
    this.#delivery.cost -= this.cost;
    this.#held.clear();
    this.heldBytes = 0;
  }
}
