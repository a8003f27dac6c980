// Ports across nodes. This node has one session with each other node that its ports deal with. A session carries
// records both ways until something is lost; then it fires the monitors, and the next send starts a new one.
import { Alarm, deferred, keepNewest, tryOr } from "@ariba/core";
import {
  AribaError,
  type CommunicationListener,
  type LinkID,
  type Logger,
  type Message,
  type Node,
  type NodeID,
} from "@ariba/node";
import type { Destination } from "../destination.ts";
import { TOO_LARGE, transportError, type Watcher, withReason } from "../errors.ts";
import type { PendingSpawns } from "../local/pending-spawns.ts";
import { isStandIn, StandInLookup } from "../naming.ts";
import type { Address } from "../port-id.ts";
import { decodeRecord, encodeRecord, Op, PORTS_SERVICE } from "../wire/records.ts";
import { InboundLink, type PeerQuotas } from "./inbound.ts";
import { OutboundWatches } from "./watches.ts";

/** How long an unused link stays open, which is as long as an auto-link does. */
const IDLE_MS = 30_000;
/** The outbound link ends with these while the other node, or its ports, are still sending their last messages. */
const PARTINGS: readonly string[] = ["LINK_CLOSED", "LINK_REFUSED", "NO_SUCH_SERVICE"];
/** How many stand-in ids one other node may have: its present one, and those of earlier runs that are still in use. */
const MAX_STAND_INS = 64;
const MAX_LAST_KNOWN_IDS = 4096;
const NO_PORTS = "The other node has no ports: it has not called new Ports(node), or has closed them.";

/** Listens to the links of the ports' service, and hands each to the session with its node. */
export class PortSessions implements CommunicationListener {
  readonly node: Node;
  readonly pendingSpawns: PendingSpawns;
  readonly quotas: PeerQuotas;
  /** The session that hears of each link. */
  readonly links = new Map<LinkID, PortSession>();
  /** By node id, and by each stand-in that is known to mean that node. */
  readonly #sessions = new Map<NodeID, PortSession>();
  readonly #standIns = new WeakMap<PortSession, NodeID[]>();
  readonly #lookups = new Map<NodeID, StandInLookup>();
  /** What the latest stand-ins meant. Only for `nodeOf`, since a node may connect again under another id. */
  readonly #lastKnownIds = new Map<NodeID, NodeID>();
  /** The ended session whose monitors are being called. */
  #firing: { readonly session: PortSession; readonly ids: readonly NodeID[] } | undefined;
  #isClosed = false;

  constructor(node: Node, pendingSpawns: PendingSpawns, quotas: PeerQuotas) {
    this.node = node;
    this.pendingSpawns = pendingSpawns;
    this.quotas = quotas;
  }

  /** The caller must use it at once: a session that never opens a link would never end. */
  to({ node, name }: Address): Destination {
    // One monitor's callback must not get a message through to a port whose monitor has yet to fire.
    if (this.#firing?.ids.includes(node) && this.#firing.session.isWatched(name)) return this.#firing.session;
    const known = this.find(node);
    if (known) return known;
    if (!isStandIn(node)) return this.#sessionWith(node);
    const lookup = new StandInLookup(this.node, node, (outcome) => {
      if (typeof outcome === "string") return this.learnStandIn(node, this.#sessionWith(outcome));
      // A session that is lost from the start fires the monitors that were queued.
      const failed = this.#sessionWith(node);
      failed.lose(outcome);
      this.#handOver(node, failed);
    });
    this.#lookups.set(node, lookup);
    return lookup;
  }

  find(node: NodeID): Destination | undefined {
    return this.#sessions.get(node) ?? this.#lookups.get(node);
  }

  /** The real id behind a stand-in, if it is known. */
  realIdOf(node: NodeID): NodeID {
    return this.#sessions.get(node)?.remote ?? node;
  }

  lastKnownIdOf(node: NodeID): NodeID {
    return this.#lastKnownIds.get(node) ?? this.realIdOf(node);
  }

  /** Resolves when all that waits for a stand-in is on a link, or has failed. */
  async lookupsOver(): Promise<void> {
    await Promise.all([...this.#lookups.values()].map((lookup) => lookup.over()));
  }

  /** The monitors fire at once. */
  endAll(error: AribaError): void {
    for (const session of this.#all(error)) {
      session.lose(error);
      session.end();
    }
  }

  /** Takes no more links, and resolves when what was sent is delivered or lost. */
  async closeAll(error: AribaError): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#all(error).map((session) => session.closeForGood(error)));
  }

  onLinkRequest(): boolean {
    return !this.#isClosed;
  }

  onLinkUp(link: LinkID, remote: NodeID): void {
    if (this.links.has(link)) return;
    // The monitors of a lost session fire before any message of the new one is delivered.
    const old = this.#sessions.get(remote);
    if (old?.state === "lost") old.end();
    this.#sessionWith(remote).adopt(link);
  }

  onMessage(message: Message, _remote: NodeID, link: LinkID): void {
    this.links.get(link)?.onMessage(link, message.bytes());
  }

  onLinkFail(link: LinkID, _remote: NodeID, error: AribaError): void {
    const { code, unconfirmed } = error;
    const plain = code === "NO_SUCH_SERVICE" ? new AribaError(code, NO_PORTS, { unconfirmed }) : error;
    this.links.get(link)?.onLinkEnd(link, plain);
  }

  onLinkDown(link: LinkID): void {
    this.links.get(link)?.onLinkEnd(link, undefined);
  }

  /** Forgets a session that has ended, so that whatever is sent from now on starts a new one. */
  remove(session: PortSession, fireMonitors: () => void): void {
    const ids = [session.remote, ...(this.#standIns.get(session) ?? [])];
    for (const id of ids) this.#sessions.delete(id);
    this.#firing = { session, ids };
    fireMonitors();
    this.#firing = undefined;
  }

  learnStandIn(standIn: NodeID, session: PortSession): void {
    if (this.#sessions.has(standIn)) return;
    const standIns = [...(this.#standIns.get(session) ?? []), standIn];
    this.#standIns.set(session, standIns);
    this.#sessions.set(standIn, session);
    this.#lastKnownIds.set(standIn, session.remote);
    keepNewest(this.#lastKnownIds, MAX_LAST_KNOWN_IDS);
    if (standIns.length > MAX_STAND_INS) {
      session.lose(new AribaError("PROTOCOL_ERROR", `The other node goes by more than ${MAX_STAND_INS} stand-in ids.`));
    }
    this.#handOver(standIn, session);
  }

  #sessionWith(node: NodeID): PortSession {
    const session = this.#sessions.get(node) ?? new PortSession(this, node);
    this.#sessions.set(node, session);
    return session;
  }

  /** Lookups fail with `error`, which leaves a session for each. */
  #all(error: AribaError): PortSession[] {
    for (const lookup of [...this.#lookups.values()]) lookup.fail(error);
    return [...new Set(this.#sessions.values())];
  }

  #handOver(standIn: NodeID, session: PortSession): void {
    const lookup = this.#lookups.get(standIn);
    this.#lookups.delete(standIn);
    if (!lookup) return;
    lookup.handOver(session, (error) => session.lose(error));
    session.endIfUnused();
  }
}

/**
 * All that goes on between this node's ports and another's, until something is lost. Each direction has a link of its
 * own, which its sender opens and closes, so the two never race. If the outbound link fails, a Down or a reply may be
 * lost with it, so the inbound one is ended too: then the monitors fire on both sides.
 */
class PortSession implements Destination {
  readonly remote: NodeID;
  /** While it is "lost", its monitors have yet to fire and nothing is sent, so no message can follow a lost one. */
  state: "open" | "lost" | "ended" = "open";
  readonly #sessions: PortSessions;
  readonly #logger: Logger;
  readonly #watches: OutboundWatches;
  readonly #idleCheck: Alarm;
  readonly #ended = deferred();
  #outbound: LinkID | undefined;
  #inbound: InboundLink | undefined;
  /** Why it was lost. A session that ends for lack of use has none. */
  #error: AribaError | undefined;
  /** How many records were sent. The four numbers below are positions in that count. */
  #sent = 0;
  #sentAtIdleCheck = 0;
  /** Up to where the other node had confirmed them at the loss. */
  #confirmed = Infinity;
  #lastMessage = 0;
  /** The last message that no monitor covers. Its loss is logged, since nothing else would tell of it. */
  #lastUnwatched = 0;

  constructor(sessions: PortSessions, remote: NodeID) {
    const { clock, logger } = sessions.node;
    this.remote = remote;
    this.#sessions = sessions;
    this.#logger = logger;
    this.#watches = new OutboundWatches(clock, (op, name) => this.#post(encodeRecord(op, name)));
    this.#idleCheck = new Alarm(clock, () => this.#closeIfIdle(this.#outbound as LinkID));
  }

  isWatched(name: string): boolean {
    return this.#watches.isWatched(name);
  }

  /** Closes, and resolves at the end. No monitor will tell of a loss, so any is logged. */
  async closeForGood(error: AribaError): Promise<void> {
    this.#lastUnwatched = this.#lastMessage;
    this.close(error);
    await this.#ended.promise;
  }

  send(name: string, record: Uint8Array): boolean {
    const hasRoom = this.#post(record, true);
    // Messages to the node port do not count: group watches send them, and their loss deserves no warning.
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
    return this.#waitOnLink((link) => this.#sessions.node.drain(link));
  }

  flush(): Promise<void> {
    return this.#waitOnLink((link) => this.#sessions.node.flush(link));
  }

  /** A new inbound link replaces the one before, since the other node opens it only when that one is over. */
  adopt(link: LinkID): void {
    this.#endInbound("The other node has lost contact with this one.");
    const { pendingSpawns, quotas, links } = this.#sessions;
    this.#inbound = new InboundLink(link, this.remote, pendingSpawns, quotas, (name, reason) =>
      withReason(reason, (told) => this.#post(encodeRecord(Op.down, name, told), told !== TOO_LARGE)),
    );
    links.set(link, this);
  }

  onMessage(link: LinkID, bytes: Uint8Array): void {
    const inbound = this.#inbound;
    try {
      if (link !== inbound?.link) {
        throw new AribaError("PROTOCOL_ERROR", "The other node sent a port message on a link that is not its own.");
      }
      const record = decodeRecord(bytes);
      if (inbound.awaitsHello) this.#sessions.learnStandIn(inbound.readHello(record), this);
      else if (record.op === Op.down) this.#watches.fire(record.name, record.values);
      else inbound.perform(record, bytes, this.#logger);
    } catch (error) {
      if (!(error instanceof AribaError)) throw error;
      this.#logger.warn({ remote: this.remote }, `ports have ended contact with a node: ${error.message}`);
      this.lose(error);
    }
  }

  /** Comes with an error if the link failed. */
  onLinkEnd(link: LinkID, failure: AribaError | undefined): void {
    const error = failure ?? new AribaError("LINK_CLOSED", "The other node, or this one, has left the spovnet.");
    this.#sessions.links.delete(link);
    if (link === this.#outbound) {
      this.#outbound = undefined;
      this.#confirmed = Math.min(this.#confirmed, this.#sent - error.unconfirmed);
      if (PARTINGS.includes(error.code)) this.close(error);
      else this.lose(error);
    } else {
      this.#endInbound(error.message);
    }
    if (!this.#outbound && !this.#inbound) this.end();
  }

  /** Cuts both links. The monitors fire in a later turn, or at `end`. */
  lose(error: AribaError): void {
    this.#setLost(error);
    for (const link of [this.#outbound, this.#inbound?.link]) {
      if (link && this.#sessions.links.delete(link)) this.#abort(link, error.message);
    }
    this.#sessions.node.clock.defer(() => this.end());
  }

  /** One of the two nodes is leaving. What each has sent is still delivered, and only then do the monitors fire. */
  close(error: AribaError): void {
    const { node } = this.#sessions;
    if (this.#error) return;
    this.#setLost(error);
    for (const link of [this.#outbound, this.#inbound?.link]) if (link) void node.dropLink(link);
    if (!this.#outbound && !this.#inbound) node.clock.defer(() => this.end());
  }

  /** A lost session is left alone, since `lose` or `close` has arranged its end. */
  endIfUnused(): void {
    if (!this.#error && !this.#outbound && !this.#inbound) this.end();
  }

  end(): void {
    if (this.state === "ended") return;
    const error = this.#error;
    this.state = "ended";
    this.#idleCheck.cancel();
    if (this.#outbound) this.#sessions.links.delete(this.#outbound);
    // Tied ports die before this session is removed, so that what they send as they die is dropped with it.
    this.#endInbound(error?.message ?? "");
    if (error && this.#lastUnwatched > this.#confirmed) {
      const fields = { remote: this.remote, code: error.code };
      this.#logger.warn(fields, `messages to ports that have no monitor may be lost: ${error.message}`);
    }
    this.#sessions.remove(this, () => error && this.#watches.end(transportError(error.message)));
    this.#ended.resolve();
  }

  /** With `mayRefuse`, a record that is too large for the link throws, and nothing is lost. */
  #post(record: Uint8Array, mayRefuse = false): boolean {
    try {
      if (!this.#error) {
        const hasRoom = this.#sessions.node.sendMessage(record, this.#outbound ?? this.#open());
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
    const { node, pendingSpawns, links } = this.#sessions;
    const { tag, standIn } = pendingSpawns.naming;
    const link = node.establishLink(this.remote, PORTS_SERVICE);
    this.#outbound = link;
    links.set(link, this);
    node.sendMessage(encodeRecord(Op.hello, tag, [standIn]), link);
    this.#sent++;
    this.#checkIdleLater();
    return link;
  }

  #setLost(error: AribaError): void {
    if (this.state === "open") this.state = "lost";
    this.#error ??= error;
    this.#idleCheck.cancel();
  }

  #abort(link: LinkID, why: string): void {
    const { node } = this.#sessions;
    if (link === this.#outbound) this.#confirmed = Math.min(this.#confirmed, this.#sent - unconfirmedOn(node, link));
    node.abortLink(link, why);
  }

  #endInbound(why: string): void {
    const inbound = this.#inbound;
    if (!inbound) return;
    this.#inbound = undefined;
    if (this.#sessions.links.delete(inbound.link)) this.#abort(inbound.link, why);
    inbound.end(why);
  }

  /** Fails only after the monitors have fired, so that a sender hears of the loss before it sends again. */
  async #waitOnLink(wait: (link: LinkID) => Promise<void>): Promise<void> {
    if (!this.#error) {
      try {
        return await (this.#outbound && wait(this.#outbound));
      } catch {
        // The link has failed, which ends the session.
      }
    }
    await this.#ended.promise;
    if (this.#confirmed < this.#sent) throw this.#error;
  }

  #checkIdleLater(): void {
    this.#sentAtIdleCheck = this.#sent;
    this.#idleCheck.set(IDLE_MS);
  }

  /** Closes the link only if all on it is confirmed and nothing is watched, so that nothing can be lost. */
  #closeIfIdle(link: LinkID): void {
    const { node, links } = this.#sessions;
    if (this.#sent > this.#sentAtIdleCheck || !this.#watches.isEmpty || unconfirmedOn(node, link) > 0) {
      // This asks for the confirmations that the next check needs.
      node.flush(link).catch(() => {});
      this.#checkIdleLater();
      return;
    }
    links.delete(link);
    this.#outbound = undefined;
    this.#watches.forgetSpare();
    void node.dropLink(link);
    this.endIfUnused();
  }
}

/** Infinity for a link that is down already, though the listener has yet to hear of that. */
function unconfirmedOn(node: Node, link: LinkID): number {
  return tryOr(() => node.getLinkProperties(link).unconfirmed, Infinity);
}
