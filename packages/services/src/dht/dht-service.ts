import { AribaError, type Cancellable, type NodeID, ScopedClock, type ServiceID, settlesWithin } from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";
import { Acquaintances } from "./acquaintances.ts";
import { CallQueue } from "./call-queue.ts";
import type { Put } from "./changes.ts";
import { Channels, DHT_SERVICE } from "./channels.ts";
import { Client } from "./client.ts";
import { Couriers } from "./couriers.ts";
import { digestOf, EVERY_VALUE, newWriter, type Stamp } from "./entry.ts";
import { HandOver, type HandOverParts } from "./hand-over.ts";
import { Holder } from "./holder.ts";
import { CANDIDATES } from "./limits.ts";
import { Meetings } from "./meetings.ts";
import type { LookUp } from "./placement.ts";
import { Repair } from "./repair.ts";
import { Store, type StoreUsage } from "./store.ts";
import { Tenure } from "./tenure.ts";
import { Watches } from "./watches.ts";

/**
 * The DHT of one run, wired together. Its arguments are checked by the caller.
 *
 *     a call -> CallQueue -> Client -> Canvass -> Channel ~> Holder -> Store
 *     Repair, HandOver -> Couriers -------------> Channel
 */
export class DhtService implements MemberService {
  readonly service: ServiceID = DHT_SERVICE;
  readonly #timers: ScopedClock;
  readonly #parts: HandOverParts;
  readonly #holder: Holder;
  readonly #repair: Repair;
  readonly #client: Client;
  readonly #meetings: Meetings;
  readonly #calls = new CallQueue();
  readonly #writer: string;
  #serial = 0;
  #handOver: HandOver | undefined;

  constructor(host: MemberHost, maxStoredBytes: number) {
    const { logger, random } = host;
    this.#timers = new ScopedClock(host.clock, (err) => logger.error({ err }, "a timer of the DHT failed"));
    const { clock } = this.#timers;
    const lookUp: LookUp = (position) => host.findClosest(position, CANDIDATES).catch(() => undefined);
    const acquaintances = new Acquaintances(clock, lookUp);
    const watches = new Watches();
    const channels = new Channels({ ...host, clock }, (position) => this.#meetings.onKeyChanged(position));
    const store = new Store(clock, maxStoredBytes, (position, before, after) => {
      this.#repair.onKeyChanged(position);
      acquaintances.refresh();
      watches.onMerged(position, before, after);
    });
    this.#parts = {
      clock,
      random,
      logger,
      store,
      channels,
      lookUp,
      acquaintances,
      self: host.identity.node,
      tenure: new Tenure(clock),
      couriers: new Couriers(store, channels),
      linked: () => host.linked(),
    };
    this.#writer = newWriter(random);
    this.#repair = new Repair(this.#parts);
    this.#holder = new Holder({ ...this.#parts, watches, onCompared: (...what) => this.#repair.onCompared(...what) });
    this.#client = new Client({ clock, logger, channels, findClosest: (key, count) => host.findClosest(key, count) });
    this.#meetings = new Meetings({ clock, random, logger, client: this.#client });
  }

  put(position: NodeID, put: Put): Promise<void> {
    const stamp = this.#nextStamp();
    return this.#calls.write(position, () => this.#client.put(position, stamp, put), put.bytes.length);
  }

  async get(position: NodeID): Promise<Uint8Array[]> {
    return (await this.#calls.read(() => this.#client.read(position, false))).list();
  }

  remove(position: NodeID, value: Uint8Array | undefined): Promise<void> {
    const stamp = this.#nextStamp();
    const digest = value ? digestOf(value) : EVERY_VALUE;
    return this.#calls.write(position, () => this.#client.remove(position, stamp, digest));
  }

  meet(position: NodeID, value: Uint8Array | undefined, onValues: (values: Uint8Array[]) => unknown): Cancellable {
    return this.#meetings.open(position, value, onValues);
  }

  accept(link: Link): void {
    this.#holder.accept(link);
  }

  start(): void {
    this.#parts.tenure.join(this.#parts.linked().length === 0);
    this.#client.start();
  }

  onNeighborsChanged(): void {
    const { acquaintances, store, tenure } = this.#parts;
    tenure.onNeighborsChanged();
    acquaintances.onNeighborsChanged();
    if (store.size > 0) acquaintances.refresh();
    this.#repair.onNeighborsChanged();
  }

  inspect(): StoreUsage {
    return this.#parts.store.usage();
  }

  async leave(): Promise<void> {
    const { acquaintances, clock, channels, store, tenure } = this.#parts;
    const withdrawals = this.#meetings.close();
    if (this.#calls.hasWrites) await settlesWithin(clock, channels.patience.limitMs / 2, this.#calls.written());
    tenure.leave();
    this.#repair.stop();
    acquaintances.stop();
    store.liftLimit();
    for (const { position, entries } of withdrawals) store.merge(position, entries);
    this.#handOver = new HandOver(this.#parts);
    await this.#handOver.run();
  }

  stop(): void {
    const { acquaintances, channels, store, tenure } = this.#parts;
    const error = new AribaError("ABORTED", "This node left the spovnet before the call to the DHT had finished.");
    tenure.leave();
    this.#meetings.close();
    this.#repair.stop();
    acquaintances.stop();
    this.#handOver?.stop();
    this.#client.stop(error);
    channels.stop(error);
    store.clear();
    this.#timers.stop();
  }

  /** Every other serial stays free for the removal that a replacing put makes. */
  #nextStamp(): Stamp {
    this.#serial += 2;
    return { writer: this.#writer, serial: this.#serial };
  }
}
