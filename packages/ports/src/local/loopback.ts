import type { Clock, Logger } from "@ariba/node";
import type { Destination } from "../destination.ts";
import { LOCAL_HIGH_WATER_BYTES, MAX_WAITING_BYTES, WAITING_OVERHEAD_BYTES } from "../limits.ts";
import { NO_SUCH_PORT, transportError, type Watcher } from "../reasons.ts";
import { decodeRecord } from "../wire/records.ts";
import type { Nursery } from "./nursery.ts";
import type { Port } from "./port.ts";
import type { PortTable } from "./port-table.ts";
import { TaskQueue } from "./task-queue.ts";

export interface LoopbackHost {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly tag: string;
  readonly table: PortTable;
  readonly nursery: Nursery;
}

const OVERFLOW = `More than ${MAX_WAITING_BYTES} bytes were waiting for local ports. Wait for drain when send returns false.`;

/** This node as a destination. Messages are encoded and delivered later, as they are for another node. */
export class Loopback implements Destination {
  readonly #host: LoopbackHost;
  readonly #tasks: TaskQueue;
  /** Ports that have lost a message. They die when they have had those before it. */
  readonly #overflowed = new WeakSet<Port>();
  #queuedBytes = 0;
  #queuedRecords = 0;

  constructor(host: LoopbackHost) {
    this.#host = host;
    this.#tasks = new TaskQueue(host.clock);
  }

  send(name: string, record: Uint8Array): boolean {
    const port = this.#reach(name);
    if (!port) {
      this.#host.logger.debug({ name }, "a message was sent to a port that does not exist");
    } else if (!this.#overflowed.has(port)) {
      const weight = this.#queuedBytes + this.#queuedRecords * WAITING_OVERHEAD_BYTES;
      if (weight + record.length <= MAX_WAITING_BYTES) this.#enqueue(port, record);
      else this.#overflow(port);
    }
    return this.#queuedBytes < LOCAL_HIGH_WATER_BYTES;
  }

  /** A port that kills itself gets no further message. Otherwise it first gets those that are on their way. */
  kill(name: string, record: Uint8Array): void {
    const { table, nursery } = this.#host;
    const port = this.#reach(name);
    if (!port) return;
    if (port.queued > 0 && port !== table.context.self) this.#enqueue(port, record);
    else nursery.perform(port, decodeRecord(record), record);
  }

  /** The port exists already, so that it can be monitored at once. */
  spawn(name: string, record: Uint8Array): void {
    const { table } = this.#host;
    const port = table.get(name) as Port;
    const [, init, ...args] = decodeRecord(record).values;
    table.startLater(port, init as string, args);
    port.queued++;
    this.#tasks.push(() => {
      port.queued--;
      table.startIfDue(port);
    });
  }

  /** The notice goes through the queue, so that it follows what the port has sent. */
  watch(name: string, watcher: Watcher): () => void {
    const notify: Watcher = (reason) => this.#tasks.push(() => watcher(reason));
    const unwatch = this.#reach(name)?.watch(notify);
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
    const { table, logger } = this.#host;
    this.#overflowed.add(port);
    logger.warn({ port: port.id }, `a message to a port was lost: ${OVERFLOW}`);
    this.#tasks.push(() => {
      table.kill(port, transportError(OVERFLOW));
      // The node port lives on, and takes messages again once its monitors have fired.
      port.notify(transportError(OVERFLOW));
      this.#tasks.push(() => this.#overflowed.delete(port));
    });
  }

  #reach(name: string): Port | undefined {
    return this.#host.nursery.reach(name, this.#host.tag);
  }

  #enqueue(port: Port, record: Uint8Array): void {
    port.queued++;
    this.#queuedRecords++;
    this.#queuedBytes += record.length;
    this.#tasks.push(() => {
      port.queued--;
      this.#queuedRecords--;
      this.#queuedBytes -= record.length;
      if (!port.isDead) this.#host.nursery.perform(port, decodeRecord(record), record);
    });
  }
}
