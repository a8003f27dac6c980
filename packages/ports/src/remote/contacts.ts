import { AribaError, type CommunicationListener, type LinkID, type Message, type Node, type NodeID } from "@ariba/node";
import type { Destination } from "../destination.ts";
import { isStandIn } from "../naming.ts";
import { Contact, type ContactHost } from "./contact.ts";
import type { InboundHost } from "./inbound.ts";
import { Search } from "./search.ts";

/** A node has one. The others are of its earlier runs, to whose ports somebody still sends. */
const MAX_STAND_INS = 64;
const NO_PORTS = "The other node has no ports. Call new Ports(node) there.";

/** The other nodes that ports have to do with, and the listener for their links. */
export class Contacts implements CommunicationListener {
  readonly #host: ContactHost;
  /** By node id, and by each stand-in that is known to mean that node. */
  readonly #contacts = new Map<NodeID, Contact>();
  readonly #standIns = new WeakMap<Contact, NodeID[]>();
  readonly #searches = new Map<NodeID, Search>();

  constructor(node: Node, host: InboundHost) {
    this.#host = {
      ...host,
      node,
      links: new Map(),
      onHello: (contact, standIn) => this.#resolve(standIn, contact),
      onEnd: (contact) => {
        for (const id of [contact.remote, ...(this.#standIns.get(contact) ?? [])]) this.#contacts.delete(id);
      },
    };
  }

  /** The caller must use it at once, or it would stay for ever. */
  to(node: NodeID): Destination {
    const known = this.find(node);
    if (known) return known;
    if (!isStandIn(node)) return this.#contactWith(node);
    const search = new Search(this.#host.node, node, {
      onFound: (found) => this.#resolve(node, this.#contactWith(found)),
      onFailed: (error) => {
        const nobody = this.#contactWith(node);
        nobody.lose(error);
        this.#handOver(node, nobody);
      },
    });
    this.#searches.set(node, search);
    return search;
  }

  find(node: NodeID): Destination | undefined {
    return this.#contacts.get(node) ?? this.#searches.get(node);
  }

  /** The real id behind a stand-in, if it is known. */
  realIdOf(node: NodeID): NodeID {
    return this.#contacts.get(node)?.remote ?? node;
  }

  loseAll(error: AribaError): void {
    for (const search of [...this.#searches.values()]) search.fail(error);
    for (const contact of new Set(this.#contacts.values())) contact.lose(error);
  }

  /** As `loseAll`, but what was sent is still delivered. */
  closeAll(error: AribaError): void {
    for (const search of [...this.#searches.values()]) search.fail(error);
    for (const contact of new Set(this.#contacts.values())) contact.close(error);
  }

  onLinkUp(link: LinkID, remote: NodeID): void {
    if (this.#host.links.has(link)) return;
    // Old notices come before new messages.
    const old = this.#contacts.get(remote);
    if (old?.isLost) old.end();
    this.#contactWith(remote).adopt(link);
  }

  onMessage(message: Message, _remote: NodeID, link: LinkID): void {
    this.#host.links.get(link)?.onMessage(link, message.bytes());
  }

  onLinkFail(link: LinkID, _remote: NodeID, error: AribaError): void {
    const { code, unconfirmed } = error;
    const plain = code === "NO_SUCH_SERVICE" ? new AribaError(code, NO_PORTS, { unconfirmed }) : error;
    this.#host.links.get(link)?.onLinkEnd(link, plain);
  }

  onLinkDown(link: LinkID): void {
    this.#host.links.get(link)?.onLinkEnd(link, undefined);
  }

  #contactWith(node: NodeID): Contact {
    const contact = this.#contacts.get(node) ?? new Contact(this.#host, node);
    this.#contacts.set(node, contact);
    return contact;
  }

  #resolve(standIn: NodeID, contact: Contact): void {
    if (this.#contacts.has(standIn)) return;
    const standIns = [...(this.#standIns.get(contact) ?? []), standIn];
    this.#standIns.set(contact, standIns);
    this.#contacts.set(standIn, contact);
    if (standIns.length > MAX_STAND_INS) {
      contact.lose(new AribaError("PROTOCOL_ERROR", `The other node goes by more than ${MAX_STAND_INS} stand-in ids.`));
    }
    this.#handOver(standIn, contact);
  }

  #handOver(standIn: NodeID, contact: Contact): void {
    const search = this.#searches.get(standIn);
    this.#searches.delete(standIn);
    search?.handOver(contact);
  }
}
