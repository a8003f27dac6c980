import { AribaError, type NodeID, type ServiceID } from "@ariba/core";
import { type Connection, Loopback } from "./connection/connection.ts";
import { type Contact, describeNode } from "./identity/record.ts";
import type { Link, LinkHandler } from "./link/link.ts";
import { LocalNode } from "./local-node.ts";
import type { RemoteEnd } from "./path/handshake.ts";
import type { Path } from "./path/path.ts";
import { Partings } from "./peer/path-search.ts";
import { Peer } from "./peer/peer.ts";

export interface OpenOptions {
  readonly reliable?: boolean;
  /** With the node's record at hand, the overlay need not find it first. */
  readonly known?: Contact;
}

/**
 * Links to node ids, for one run of one node. It keeps a `Peer` for each other node, and hands it the links that are
 * opened here and the paths that `LocalNode` admits. docs/internals/connections.md follows a link from there.
 */
export class Transport extends LocalNode {
  readonly partings: Partings = new Partings(this);
  readonly #loopback = new Loopback(this);
  readonly #peers = new Map<NodeID, Peer>();

  /** Returns at once; the handler hears the outcome. */
  openLink(node: NodeID, service: ServiceID, handler: LinkHandler, options: OpenOptions = {}): Link {
    const link = this.createLink(node, service, options.reliable ?? true, handler);
    if (node === this.host.identity.node) this.#loopback.open(link);
    else this.#peerOf(node).open(link, options.known);
    return link;
  }

  protected onPath(path: Path, remoteEnd: RemoteEnd): void {
    this.#peerOf(remoteEnd.contact.node).admit(path, remoteEnd);
  }

  #peerOf(node: NodeID): Peer {
    const known = this.#peers.get(node);
    if (known) return known;
    const forget = (): unknown => this.#peers.get(node) === peer && this.#peers.delete(node);
    const peer: Peer = new Peer(this, this.partings, node, forget);
    this.#peers.set(node, peer);
    return peer;
  }

  /** Takes the overlay's word on who stands for a node, so that links to a run that is gone need not time out. */
  learn(contact: Contact): void {
    void this.#peers.get(contact.node)?.learn(contact);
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

  /** Why there is no path to `node`, or only one through relays. */
  reasons(node: NodeID): string[] {
    return this.#peers.get(node)?.reasons() ?? [];
  }

  /** Ends the links that are left with `error`, says goodbye, and closes every socket. */
  close(error: AribaError): Promise<void> {
    const { contact } = this.host.identity;
    const goodbye = new AribaError("LINK_CLOSED", `The ${describeNode(contact)} has left the spovnet.`);
    return this.shutDown(async () => {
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
