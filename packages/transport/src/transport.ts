import { AribaError, type Endpoint, type NodeID, type ServiceID } from "@ariba/core";
import { type Connection, Loopback } from "./connection/connection.ts";
import { type Contact, describeNode } from "./identity/record.ts";
import type { OwnClaim } from "./identity/rivalry.ts";
import type { Link, LinkHandler } from "./link/link.ts";
import { LocalNode, type TransportHost, type TransportSettings } from "./local-node.ts";
import type { Circuit } from "./path/path.ts";
import type { Dialler } from "./peer/dialler.ts";
import type { OwnAddresses } from "./peer/own-addresses.ts";
import { Partings } from "./peer/path-search.ts";
import { Peer } from "./peer/peer.ts";
import type { Role } from "./security.ts";

export interface OpenOptions {
  readonly reliable?: boolean;
  /** With the node's record at hand, the overlay need not find it first. */
  readonly known?: Contact;
}

/**
 * Links to node ids, for one run of one node. It keeps a `Peer` for each other node, and hands it the links that are
 * opened here and the paths that `LocalNode` admits. docs/internals/connections.md follows a link from there.
 */
export class Transport {
  readonly dialler: Dialler;
  readonly ownAddresses: OwnAddresses;
  readonly claim: OwnClaim;
  readonly refusals: LocalNode["refusals"];
  readonly partings: Partings;
  readonly #local: LocalNode;
  readonly #loopback: Loopback;
  readonly #peers = new Map<NodeID, Peer>();

  constructor(host: TransportHost, settings: TransportSettings) {
    this.#local = new LocalNode(host, settings, {
      connections: () => this.connections(),
      directConnections: () => this.directConnections(),
      connectionTo: (node) => this.connectionTo(node),
      onPath: (path, introduction) => this.#peerOf(introduction.contact.node).admit(path, introduction),
      onAddressesChanged: () => {
        for (const connection of this.connections()) connection.onAddressesChanged();
      },
    });
    this.dialler = this.#local.dialler;
    this.ownAddresses = this.#local.ownAddresses;
    this.claim = this.#local.claim;
    this.refusals = this.#local.refusals;
    this.partings = new Partings(this.#local);
    this.#loopback = new Loopback(this.#local);
  }

  /** Listens, and signs a record that says where. */
  start(): Promise<void> {
    return this.#local.listen();
  }

  /** Returns at once; the handler hears the outcome. */
  openLink(node: NodeID, service: ServiceID, handler: LinkHandler, options: OpenOptions = {}): Link {
    const link = this.#local.createLink(node, service, options.reliable ?? true, handler);
    if (node === this.#local.host.identity.node) this.#loopback.open(link);
    else this.#peerOf(node).open(link, options.known);
    return link;
  }

  #peerOf(node: NodeID): Peer {
    const known = this.#peers.get(node);
    if (known) return known;
    const forget = (): unknown => this.#peers.get(node) === peer && this.#peers.delete(node);
    const peer: Peer = new Peer(this.#local, this.partings, node, forget);
    this.#peers.set(node, peer);
    return peer;
  }

  /** Secures a circuit to `remote` from end to end, and resolves when it is a path of their connection. */
  addCircuit(circuit: Circuit, role: Role, remote: NodeID): Promise<Contact> {
    return this.#local.addCircuit(circuit, role, remote);
  }

  /** Takes the overlay's word on who stands for a node, so that links to a run that is gone need not time out. */
  learn(contact: Contact): void {
    void this.#peers.get(contact.node)?.learn(contact);
  }

  /** Where this node really listens. */
  endpoints(): Endpoint[] {
    return this.#local.underlays.endpoints();
  }

  connections(): Connection[] {
    return [...this.#peers.values()].flatMap(({ connection }) => connection ?? []);
  }

  /** The connections that have a working direct path. */
  directConnections(): Connection[] {
    return this.connections().filter(({ paths }) => paths.isDirect);
  }

  connectionTo(node: NodeID): Connection | undefined {
    return this.#peers.get(node)?.connection;
  }

  directConnection(node: NodeID): Connection | undefined {
    const connection = this.connectionTo(node);
    return connection?.paths.isDirect ? connection : undefined;
  }

  roundTripTo(node: NodeID): number {
    return this.#local.roundTripTo(node);
  }

  /** Why there is no path to `node`, or only one through relays. */
  reasons(node: NodeID): string[] {
    return this.#peers.get(node)?.reasons() ?? [];
  }

  /** Ends the links that are left with `error`, says goodbye, and closes every socket. */
  close(error: AribaError): Promise<void> {
    const { contact } = this.#local.host.identity;
    const goodbye = new AribaError("LINK_CLOSED", `The ${describeNode(contact)} has left the spovnet.`);
    return this.#local.close(async () => {
      for (const link of this.#loopback.links()) link.cut(error);
      // The goodbyes on relayed connections travel over the direct ones, so those close last.
      await this.#closePeers((peer) => peer.connection?.paths.isRelayed !== false, error, goodbye);
      await this.#closePeers(() => true, error, goodbye);
    });
  }

  async #closePeers(isDue: (peer: Peer) => boolean, error: AribaError, goodbye: AribaError): Promise<void> {
    const peers = [...this.#peers.values()].filter(isDue);
    for (const link of peers.flatMap((peer) => peer.links())) link.cut(error);
    const lingering = peers.flatMap(({ connection }) => connection?.paths.current?.closed.promise ?? []);
    for (const peer of peers) peer.close(goodbye);
    await Promise.all(lingering);
  }
}
