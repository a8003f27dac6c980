import type { AribaError, Cancellable, Node, NodeID } from "@ariba/node";
import type { Destination } from "./destination.ts";
import { closedError, NORMAL, type Reason } from "./errors.ts";
import { LocalDelivery } from "./local/delivery.ts";
import { PendingSpawns } from "./local/pending-spawns.ts";
import type { Port } from "./local/port.ts";
import { PortTable } from "./local/port-table.ts";
import { Naming } from "./naming.ts";
import { type Address, addressOf, type Callback, type PortID, portIdOf } from "./port-id.ts";
import type { PeerQuotas } from "./remote/inbound.ts";
import { PortSessions } from "./remote/sessions.ts";
import { encodeRecord, Op, PORTS_SERVICE } from "./wire/records.ts";

const nothing = (): void => {};

/** Every other node, once the ports are closed. */
const NOWHERE: Destination = {
  send: () => false,
  kill: nothing,
  spawn: nothing,
  watch: () => nothing,
  tie: () => nothing,
  drain: () => Promise.reject(closedError()),
  flush: () => Promise.reject(closedError()),
};

/** Makes ports, and passes what is meant for a port to its destination: this node or another. */
export class PortRouter {
  readonly node: Node;
  readonly table: PortTable;
  readonly naming: Naming;
  readonly #pendingSpawns: PendingSpawns;
  readonly #local: LocalDelivery;
  readonly #sessions: PortSessions;
  #publication: Cancellable | undefined;
  #last: { readonly port: unknown; readonly address: Address } | undefined;
  isClosed = false;

  constructor(node: Node, quotas: PeerQuotas) {
    this.node = node;
    this.naming = new Naming(node);
    this.table = new PortTable(node.clock, node.logger);
    this.#pendingSpawns = new PendingSpawns(node.clock, this.table, this.naming);
    this.#local = new LocalDelivery(node, this.#pendingSpawns);
    this.#sessions = new PortSessions(node, this.#pendingSpawns, quotas);
    node.bind(this.#sessions, PORTS_SERVICE);
  }

  port(handler?: Callback): Port & { id: PortID } {
    this.checkOpen();
    const name = this.naming.nextLocal();
    const port = this.table.add(name, this.naming.ownId(name));
    port.defaultHandler = handler;
    return port as Port & { id: PortID };
  }

  send(port: unknown, message: readonly unknown[]): boolean {
    // The last id is kept parsed, since parsing it and hashing its parts costs more than all the rest of a send.
    if (!this.#last || this.#last.port !== port) this.#last = { port, address: addressOf(port) };
    const { address } = this.#last;
    const record = encodeRecord(Op.send, address.name, message);
    return this.to(address).send(address.name, record);
  }

  kill(port: unknown, reason: Reason): void {
    const address = addressOf(port);
    const record = encodeRecord(Op.kill, address.name, reason);
    this.to(address).kill(address.name, record);
  }

  spawn(on: unknown, init: string, args: readonly unknown[]): PortID {
    this.checkOpen();
    const address = addressOf(on);
    const isLocal = this.isLocal(address);
    const node = isLocal ? this.naming.ownNode() : this.#sessions.realIdOf(address.node);
    const name = isLocal ? this.naming.nextLocal() : this.naming.nextSpawned(node);
    const record = encodeRecord(Op.spawn, name, [node, init, ...args]);
    const id = portIdOf(node, name);
    if (isLocal) this.table.add(name, id);
    this.to({ node, name }).spawn(name, record);
    return id;
  }

  /** The caller must use it at once: see `PortSessions.to`. */
  to(address: Address): Destination {
    if (this.isLocal(address)) return this.#local;
    return this.isClosed ? NOWHERE : this.#sessions.to(address);
  }

  /** The destination, if anything can be on its way there. */
  find(address: Address): Destination | undefined {
    if (this.isClosed) return NOWHERE;
    return this.isLocal(address) ? this.#local : this.#sessions.find(address.node);
  }

  /** A port that was spawned here keeps its id if the node connects again under another. */
  isLocal(address: Address): boolean {
    return this.naming.isOwn(address) || Boolean(this.table.get(address.name)?.id?.startsWith(address.node));
  }

  /** The live port of this node, if the address is one. */
  localPort(address: Address): Port | undefined {
    return this.isLocal(address) ? this.table.get(address.name) : undefined;
  }

  nodeOf(address: Address): NodeID {
    return this.isLocal(address) ? this.naming.ownNode() : this.#sessions.lastKnownIdOf(address.node);
  }

  /** The id under which others can reach a port. It differs only if the node's own id has changed since. */
  publicIdOf(id: PortID): PortID {
    const address = addressOf(id);
    const isAsGiven = address.node === this.naming.standIn || address.name === "" || !this.isLocal(address);
    return isAsGiven || this.node.getState() === "disconnected" ? id : portIdOf(this.naming.ownNode(), address.name);
  }

  onJoined(): void {
    this.#publication = this.naming.publishStandIn();
  }

  /** Resolves when what was sent, and what that has set off on this node, is delivered or on a link. */
  async settle(): Promise<void> {
    this.#local.flushNow();
    await this.#sessions.lookupsOver();
  }

  /** All monitors across nodes have fired, and their notices are delivered, when this returns. */
  onLeft(error: AribaError): void {
    this.#sessions.endAll(error);
    this.#pendingSpawns.giveUpAll();
    this.#local.flushNow();
  }

  /** Ends all ports normally, each after what was sent to it. Then nothing more is taken. */
  async endPorts(): Promise<void> {
    this.#local.flushNow();
    this.#killAll();
    await this.settle();
    this.isClosed = true;
    this.#killAll();
    this.#publication?.cancel();
  }

  /** The service stays bound until the links have delivered what was sent. */
  async unbind(): Promise<void> {
    await this.#sessions.closeAll(closedError());
    this.node.unbind(this.#sessions, PORTS_SERVICE);
  }

  checkOpen(): void {
    if (this.isClosed) throw closedError();
  }

  #killAll(): void {
    for (const port of this.table.all()) this.table.kill(port, NORMAL);
  }
}
