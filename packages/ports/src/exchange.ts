import type { AribaError, Node, NodeID } from "@ariba/node";
import { closedError, type Destination, NOWHERE } from "./destination.ts";
import { Loopback } from "./local/loopback.ts";
import { Nursery } from "./local/nursery.ts";
import type { Port } from "./local/port.ts";
import { PortTable } from "./local/port-table.ts";
import { Naming } from "./naming.ts";
import { type Address, addressOf, type PortID, portIdOf } from "./port-id.ts";
import type { Callback } from "./protocol.ts";
import { NORMAL, type Reason } from "./reasons.ts";
import { Contacts } from "./remote/contacts.ts";
import { keyOfStandIn } from "./remote/search.ts";
import { encodeRecord, Op, PORTS_SERVICE } from "./wire/records.ts";

export interface ExchangeLimits {
  readonly maxMonitors: number;
  readonly maxSpawnedPorts: number;
}

/** Makes ports, and passes what is meant for a port to its destination: this node or another. */
export class Exchange {
  readonly node: Node;
  readonly table: PortTable;
  readonly #naming: Naming;
  readonly #nursery: Nursery;
  readonly #loopback: Loopback;
  readonly #contacts: Contacts;
  #publication: Disposable | undefined;
  #last: { readonly port: unknown; readonly address: Address } | undefined;
  #isClosed = false;

  constructor(node: Node, limits: ExchangeLimits) {
    const { clock, logger } = node;
    const naming = new Naming(node);
    const table = new PortTable(clock, logger);
    const nursery = new Nursery(clock, table);
    this.node = node;
    this.table = table;
    this.#naming = naming;
    this.#nursery = nursery;
    this.#loopback = new Loopback({ clock, logger, tag: naming.tag, table, nursery });
    this.#contacts = new Contacts(node, { logger, naming, table, nursery, ...limits, spawned: new Map() });
    node.bind(this.#contacts, PORTS_SERVICE);
  }

  /** An id for this node that holds whether it is connected or not. */
  get standIn(): NodeID {
    return this.#naming.standIn;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  port(handler?: Callback): Port & { id: PortID } {
    this.checkOpen();
    const name = this.#naming.nextLocal();
    const port = this.table.add(name, this.#naming.ownId(name));
    if (handler) port.setDefault(handler);
    return port as Port & { id: PortID };
  }

  send(port: unknown, message: readonly unknown[]): boolean {
    // Parsing an id and hashing its parts would cost more than all the rest.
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
    const node = isLocal ? this.#naming.ownNode() : this.#contacts.realIdOf(address.node);
    const name = isLocal ? this.#naming.nextLocal() : this.#naming.nextSpawned(node);
    const record = encodeRecord(Op.spawn, name, [node, init, ...args]);
    const id = portIdOf(node, name);
    if (isLocal) this.table.add(name, id);
    this.to({ node, name }).spawn(name, record);
    return id;
  }

  /** The caller must use it at once. */
  to(address: Address): Destination {
    if (this.isLocal(address)) return this.#loopback;
    return this.#isClosed ? NOWHERE : this.#contacts.to(address);
  }

  /** The destination, if anything can be on its way there. */
  find(address: Address): Destination | undefined {
    if (this.#isClosed) return NOWHERE;
    return this.isLocal(address) ? this.#loopback : this.#contacts.find(address.node);
  }

  /** A port that was spawned here keeps its id if the node connects again under another. */
  isLocal(address: Address): boolean {
    return this.#naming.isOwn(address) || Boolean(this.table.get(address.name)?.id?.startsWith(address.node));
  }

  /** The live port of this node, if the address is one. */
  localPort(address: Address): Port | undefined {
    return this.isLocal(address) ? this.table.get(address.name) : undefined;
  }

  nodeOf(address: Address): NodeID {
    return this.isLocal(address) ? this.#naming.ownNode() : this.#contacts.lastKnownIdOf(address.node);
  }

  /** The id under which others can reach a port. It differs only if the node's own id has changed since. */
  publicIdOf(id: PortID): PortID {
    const address = addressOf(id);
    const isAsGiven = address.node === this.#naming.standIn || address.name === "" || !this.isLocal(address);
    return isAsGiven || this.node.getState() === "disconnected" ? id : portIdOf(this.#naming.ownNode(), address.name);
  }

  onJoined(): void {
    const { standIn, isStandInUsed } = this.#naming;
    if (isStandInUsed) this.#publication = this.node.dht.meet(keyOfStandIn(standIn), this.node.getNodeId(), () => {});
  }

  /** Resolves when what was sent, and what that has set off on this node, is delivered or on a link. */
  async settle(): Promise<void> {
    this.#loopback.flushNow();
    await this.#contacts.searched();
  }

  /** All monitors across nodes have fired, and their notices are delivered, when this returns. */
  onLeft(error: AribaError): void {
    this.#contacts.endAll(error);
    this.#nursery.giveUpAll();
    this.#loopback.flushNow();
  }

  /** Ends all ports normally, each after what was sent to it. Then nothing more is taken. */
  async endPorts(): Promise<void> {
    this.#loopback.flushNow();
    this.#killAll();
    await this.settle();
    this.#isClosed = true;
    this.#killAll();
    this.#publication?.[Symbol.dispose]();
  }

  /** The service stays bound until the links have delivered what was sent. */
  async unbind(): Promise<void> {
    await this.#contacts.closeAll(closedError());
    this.node.unbind(this.#contacts, PORTS_SERVICE);
  }

  checkOpen(): void {
    if (this.#isClosed) throw closedError();
  }

  #killAll(): void {
    for (const port of this.table.all()) this.table.kill(port, NORMAL);
  }
}
