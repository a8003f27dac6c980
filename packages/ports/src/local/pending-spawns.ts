import { remember } from "@ariba/core";
import type { Cancellable, Clock } from "@ariba/node";
import { MAX_WAITING_BYTES, PATIENCE_MS, WAITING_OVERHEAD_BYTES } from "../destination.ts";
import { NO_SUCH_PORT } from "../errors.ts";
import { type Naming, type Origin, originOf } from "../naming.ts";
import type { PortID } from "../port-id.ts";
import { decodeRecord, Op, type PortRecord } from "../wire/records.ts";
import type { Port } from "./port.ts";
import type { PortTable } from "./port-table.ts";

interface Awaited {
  readonly origin: Origin;
  readonly limit: Cancellable;
  /** Kept as bytes, whose size is known. */
  readonly records: Uint8Array[];
}

const MAX_AWAITED_PORTS = 4096;
const MAX_SERIES = 65_536;

/**
 * Every Send and Kill, and each remote Spawn, passes here. A spawner can pass a new port's id on at once, so a third
 * node's message can arrive before the spawn. Such a port is awaited for a while, and its messages are held. Once it is
 * given up, its spawn is refused, or the port would get later messages after earlier ones were dropped.
 */
export class PendingSpawns {
  readonly table: PortTable;
  readonly naming: Naming;
  readonly #clock: Clock;
  readonly #awaited = new Map<Port, Awaited>();
  /** For each series, the last serial that was spawned or given up. The least recently used comes first. */
  readonly #settled = new Map<string, number>();
  #heldBytes = 0;

  constructor(clock: Clock, table: PortTable, naming: Naming) {
    this.#clock = clock;
    this.table = table;
    this.naming = naming;
  }

  /** The port, live or awaited, that the sender with this tag means. A spawner cannot overtake its own spawn. */
  reach(name: string, senderTag: string = this.naming.tag): Port | undefined {
    const port = this.table.get(name);
    if (port) return port;
    const origin = originOf(name);
    if (!origin || origin.tag === senderTag || this.#isSettled(origin)) return undefined;
    if (this.#awaited.size >= MAX_AWAITED_PORTS) {
      this.#settle(origin);
      return undefined;
    }
    const awaited = this.table.add(name, undefined);
    const limit = this.#clock.after(PATIENCE_MS, () => this.#giveUp(awaited));
    this.#awaited.set(awaited, { origin, limit, records: [] });
    awaited.watch(() => this.#release(awaited));
    return awaited;
  }

  /** Carries out a Send or a Kill, or holds it if the port is awaited. */
  perform(port: Port, { op, values }: PortRecord, bytes: Uint8Array): void {
    if (port.state === "awaited") this.#hold(port, bytes);
    else if (op === Op.send) this.table.deliver(port, values);
    else this.table.kill(port, values);
  }

  /** Makes the port of a spawn that has arrived, and has `start` run it. Says whether the spawn came in time. */
  admit(name: string, id: PortID, origin: Origin, start: (port: Port) => void): boolean {
    const known = this.table.get(name);
    if (this.#isSettled(origin) || known?.state === "live") {
      if (known) this.#giveUp(known);
      return false;
    }
    const port = known ?? this.table.add(name, id);
    const held = this.#release(port);
    this.#settle(origin);
    port.id = id;
    port.state = "live";
    start(port);
    for (const bytes of held) this.perform(port, decodeRecord(bytes), bytes);
    return true;
  }

  giveUpAll(): void {
    for (const port of [...this.#awaited.keys()]) this.#giveUp(port);
  }

  #hold(port: Port, bytes: Uint8Array): void {
    const awaited = this.#awaited.get(port);
    if (!awaited) return;
    awaited.records.push(new Uint8Array(bytes));
    this.#heldBytes += bytes.length + WAITING_OVERHEAD_BYTES;
    if (this.#heldBytes > MAX_WAITING_BYTES) this.#giveUp(port);
  }

  #giveUp(port: Port): void {
    if (this.#awaited.has(port)) this.table.kill(port, NO_SUCH_PORT);
  }

  /** Stops waiting for a port, whatever has become of it, and gives what it held. */
  #release(port: Port): Uint8Array[] {
    const awaited = this.#awaited.get(port);
    if (!awaited) return [];
    this.#awaited.delete(port);
    this.#settle(awaited.origin);
    awaited.limit.cancel();
    for (const { length } of awaited.records) this.#heldBytes -= length + WAITING_OVERHEAD_BYTES;
    return awaited.records;
  }

  #isSettled({ series, serial }: Origin): boolean {
    return serial <= (this.#settled.get(series) ?? 0);
  }

  #settle({ series, serial }: Origin): void {
    remember(this.#settled, series, Math.max(serial, this.#settled.get(series) ?? 0), MAX_SERIES);
  }
}
