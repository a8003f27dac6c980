import { type Logger, NodeID } from "@ariba/node";
import type { Nursery } from "../local/nursery.ts";
import type { Port } from "../local/port.ts";
import type { PortTable } from "../local/port-table.ts";
import { isStandIn, type Naming, originOf } from "../naming.ts";
import { portIdOf } from "../port-id.ts";
import { NO_SUCH_PORT, type Reason, transportError } from "../reasons.ts";
import { decodeRecord, Op } from "../wire/records.ts";
import { malformed } from "../wire/values.ts";

/** What the inbound links of one node share. */
export interface InboundHost {
  readonly logger: Logger;
  readonly naming: Naming;
  readonly table: PortTable;
  readonly nursery: Nursery;
  readonly maxMonitors: number;
  readonly maxSpawnedPorts: number;
  /** How many live ports each other node has spawned here. They outlive its links. */
  readonly spawned: Map<NodeID, number>;
}

export interface InboundListener {
  onHello(standIn: NodeID): void;
  /** A port of the other node has died. */
  onDown(name: string, reason: Reason): void;
  /** The other node is to hear that a port of this one has died. */
  tellDown(name: string, reason: Reason): void;
}

/** Carries out what another node sends on one link, and keeps that node's watches and ties for as long as it lasts. */
export class Inbound {
  readonly #host: InboundHost;
  readonly #remote: NodeID;
  readonly #listener: InboundListener;
  /** Each with the function that removes it from its port. */
  readonly #watches = new Map<string, () => void>();
  readonly #ties = new Map<Port, () => void>();
  #tag: string | undefined;

  constructor(host: InboundHost, remote: NodeID, listener: InboundListener) {
    this.#host = host;
    this.#remote = remote;
    this.#listener = listener;
  }

  /** Throws `PROTOCOL_ERROR` if the bytes are no fit record. */
  receive(bytes: Uint8Array): void {
    const record = decodeRecord(bytes);
    const { op, name, values } = record;
    const { nursery, logger } = this.#host;
    if (this.#tag === undefined) {
      this.#greet(op, name, values[0]);
    } else if (op === Op.send || op === Op.kill) {
      const port = nursery.reach(name, this.#tag);
      if (port) nursery.perform(port, record, bytes);
      else if (op === Op.send) logger.debug({ remote: this.#remote }, "a message came for a port that does not exist");
    } else if (op === Op.spawn) {
      this.#spawn(name, values);
    } else if (op === Op.watch) {
      this.#watch(name, nursery.reach(name, this.#tag));
    } else if (op === Op.unwatch) {
      this.#watches.get(name)?.();
      this.#watches.delete(name);
    } else if (op === Op.down) {
      this.#listener.onDown(name, values);
    } else if (op === Op.tie || op === Op.untie) {
      this.#setTie(this.#host.table.get(name), op === Op.tie);
    }
  }

  end(why: string): void {
    for (const remove of [...this.#watches.values(), ...this.#ties.values()]) remove();
    this.#watches.clear();
    for (const port of this.#ties.keys()) this.#host.table.kill(port, transportError(why));
    this.#ties.clear();
  }

  #greet(op: number, tag: string, standIn: unknown): void {
    if (op !== Op.hello || !NodeID.is(standIn) || !isStandIn(standIn)) throw malformed("the first is no Hello");
    this.#tag = tag;
    this.#listener.onHello(standIn);
  }

  #watch(name: string, port: Port | undefined): void {
    const { maxMonitors } = this.#host;
    if (this.#watches.has(name)) return;
    if (!port) {
      this.#listener.tellDown(name, NO_SUCH_PORT);
    } else if (this.#watches.size >= maxMonitors) {
      const text = `The port's node lets another monitor at most ${maxMonitors} ports (its option maxMonitors).`;
      this.#listener.tellDown(name, transportError(text));
    } else {
      this.#addWatch(port);
    }
  }

  #addWatch(port: Port): void {
    const remove = port.watch((reason) => {
      this.#watches.delete(port.name);
      this.#listener.tellDown(port.name, reason);
    });
    this.#watches.set(port.name, remove);
  }

  /** Only a watched port can be tied, so the limit on watches covers ties too. */
  #setTie(port: Port | undefined, isTied: boolean): void {
    if (!port) return;
    this.#ties.get(port)?.();
    this.#ties.delete(port);
    if (!isTied || !this.#watches.has(port.name)) return;
    const remove = port.watch(() => this.#ties.delete(port));
    this.#ties.set(port, remove);
  }

  #spawn(name: string, [node, init, ...args]: unknown[]): void {
    const { naming, nursery, table } = this.#host;
    const origin = originOf(name);
    if (!origin || origin.tag !== this.#tag || !NodeID.is(node) || typeof init !== "string") {
      throw malformed("a Spawn with a wrong name, node or function");
    }
    const start = (port: Port): void => {
      if (!this.#watches.has(name)) this.#addWatch(port);
      if (this.#countSpawned(port)) table.start(port, init, args);
    };
    // The stand-in of an earlier run can still lead here.
    const isAdmitted = naming.isOwn({ node, name }) && nursery.admit(name, portIdOf(node, name), origin, start);
    if (!isAdmitted) this.#listener.tellDown(name, NO_SUCH_PORT);
  }

  /** Kills the port if it is one too many. */
  #countSpawned(port: Port): boolean {
    const { spawned, maxSpawnedPorts, table } = this.#host;
    const remote = this.#remote;
    const count = spawned.get(remote) ?? 0;
    if (count >= maxSpawnedPorts) {
      table.fail(port, `The node lets another spawn at most ${maxSpawnedPorts} ports (its option maxSpawnedPorts).`);
      return false;
    }
    spawned.set(remote, count + 1);
    port.watch(() => {
      const left = (spawned.get(remote) as number) - 1;
      if (left > 0) spawned.set(remote, left);
      else spawned.delete(remote);
    });
    return true;
  }
}
