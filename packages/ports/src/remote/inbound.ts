// The receiving half of a session: carries out the records that another node sends, within that node's quotas.
import { type LinkID, type Logger, NodeID } from "@ariba/node";
import { NO_SUCH_PORT, type Reason, transportError } from "../errors.ts";
import type { PendingSpawns } from "../local/pending-spawns.ts";
import type { Port } from "../local/port.ts";
import type { PortTable } from "../local/port-table.ts";
import { isStandIn, originOf } from "../naming.ts";
import { portIdOf } from "../port-id.ts";
import { Op, type PortRecord } from "../wire/records.ts";
import { malformed } from "../wire/values.ts";

/** Sends the other node a Down. */
type TellDown = (name: string, reason: Reason) => void;

/** One link that another node has opened. That node's watches and ties last as long as the link. */
export class InboundLink {
  readonly link: LinkID;
  readonly #remote: NodeID;
  readonly #pendingSpawns: PendingSpawns;
  readonly #quotas: PeerQuotas;
  readonly #tellDown: TellDown;
  /** Each with the function that removes it from its port. */
  readonly #watches = new Map<string, () => void>();
  readonly #ties = new Map<Port, () => void>();
  /** The tag in the names of the sender's ports, as its Hello gives it. */
  #tag: string | undefined;

  constructor(link: LinkID, remote: NodeID, pendingSpawns: PendingSpawns, quotas: PeerQuotas, tellDown: TellDown) {
    this.link = link;
    this.#remote = remote;
    this.#pendingSpawns = pendingSpawns;
    this.#quotas = quotas;
    this.#tellDown = tellDown;
  }

  get awaitsHello(): boolean {
    return this.#tag === undefined;
  }

  /** Gives the sender's stand-in id. Throws `PROTOCOL_ERROR` for any other record. */
  readHello({ op, name, values: [standIn] }: PortRecord): NodeID {
    if (op !== Op.hello || !NodeID.is(standIn) || !isStandIn(standIn)) throw malformed("the first is no Hello");
    this.#tag = name;
    return standIn;
  }

  /** Throws `PROTOCOL_ERROR` for a malformed Spawn. */
  perform(record: PortRecord, bytes: Uint8Array, logger: Logger): void {
    const { op, name, values } = record;
    if (op === Op.send || op === Op.kill) {
      const port = this.#pendingSpawns.reach(name, this.#tag);
      if (port) this.#pendingSpawns.perform(port, record, bytes);
      else if (op === Op.send) logger.debug({ remote: this.#remote }, "a message came for a port that does not exist");
    } else if (op === Op.spawn) {
      this.#spawn(name, values);
    } else if (op === Op.watch) {
      this.#watch(name, this.#pendingSpawns.reach(name, this.#tag));
    } else if (op === Op.unwatch) {
      this.#watches.get(name)?.();
      this.#watches.delete(name);
    } else if (op === Op.tie || op === Op.untie) {
      this.#setTie(this.#pendingSpawns.table.get(name), op === Op.tie);
    }
  }

  /** Removes the watches, and kills the tied ports. */
  end(why: string): void {
    for (const remove of [...this.#watches.values(), ...this.#ties.values()]) remove();
    this.#watches.clear();
    for (const port of this.#ties.keys()) this.#pendingSpawns.table.kill(port, transportError(why));
    this.#ties.clear();
  }

  #spawn(name: string, [node, init, ...args]: unknown[]): void {
    const { naming, table } = this.#pendingSpawns;
    const origin = originOf(name);
    if (!origin || origin.tag !== this.#tag || !NodeID.is(node) || typeof init !== "string") {
      throw malformed("a Spawn with a wrong name, node or function");
    }
    const start = (port: Port): void => {
      if (!this.#watches.has(name)) this.#addWatch(port);
      if (this.#quotas.countSpawned(this.#remote, port, table)) table.start(port, init, args);
    };
    // The spawn may name the stand-in of an earlier run of this node, which the sender's session still maps to it.
    const isAdmitted =
      naming.isOwn({ node, name }) && this.#pendingSpawns.admit(name, portIdOf(node, name), origin, start);
    if (!isAdmitted) this.#tellDown(name, NO_SUCH_PORT);
  }

  #watch(name: string, port: Port | undefined): void {
    const { maxMonitors } = this.#quotas;
    if (this.#watches.has(name)) return;
    if (!port) {
      this.#tellDown(name, NO_SUCH_PORT);
    } else if (this.#watches.size >= maxMonitors) {
      const text = `The port's node lets another monitor at most ${maxMonitors} ports (its option maxMonitors).`;
      this.#tellDown(name, transportError(text));
    } else {
      this.#addWatch(port);
    }
  }

  #addWatch(port: Port): void {
    const remove = port.watch((reason) => {
      this.#watches.delete(port.name);
      this.#tellDown(port.name, reason);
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
}

/** What one other node can have this one keep. */
export class PeerQuotas {
  readonly maxMonitors: number;
  readonly #maxSpawnedPorts: number;
  /** How many live ports each other node has spawned here. They outlive its links. */
  readonly #spawned = new Map<NodeID, number>();

  constructor(maxSpawnedPorts: number, maxMonitors: number) {
    this.#maxSpawnedPorts = maxSpawnedPorts;
    this.maxMonitors = maxMonitors;
  }

  /** Counts the port until it dies. If it is one too many, this kills it and gives false. */
  countSpawned(remote: NodeID, port: Port, table: PortTable): boolean {
    const [spawned, maxSpawnedPorts] = [this.#spawned, this.#maxSpawnedPorts];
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
