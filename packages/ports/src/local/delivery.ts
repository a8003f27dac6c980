import { oncePerTurn } from "@ariba/core";
import type { Clock, Logger, Node } from "@ariba/node";
import { type Destination, MAX_WAITING_BYTES, WAITING_OVERHEAD_BYTES } from "../destination.ts";
import { NO_SUCH_PORT, transportError, type Watcher } from "../errors.ts";
import { decodeRecord } from "../wire/records.ts";
import type { PendingSpawns } from "./pending-spawns.ts";
import type { Port } from "./port.ts";
import type { PortTable } from "./port-table.ts";

/** Where `send` starts to return false, as on a link. */
const LOCAL_HIGH_WATER_BYTES = 512 * 1024;
/** As long as a link's listener may hold up other work. */
const SLICE_MS = 20;
const LAST_ROUNDS = 16;
const OVERFLOW = `More than ${MAX_WAITING_BYTES} bytes were waiting for local ports. Wait for drain when send returns false.`;

/** This node as a destination. Messages are encoded and delivered later, as they are for another node. */
export class LocalDelivery implements Destination {
  readonly #logger: Logger;
  readonly #table: PortTable;
  readonly #pendingSpawns: PendingSpawns;
  readonly #tasks: TaskQueue;
  /** Ports that have lost a message. They die when they have had those before it. */
  readonly #overflowed = new WeakSet<Port>();
  #queuedBytes = 0;
  #queuedRecords = 0;

  constructor({ clock, logger }: Node, pendingSpawns: PendingSpawns) {
    this.#logger = logger;
    this.#table = pendingSpawns.table;
    this.#pendingSpawns = pendingSpawns;
    this.#tasks = new TaskQueue(clock);
  }

  send(name: string, record: Uint8Array): boolean {
    const port = this.#pendingSpawns.reach(name);
    if (!port) {
      this.#logger.debug({ name }, "a message was sent to a port that does not exist");
    } else if (!this.#overflowed.has(port)) {
      const weight = this.#queuedBytes + this.#queuedRecords * WAITING_OVERHEAD_BYTES;
      if (weight + record.length <= MAX_WAITING_BYTES) this.#enqueue(port, record);
      else this.#overflow(port);
    }
    return this.#queuedBytes < LOCAL_HIGH_WATER_BYTES;
  }

  /** A port that kills itself gets no further message. Otherwise it first gets those that are on their way. */
  kill(name: string, record: Uint8Array): void {
    const port = this.#pendingSpawns.reach(name);
    if (!port) return;
    if (port.queued > 0 && port !== this.#table.context.self) this.#enqueue(port, record);
    else this.#pendingSpawns.perform(port, decodeRecord(record), record);
  }

  /** The port exists already, so that it can be monitored at once. */
  spawn(name: string, record: Uint8Array): void {
    const port = this.#table.get(name) as Port;
    const [, init, ...args] = decodeRecord(record).values;
    this.#table.startLater(port, init as string, args);
    port.queued++;
    this.#tasks.push(() => {
      port.queued--;
      this.#table.startIfDue(port);
    });
  }

  /** The notice goes through the queue, so that it follows what the port has sent. */
  watch(name: string, watcher: Watcher): () => void {
    const notify: Watcher = (reason) => this.#tasks.push(() => watcher(reason));
    const unwatch = this.#pendingSpawns.reach(name)?.watch(notify);
    if (!unwatch) notify(NO_SUCH_PORT);
    return unwatch ?? (() => {});
  }

  tie(): () => void {
    return () => {};
  }

  async drain(): Promise<void> {
    if (this.#queuedBytes >= LOCAL_HIGH_WATER_BYTES) await this.flush();
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.#tasks.push(resolve));
  }

  /** Delivers what waits. Not to be called from inside a call of the application. */
  flushNow(): void {
    this.#tasks.runNow();
  }

  #overflow(port: Port): void {
    this.#overflowed.add(port);
    this.#logger.warn({ port: port.id }, `a message to a port was lost: ${OVERFLOW}`);
    this.#tasks.push(() => {
      this.#table.kill(port, transportError(OVERFLOW));
      // The node port lives on, and takes messages again once its monitors have fired.
      port.notify(transportError(OVERFLOW));
      this.#tasks.push(() => this.#overflowed.delete(port));
    });
  }

  #enqueue(port: Port, record: Uint8Array): void {
    port.queued++;
    this.#queuedRecords++;
    this.#queuedBytes += record.length;
    this.#tasks.push(() => {
      port.queued--;
      this.#queuedRecords--;
      this.#queuedBytes -= record.length;
      if (port.state !== "dead") this.#pendingSpawns.perform(port, decodeRecord(record), record);
    });
  }
}

/** Runs tasks in order, in a later turn of the event loop. Tasks must not throw. */
class TaskQueue {
  readonly #clock: Clock;
  #waiting: (() => void)[] = [];
  /** The batch under way, last task first. What it adds waits for the next turn, so that input is read in between. */
  #batch: (() => void)[] = [];
  readonly #runLater: () => void;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#runLater = oncePerTurn(clock, () => this.#runUntil(clock.now() + SLICE_MS));
  }

  push(task: () => void): void {
    this.#waiting.push(task);
    this.#runLater();
  }

  /** Runs what waits, and what that adds, for a few rounds: ports may keep each other busy for ever. */
  runNow(): void {
    for (let round = 0; round < LAST_ROUNDS; round++) this.#runUntil(Infinity);
  }

  #runUntil(until: number): void {
    if (this.#batch.length === 0) [this.#batch, this.#waiting] = [this.#waiting.reverse(), []];
    do this.#batch.pop()?.();
    while (this.#batch.length > 0 && this.#clock.now() < until);
    if (this.#batch.length === 0) this.#batch = [];
    if (this.#batch.length + this.#waiting.length > 0) this.#runLater();
  }
}
