import { AribaError, type CommunicationListener, type LinkID, type Message, type Node, type NodeID } from "@ariba/node";
import type { Destination } from "../destination.ts";
import { isStandIn } from "../naming.ts";
import type { Address } from "../port-id.ts";
import { Contact, type ContactHost } from "./contact.ts";
import type { InboundHost } from "./inbound.ts";
import { Search } from "./search.ts";

/** A node has one. The others are of its earlier runs, to whose ports somebody still sends. */
const MAX_STAND_INS = 64;
const MAX_MEANINGS = 4096;
const NO_PORTS = "The other node has no ports: it has not called new Ports(node), or has closed them.";

/** The other nodes that ports have to do with, and the listener for their links. */
export class Contacts implements CommunicationListener {
  readonly #host: ContactHost;
  /** By node id, and by each stand-in that is known to mean that node. */
  readonly #contacts = new Map<NodeID, Contact>();
  readonly #standIns = new WeakMap<Contact, NodeID[]>();
  readonly #searches = new Map<NodeID, Search>();
  /** What the latest stand-ins meant. Only for `nodeOf`, since a node may connect again under another id. */
  readonly #meanings = new Map<NodeID, NodeID>();
  #firing: { readonly contact: Contact; readonly ids: readonly NodeID[] } | undefined;
  #isClosed = false;

  constructor(node: Node, host: InboundHost) {
    this.#host = {
      ...host,
      node,
      links: new Map(),
      onHello: (contact, standIn) => this.#resolve(standIn, contact),
      onEnd: (contact, fireMonitors) => this.#onEnd(contact, fireMonitors),
    };
  }

  /** The caller must use it at once, or it would stay for ever. */
  to({ node, name }: Address): Destination {
    // One monitor's callback must not get a message through to a port whose monitor has yet to fire.
    if (this.#firing?.ids.includes(node) && this.#firing.contact.isWatched(name)) return this.#firing.contact;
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

  lastKnownIdOf(node: NodeID): NodeID {
    return this.#meanings.get(node) ?? this.realIdOf(node);
  }

  /** Resolves when all that waits for a stand-in is on a link, or has failed. */
  async searched(): Promise<void> {
    await Promise.all([...this.#searches.values()].map((search) => search.over()));
  }

  /** The monitors fire at once. */
  endAll(error: AribaError): void {
    for (const contact of this.#all(error)) {
      contact.lose(error);
      contact.end();
    }
  }

  /** Takes no more links, and resolves when what was sent is delivered or lost. */
  async closeAll(error: AribaError): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#all(error).map((contact) => contact.closeForGood(error)));
  }

  onLinkRequest(): boolean {
    return !this.#isClosed;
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

  /** Searches fail with `error`, which leaves a contact for each. */
  #all(error: AribaError): Contact[] {
    for (const search of [...this.#searches.values()]) search.fail(error);
    return [...new Set(this.#contacts.values())];
  }

  #onEnd(contact: Contact, fireMonitors: () => void): void {
    const ids = [contact.remote, ...(this.#standIns.get(contact) ?? [])];
    for (const id of ids) this.#contacts.delete(id);
    this.#firing = { contact, ids };
    fireMonitors();
    this.#firing = undefined;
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
    this.#meanings.set(standIn, contact.remote);
    if (this.#meanings.size > MAX_MEANINGS) this.#meanings.delete(this.#meanings.keys().next().value as NodeID);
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
