import { AribaError, type Cancellable, type LinkID, type Node, type NodeID } from "@ariba/node";
import type { Destination } from "../destination.ts";
import { type Reason, TOO_LARGE, transportError, type Watcher, withReason } from "../reasons.ts";
import { encodeRecord, Op, PORTS_SERVICE } from "../wire/records.ts";
import { Inbound, type InboundHost, type InboundListener } from "./inbound.ts";
import { Watches } from "./watches.ts";

export interface ContactHost extends InboundHost {
  readonly node: Node;
  /** The contact that hears of each link. */
  readonly links: Map<LinkID, Contact>;
  onHello(contact: Contact, standIn: NodeID): void;
  /** Whatever is sent from now on needs a new contact. It has to call `fireMonitors`. */
  onEnd(contact: Contact, fireMonitors: () => void): void;
}

/** As for an auto-link. */
const IDLE_MS = 30_000;
/** With these our link ends while the other node, or its ports, are still delivering their last messages. */
const PARTINGS: readonly string[] = ["LINK_CLOSED", "LINK_REFUSED", "NO_SUCH_SERVICE"];

/**
 * All that goes on between this node's ports and another's, until something is lost. Each direction has a link of its
 * own, which its sender opens and closes, so the two never race. If ours fails, a notice or a reply may be lost with
 * it, so we end theirs too: then the monitors fire on both sides. From the loss until they have fired, nothing is sent.
 */
export class Contact implements Destination, InboundListener {
  readonly remote: NodeID;
  readonly #host: ContactHost;
  readonly #watches: Watches;
  #ours: LinkID | undefined;
  #theirs: { readonly link: LinkID; readonly inbound: Inbound } | undefined;
  /** Set from the loss on. */
  #error: AribaError | undefined;
  #hasEnded = false;
  #idleCheck: Cancellable | undefined;
  /** Records on our link: all of them, those confirmed at a loss, up to the last message, and up to the last that no monitor covers. */
  #sent = 0;
  #confirmed = Infinity;
  #lastMessage = 0;
  #lastUnwatched = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(host: ContactHost, remote: NodeID) {
    this.#host = host;
    this.remote = remote;
    this.#watches = new Watches(host.node.clock, (op, name) => this.#post(encodeRecord(op, name)));
  }

  get isLost(): boolean {
    return this.#error !== undefined;
  }

  isWatched(name: string): boolean {
    return this.#watches.isWatched(name);
  }

  /** Closes, and resolves at the end. No monitor will tell of a loss, so any is logged. */
  async closeForGood(error: AribaError): Promise<void> {
    this.#lastUnwatched = this.#lastMessage;
    this.close(error);
    await this.#ended();
  }

  send(name: string, record: Uint8Array): boolean {
    const hasRoom = this.#post(record, true);
    // The watches of groups ask node ports, and their loss is no news.
    if (name !== "") this.#lastMessage = this.#sent;
    if (!this.isWatched(name)) this.#lastUnwatched = this.#sent;
    return hasRoom;
  }

  kill(name: string, record: Uint8Array): void {
    this.send(name, record);
  }

  spawn(name: string, record: Uint8Array): void {
    this.send(name, record);
    this.#watches.addImplied(name);
  }

  watch(name: string, watcher: Watcher): () => void {
    return this.#watches.add(name, watcher);
  }

  tie(name: string): () => void {
    return this.#watches.tie(name);
  }

  drain(): Promise<void> {
    return this.#waitOnLink((link) => this.#host.node.drain(link));
  }

  flush(): Promise<void> {
    return this.#waitOnLink((link) => this.#host.node.flush(link));
  }

  onHello(standIn: NodeID): void {
    this.#host.onHello(this, standIn);
  }

  onDown(name: string, reason: Reason): void {
    this.#watches.fire(name, reason);
  }

  tellDown(name: string, reason: Reason): void {
    withReason(reason, (told) => this.#post(encodeRecord(Op.down, name, told), told !== TOO_LARGE));
  }

  /** The other node opens a link only when it is through with the one before. */
  adopt(link: LinkID): void {
    this.#endTheirs("The other node has lost contact with this one.");
    this.#theirs = { link, inbound: new Inbound(this.#host, this.remote, this) };
    this.#host.links.set(link, this);
  }

  onMessage(link: LinkID, bytes: Uint8Array): void {
    try {
      if (link === this.#theirs?.link) this.#theirs.inbound.receive(bytes);
      else throw new AribaError("PROTOCOL_ERROR", "The other node sent a port message on a link that is not its own.");
    } catch (error) {
      if (!(error instanceof AribaError)) throw error;
      this.#host.logger.warn({ remote: this.remote }, `ports have ended contact with a node: ${error.message}`);
      this.lose(error);
    }
  }

  /** Comes with an error if the link failed. */
  onLinkEnd(link: LinkID, failure: AribaError | undefined): void {
    const error = failure ?? new AribaError("LINK_CLOSED", "The other node, or this one, has left the spovnet.");
    this.#host.links.delete(link);
    if (link === this.#ours) {
      this.#ours = undefined;
      this.#confirmed = Math.min(this.#confirmed, this.#sent - error.unconfirmed);
      if (PARTINGS.includes(error.code)) this.close(error);
      else this.lose(error);
    } else {
      this.#endTheirs(error.message);
    }
    if (!this.#ours && !this.#theirs) this.end();
  }

  /** Cuts both links. The monitors fire in a later turn, or at `end`. */
  lose(error: AribaError): void {
    this.#setLost(error);
    for (const link of [this.#ours, this.#theirs?.link]) {
      if (link && this.#host.links.delete(link)) this.#abort(link, error.message);
    }
    this.#host.node.clock.defer(() => this.end());
  }

  /** One of the two nodes is leaving. What each has sent is still delivered, and only then do the monitors fire. */
  close(error: AribaError): void {
    const { node } = this.#host;
    if (this.#error) return;
    this.#setLost(error);
    for (const link of [this.#ours, this.#theirs?.link]) if (link) void node.dropLink(link);
    if (!this.#ours && !this.#theirs) node.clock.defer(() => this.end());
  }

  /** A contact that is lost has its end coming. */
  endIfUnused(): void {
    if (!this.#error && !this.#ours && !this.#theirs) this.end();
  }

  end(): void {
    if (this.#hasEnded) return;
    const error = this.#error;
    this.#hasEnded = true;
    this.#idleCheck?.cancel();
    if (this.#ours) this.#host.links.delete(this.#ours);
    // Tied ports die while this contact still swallows what they send.
    this.#endTheirs(error?.message ?? "");
    if (error && this.#lastUnwatched > this.#confirmed) {
      const fields = { remote: this.remote, code: error.code };
      this.#host.logger.warn(fields, `messages to ports that have no monitor may be lost: ${error.message}`);
    }
    this.#host.onEnd(this, () => error && this.#watches.end(transportError(error.message)));
    for (const resume of this.#waiting) resume();
  }

  /** With `mayRefuse`, a record that is too large for the link throws, and nothing is lost. */
  #post(record: Uint8Array, mayRefuse = false): boolean {
    try {
      if (!this.#error) {
        const hasRoom = this.#host.node.sendMessage(record, this.#ours ?? this.#open());
        this.#sent++;
        return hasRoom;
      }
    } catch (thrown) {
      const error = thrown as AribaError;
      if (mayRefuse && error.code === "MESSAGE_TOO_LARGE") throw error;
      if (error.code === "NOT_CONNECTED") this.close(error);
      else this.lose(error);
    }
    this.#confirmed = Math.min(this.#confirmed, this.#sent++);
    return false;
  }

  #open(): LinkID {
    const { node, naming, links } = this.#host;
    const link = node.establishLink(this.remote, PORTS_SERVICE);
    this.#ours = link;
    links.set(link, this);
    node.sendMessage(encodeRecord(Op.hello, naming.tag, [naming.standIn]), link);
    this.#sent++;
    this.#checkIdleLater(link);
    return link;
  }

  #setLost(error: AribaError): void {
    this.#error ??= error;
    this.#idleCheck?.cancel();
  }

  #abort(link: LinkID, why: string): void {
    const { node } = this.#host;
    if (link === this.#ours) this.#confirmed = Math.min(this.#confirmed, this.#sent - unconfirmedOn(node, link));
    node.abortLink(link, why);
  }

  #endTheirs(why: string): void {
    const theirs = this.#theirs;
    if (!theirs) return;
    this.#theirs = undefined;
    if (this.#host.links.delete(theirs.link)) this.#abort(theirs.link, why);
    theirs.inbound.end(why);
  }

  /** A failure is passed on only when the monitors have fired, so that whoever goes on sending makes no hole. */
  async #waitOnLink(wait: (link: LinkID) => Promise<void>): Promise<void> {
    if (!this.#error) {
      const hasFailed =
        this.#ours &&
        (await wait(this.#ours).then(
          () => false,
          () => true,
        ));
      if (!hasFailed) return;
    }
    await this.#ended();
    if (this.#confirmed < this.#sent) throw this.#error;
  }

  async #ended(): Promise<void> {
    if (!this.#hasEnded) await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  /** Closes our link once all on it is confirmed and nothing is watched, so that nothing can be lost. */
  #checkIdleLater(link: LinkID): void {
    const { node, links } = this.#host;
    const sent = this.#sent;
    this.#idleCheck = node.clock.after(IDLE_MS, () => {
      if (this.#sent > sent || !this.#watches.isEmpty || unconfirmedOn(node, link) > 0) {
        node.flush(link).catch(() => {});
        this.#checkIdleLater(link);
        return;
      }
      links.delete(link);
      this.#ours = undefined;
      this.#watches.forgetSpare();
      void node.dropLink(link);
      this.endIfUnused();
    });
  }
}

/** A link that is down, of which the listener has yet to hear, has no properties. */
function unconfirmedOn(node: Node, link: LinkID): number {
  try {
    return node.getLinkProperties(link).unconfirmed;
  } catch {
    return Infinity;
  }
}
