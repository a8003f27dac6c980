import { Alarm, AribaError, keepNewest, linkIdOf, type Message, type RunID, type ServiceID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { BroadcastReceiver } from "./assembler.ts";
import type { BroadcastLink } from "./broadcast-link.ts";
import { HELD_MESSAGE_BYTES, Reception, type ReceptionHost } from "./reception.ts";

export interface BroadcastListeners {
  hasListener(service: ServiceID): boolean;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: BroadcastLink): void;
}

interface ReceptionsParts {
  readonly host: Pick<MemberHost, "clock" | "logger" | "identity" | "transport">;
  readonly listeners: BroadcastListeners;
  readonly maxMessageBytes: number;
  readonly maxHeldBytes: number;
}

const SWEEP_MS = 1000;
/** How long listeners may keep the node from reading its sockets. */
const SLICE_MS = 20;
const REMEMBERED_HOLES = 65_536;

const hasLeft = (): AribaError =>
  new AribaError("ABORTED", "This node left before the listener had read all the broadcasts that had arrived.");

/** The broadcasts that arrive at this node, sorted by the origin's run and the service. */
export class Receptions implements BroadcastReceiver {
  readonly #parts: ReceptionsParts;
  readonly #receptionHost: ReceptionHost;
  readonly #byOrigin = new Map<RunID, Map<ServiceID, Reception>>();
  /** Each origin's last loss that may have hit any service, and the services that have been told of it. */
  readonly #holes = new Map<RunID, { error: AribaError; told: Set<ServiceID> }>();
  readonly #sweep: Alarm;
  #heldBytes = 0;
  #serial = 0;
  #sliceEndsAt: number | undefined;
  #isStopped = false;

  constructor(parts: ReceptionsParts) {
    const { clock, transport, identity } = parts.host;
    this.#parts = parts;
    this.#sweep = new Alarm(clock, () => this.#closeIdle());
    this.#receptionHost = {
      clock,
      transport,
      maxMessageBytes: parts.maxMessageBytes,
      // The transport's link ids begin with the first digits of the run id, so the two kinds never collide.
      nextLinkId: () => linkIdOf(identity.run.slice(12) as RunID, ++this.#serial),
      onLinkRequest: (link) => {
        if (this.#isStopped) link.abort(hasLeft());
        else parts.listeners.onLinkRequest(link);
      },
      hasTime: () => this.#hasTime(),
      onHeld: (bytes) => {
        this.#heldBytes += bytes;
      },
      onUnused: (reception) => this.#remove(reception),
    };
  }

  hears(service: ServiceID): boolean {
    return !this.#isStopped && this.#parts.listeners.hasListener(service);
  }

  onMessage(message: Message, origin: Contact, service: ServiceID): void {
    this.#tellOfHole(origin, service);
    this.#bring(message, origin, service);
  }

  onLoss(error: AribaError, origin: Contact, service?: ServiceID): void {
    if (service !== undefined) {
      this.#bring(error, origin, service);
      return;
    }
    const services = [...(this.#byOrigin.get(origin.run)?.keys() ?? [])];
    if (services.length === 0) this.#parts.host.logger.info({ remote: origin.node }, error.message);
    this.#holes.delete(origin.run);
    this.#holes.set(origin.run, { error, told: new Set() });
    keepNewest(this.#holes, REMEMBERED_HOLES);
    for (const heard of services) this.#tellOfHole(origin, heard);
  }

  /** Resolves when the listeners have had what has arrived, except on paused links. */
  async delivered(): Promise<void> {
    while (this.#all().some(({ isDelivering }) => isDelivering)) {
      await new Promise<void>((resolve) => this.#parts.host.clock.defer(resolve));
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#sweep.cancel();
    this.#holes.clear();
    for (const reception of this.#all()) reception.stop(hasLeft());
  }

  #all(): Reception[] {
    return [...this.#byOrigin.values()].flatMap((services) => [...services.values()]);
  }

  #tellOfHole(origin: Contact, service: ServiceID): void {
    const hole = this.#holes.get(origin.run);
    if (!hole || hole.told.has(service)) return;
    hole.told.add(service);
    this.#bring(hole.error, origin, service);
  }

  #bring(item: Message | AribaError, origin: Contact, service: ServiceID): void {
    if (!this.hears(service)) return;
    const services = this.#byOrigin.get(origin.run) ?? new Map<ServiceID, Reception>();
    const reception = services.get(service) ?? new Reception(this.#receptionHost, origin, service);
    this.#byOrigin.set(origin.run, services.set(service, reception));
    if (!this.#sweep.isSet) this.#sweep.set(SWEEP_MS);
    reception.take(item);
    if (this.#heldBytes > this.#parts.maxHeldBytes + HELD_MESSAGE_BYTES) this.#shed();
  }

  /** The link that holds most pays, so that a paused one does not cost the others their messages. */
  #shed(): void {
    const fullest = this.#all().reduce((most, other) => (other.cost > most.cost ? other : most));
    const text =
      `Broadcasts were dropped, since more than limits.max_queued_bytes (${this.#parts.maxHeldBytes}) of them ` +
      "waited for listeners. Resume the link sooner, or raise the limit.";
    fullest.overflow(new AribaError("BUFFER_FULL", text));
  }

  #remove(reception: Reception): void {
    const services = this.#byOrigin.get(reception.origin.run);
    if (services?.get(reception.service) === reception) services.delete(reception.service);
    if (services?.size === 0) this.#byOrigin.delete(reception.origin.run);
    if (this.#byOrigin.size === 0) this.#sweep.cancel();
  }

  #hasTime(): boolean {
    const { clock } = this.#parts.host;
    if (this.#sliceEndsAt !== undefined) return clock.now() < this.#sliceEndsAt;
    this.#sliceEndsAt = clock.now() + SLICE_MS;
    clock.defer(() => {
      this.#sliceEndsAt = undefined;
    });
    return true;
  }

  #closeIdle(): void {
    for (const reception of this.#all()) reception.closeIfIdle(this.#parts.host.clock.now());
    this.#sweep.set(SWEEP_MS);
  }
}
