// A member's side: it takes leaves in, answers their lookups, and tells them of other members.
//
//   accept -> Register: refuse, redirect or take -> check the id, and publish the record -> reply -> the link rests
import {
  Alarm,
  AribaError,
  idFromBytes,
  type NodeID,
  originOf,
  type RunID,
  sample,
  settlesWithin,
  TokenBucket,
  violation,
} from "@ariba/core";
import { type Connection, type Contact, describeNode, duplicateError, type Link, PROBE_MS } from "@ariba/transport";
import { isEasyToDial } from "../overlay.ts";
import type { Closest, HomeMessage, Register, Reply } from "./generated/home.js";
import { HomeLink, type HomeLinkListener, LEAF_VERSION, MAX_CLOSEST, recordsOf, replyOf } from "./home-link.ts";
import { LeafDirectory, type MemberSide } from "./leaf-directory.ts";

interface HomeHost extends MemberSide {
  readonly maxLeaves: number | undefined;
  /** Finds the record of a member, or else of a leaf. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined>;
  locateMember(node: NodeID): Promise<Contact | undefined>;
  onLeafUp(leaf: Contact): void;
  onLeafDown(leaf: Contact): void;
}

interface Leaf {
  readonly link: HomeLink;
  contact: Contact;
  /** False while its id is checked. */
  isIn: boolean;
}

const DEFAULT_MAX_LEAVES = 16_384;
/** From this many leaves on, a member keeps only its share of those that come to it through a hint. */
const CROWD = 32;
const NAMED_OTHERS = 8;
/** What one leaf may ask. Beyond it, its link is read more slowly. */
const REQUESTS = { perSecond: 100, burst: 400 };
/** A newer record is checked and passed on, which costs more than a lookup. */
const REGISTER_COST = 20;
/** Covers the probe of an earlier run. After it, a leaf is let in while the check of its id goes on. */
const CHECK_LIMIT_MS = PROBE_MS + 1500;
/** By then a new member has found out whether it can be dialled. */
const SETTLING_MS = 3000;

const couldBeHome = (member: Contact): boolean =>
  member.version >= LEAF_VERSION && member.isRelay && isEasyToDial(member);

export class Home {
  readonly directory: LeafDirectory;
  readonly #host: HomeHost;
  readonly #leaves = new Map<NodeID, Leaf>();
  /** The leaves whose only home this is. They alone are told of new members. */
  readonly #withOneHome = new Set<Leaf>();
  /** The neighbours that could be homes too, and those of them that no leaf has been told of. */
  readonly #others = new Map<NodeID, Contact>();
  readonly #untold = new Set<NodeID>();
  readonly #tell: Alarm;
  /** By connection, so that a new link gives no new allowance. */
  readonly #allowances = new WeakMap<Connection, TokenBucket>();
  #isStopped = false;
  readonly #listener: HomeLinkListener = {
    onMessage: (message, link) => this.#onMessage(message, link),
    onEnd: (link) => this.#remove(this.#leafOn(link)),
  };

  constructor(host: HomeHost) {
    this.#host = host;
    this.#tell = new Alarm(host.clock, () => this.#tellOfOthers());
    this.directory = new LeafDirectory(host, {
      probe: (node, run) => this.#probe(node, run),
      evict: (node, run) => this.#evict(node, run),
    });
  }

  *leaves(): Iterable<Contact> {
    for (const { contact, isIn } of this.#leaves.values()) if (isIn) yield contact;
  }

  leaf(node: NodeID): Contact | undefined {
    const leaf = this.#leaves.get(node);
    return leaf?.isIn ? leaf.contact : undefined;
  }

  /** Takes a link from a leaf. */
  accept(link: Link): void {
    link.mayRest = true;
    HomeLink.take(this.#host, link, this.#listener);
  }

  #leafOn(link: HomeLink): Leaf | undefined {
    const leaf = this.#leaves.get(link.link.remote);
    return leaf?.link === link ? leaf : undefined;
  }

  #onMessage({ id, register, closest, locate }: HomeMessage, link: HomeLink): void {
    const leaf = this.#leafOn(link);
    this.#pace(link, register ? REGISTER_COST : 1 + Math.min(closest?.count ?? 0, MAX_CLOSEST) / 8);
    if (register) this.#onRegister(id, register as Register, link);
    else if (!leaf?.isIn) throw violation("a request before it was registered");
    else if (closest) {
      const { key, count } = closest as Closest;
      const found = this.#host.findClosest(idFromBytes(key), Math.min(Math.max(count, 1), MAX_CLOSEST));
      void link.reply(id, found.then(toReply));
    } else if (locate) {
      const found = this.#host.locate(idFromBytes(locate.node ?? new Uint8Array()));
      void link.reply(
        id,
        found.then((contact) => toReply(contact ? [contact] : [])),
      );
    }
  }

  /** Stops reading a leaf that is over its allowance, or does not read the replies. */
  #pace({ link }: HomeLink, cost: number): void {
    const { clock, transport } = this.#host;
    const connection = transport.connectionTo(link.remote) as Connection;
    const allowance = this.#allowances.get(connection) ?? new TokenBucket(REQUESTS.perSecond, REQUESTS.burst);
    this.#allowances.set(connection, allowance);
    allowance.charge(cost, clock.now());
    const waitMs = allowance.debtMs(clock.now());
    if (waitMs === 0 && link.outbox.hasRoom) return;
    const resume = (): void => link.resume();
    link.pause();
    clock.after(Math.min(waitMs, 1000), () => link.drain().then(resume, resume));
  }

  #onRegister(id: number, { record, mayRedirect }: Register, link: HomeLink): void {
    const contact = link.read(record);
    // The run id does not cover the name, so a record of this run could still be one for another node.
    const isOwn = contact.node === link.contact.node && contact.run === link.contact.run;
    if (!isOwn || !contact.isLeaf) throw violation("a record that is not its own");
    const known = this.#leafOn(link);
    if (known) {
      if (!known.isIn) throw violation("a second Register before the reply to the first");
      if (contact.sequence > known.contact.sequence) {
        known.contact = contact;
        void this.directory.publish(contact);
      }
      void link.reply(id, this.#welcome(known));
      return;
    }
    this.#leaves.get(contact.node)?.link.abort(new AribaError("ABORTED", "The leaf has registered on another link."));
    const refusal = this.#refusal();
    if (refusal) this.#noteRefusal(link, refusal);
    // Of the leaves that reach the spovnet through this member, each member gets about as many.
    const isRedirected =
      mayRedirect &&
      this.#leaves.size >= CROWD &&
      this.#others.size > 1 &&
      this.#host.random.fraction() * (this.#others.size + 1) > 1;
    if (!refusal && !isRedirected) void link.reply(id, this.#admit({ link, contact, isIn: false }));
    else {
      link.send({
        id,
        reply: { ...toReply(this.#someOthers()), ...(refusal ? replyOf(refusal) : { redirected: true }) },
      });
      link.close();
    }
  }

  #refusal(): AribaError | undefined {
    const { identity, maxLeaves = DEFAULT_MAX_LEAVES } = this.#host;
    const self = `The ${describeNode(identity.contact)}`;
    if (this.#isStopped) return new AribaError("LINK_CLOSED", `${self} is leaving the spovnet.`);
    if (identity.contact.isRelay && this.#leaves.size < maxLeaves) return undefined;
    const names = this.#someOthers().map(describeNode).join(", ");
    const others = names ? `Others that may take it: ${names}.` : "It knows no other member that could.";
    return identity.contact.isRelay
      ? new AribaError("HOME_FULL", `${self} takes no more leaves (limits.max_leaves is ${maxLeaves}). ${others}`)
      : new AribaError("RELAY_REFUSED", `${self} takes no leaf, since relay.enabled is false. ${others}`);
  }

  #noteRefusal({ link, contact }: HomeLink, error: AribaError): void {
    const route = link.route();
    this.#host.transport.noteRefusal(route?.relays.length === 0 ? originOf(route.remote) : link.remote, error, contact);
  }

  /** Lets the leaf in, unless its id turns out to be a member's, or that of a live leaf with the better claim. */
  async #admit(leaf: Leaf): Promise<Reply.$Properties> {
    const { node, run } = leaf.contact;
    this.#leaves.set(node, leaf);
    const noMember = this.#host.locateMember(node).then((member) => member && this.#evict(node, run));
    await settlesWithin(
      this.#host.clock,
      CHECK_LIMIT_MS,
      Promise.all([noMember, this.directory.publish(leaf.contact)]),
    );
    if (this.#leaves.get(node) !== leaf) return {};
    leaf.isIn = true;
    this.#host.onLeafUp(leaf.contact);
    return this.#welcome(leaf, true);
  }

  #welcome(leaf: Leaf, isFirst = false): Reply.$Properties {
    const hasOneHome = leaf.contact.relays.length < 2;
    if (hasOneHome) this.#withOneHome.add(leaf);
    else this.#withOneHome.delete(leaf);
    return toReply(hasOneHome || isFirst ? this.#someOthers() : []);
  }

  #someOthers(): Contact[] {
    return sample([...this.#others.values()], NAMED_OTHERS, this.#host.random);
  }

  #remove(leaf: Leaf | undefined): void {
    if (!leaf) return;
    this.#leaves.delete(leaf.contact.node);
    this.#withOneHome.delete(leaf);
    if (this.#isStopped) return;
    this.directory.withdraw(leaf.contact.node);
    if (leaf.isIn) this.#host.onLeafDown(leaf.contact);
  }

  /** Whether this run has joined. Undefined if it is no leaf here, or does not answer, which ends its connection. */
  async #probe(node: NodeID, run: RunID): Promise<boolean | undefined> {
    const connection = this.#host.transport.connectionTo(node);
    if (this.#leaves.get(node)?.contact.run !== run || !connection) return undefined;
    const joined = await connection.probe();
    const text = `A new run of ${describeNode(connection.contact)} has replaced the old one.`;
    if (joined === undefined) connection.end({ error: new AribaError("PEER_LOST", text), kind: "failed" });
    return joined;
  }

  #evict(node: NodeID, run: RunID | undefined): void {
    const leaf = this.#leaves.get(node);
    if (!leaf || (run && leaf.contact.run !== run)) return;
    const error = duplicateError(leaf.contact);
    this.#noteRefusal(leaf.link, error);
    this.#host.transport.connectionTo(node)?.close({ error, kind: "failed" });
  }

  /** `contact` is the newest record of the neighbour `node`, or undefined if it is none any more. */
  onNeighbor(node: NodeID, contact: Contact | undefined): void {
    if (contact) this.#evict(node, undefined);
    const before = this.#others.get(node);
    if (!contact || !couldBeHome(contact)) {
      this.#others.delete(node);
      return;
    }
    this.#others.set(node, contact);
    if (before?.run === contact.run || this.#leaves.size === 0 || this.#isStopped) return;
    this.#untold.add(node);
    this.#tell.setWithin(SETTLING_MS);
  }

  #tellOfOthers(): void {
    const news = [...this.#untold].flatMap((node) => this.#others.get(node) ?? []);
    const records = recordsOf(sample(news, NAMED_OTHERS, this.#host.random));
    this.#untold.clear();
    if (records.length > 0) for (const { link } of this.#withOneHome) link.send({ others: { records } });
  }

  /** The leaves stay until the transport closes. */
  stop(): void {
    this.#isStopped = true;
    this.#tell.cancel();
    this.directory.stop();
  }
}

const toReply = (contacts: readonly Contact[]): Reply.$Properties => ({ records: recordsOf(contacts) });
