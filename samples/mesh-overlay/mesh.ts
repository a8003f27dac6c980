// An overlay of one's own. Use it with `new Node({ overlays: { mesh } })` and `overlay: "mesh"` in the config.
import { createHash } from "node:crypto";
import type { AribaError, Contact, Message, NodeID, Overlay, OverlayFactory, OverlayHost, OverlayLink } from "ariba";

export const mesh: OverlayFactory = (host) => new Mesh(host);

/**
 * Every member keeps a link to every other, which suits a few dozen. Keys are placed by rendezvous hashing. There is
 * one kind of message: a JSON list of records, with the sender's own first.
 */
export class Mesh implements Overlay {
  readonly #host: OverlayHost;
  readonly #members = new Map<NodeID, Contact>();
  /** Also those that are not up yet. Two members that open one to each other at once have two. */
  readonly #links = new Set<OverlayLink>();
  readonly #joins = new Map<OverlayLink, { resolve(): void; reject(error: unknown): void }>();

  constructor(host: OverlayHost) {
    this.#host = host;
  }

  /** The member at the other end answers with all that it knows. */
  join(contact: Contact): Promise<void> {
    return new Promise((resolve, reject) => this.#joins.set(this.#open(contact), { resolve, reject }));
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const rank = ({ node }: Contact): string =>
      node === key ? "" : createHash("sha256").update(key).update(node).digest("hex");
    const all = [this.#host.self(), ...this.#members.values()];
    return all.sort((a, b) => (rank(a) < rank(b) ? -1 : 1)).slice(0, count);
  }

  onLinkUp(link: OverlayLink): void {
    this.#links.add(link);
    const linked = [...this.#links].filter(({ isOpen }) => isOpen);
    this.#send(
      link,
      linked.map(({ contact }) => this.#members.get(contact.node) ?? contact),
    );
  }

  /** A message that makes this throw ends its link, and no more. */
  onMessage(message: Message, link: OverlayLink): void {
    const records: string[] = JSON.parse(message.text());
    const [sender, ...others] = records.map((text) => this.#host.readContact(Buffer.from(text, "base64"), link));
    if (sender?.run !== link.contact.run) throw new Error("the list does not start with its sender");
    this.#members.set(sender.node, sender);
    this.#host.neighborUp(sender);
    for (const other of others) {
      if (other.node !== this.#host.self().node && !this.#hasLinkTo(other)) this.#open(other);
    }
    this.#joins.get(link)?.resolve();
    this.#joins.delete(link);
  }

  onLinkDown(link: OverlayLink, error: AribaError | undefined): void {
    this.#links.delete(link);
    this.#joins.get(link)?.reject(error ?? new Error("the member closed the link"));
    this.#joins.delete(link);
    const member = this.#members.get(link.contact.node);
    if (member?.run !== link.contact.run || this.#hasLinkTo(member)) return;
    this.#members.delete(member.node);
    // The node keeps dialling a member that was lost, and calls join when it answers. That heals partitions.
    this.#host.neighborDown(member, error?.code === "PEER_LOST");
  }

  onRecordChanged(): void {
    for (const link of this.#links) if (link.isOpen) this.#send(link, []);
  }

  #open(contact: Contact): OverlayLink {
    const link = this.#host.openLink(contact);
    this.#links.add(link);
    return link;
  }

  #hasLinkTo({ run }: Contact): boolean {
    return [...this.#links].some(({ contact }) => contact.run === run);
  }

  #send(link: OverlayLink, others: readonly Contact[]): void {
    link.send(
      JSON.stringify([this.#host.self(), ...others].map(({ record }) => Buffer.from(record).toString("base64"))),
    );
  }
}
