import { AribaError, formatEndpoint, type NodeID } from "@ariba/core";
import { Connection, type ConnectionContext, type ConnectionOwner, type Ending } from "../connection/connection.ts";
import { type Contact, describeNode } from "../identity/record.ts";
import { duplicateError, newcomerWins, replacedError } from "../identity/rivalry.ts";
import type { Link } from "../link/link.ts";
import type { Introduction } from "../path/hello.ts";
import type { Path, PathOwner } from "../path/path.ts";
import { count, endingOf, errorOf, type PathMessage } from "../wire/control.ts";
import type { Dialler } from "./dialler.ts";
import { Search, type SearchContext } from "./search.ts";
import { Upgrade, type UpgradeContext } from "./upgrade.ts";

export interface PeerContext extends ConnectionContext, SearchContext, UpgradeContext {
  readonly dialler: Dialler;
  /** Rises with each call, over the whole run. */
  nextConnectionNumber(): number;
  onConnectionEnd(connection: Connection, ending: Ending): void;
  /** Another node answers where this run was dialled. */
  onDisplaced(contact: Contact): void;
  /** The peer holds nothing any more. */
  onUnused(peer: Peer): void;
}

/** An Attach message: the sender's number for a connection, and the receiver's as the sender knows it, or 0. */
interface Numbers {
  readonly own: number;
  readonly other: number;
}

/** A path whose other end is known, on its way to a connection. */
interface Arrival extends Introduction {
  sent?: Numbers;
  received?: Numbers & { readonly position: number };
}

/** When a path breaks, the end that had dialled it gets this head start, so that mostly one new path is made. */
const ACCEPTOR_REDIAL_DELAY_MS = 250;
/** How often a link that is not up moves on to a new connection. */
const MAX_MOVES = 3;
const STALE = new AribaError("PEER_LOST", "the path was for a connection that has ended");

/** Everything about one other node id: its connection, the links that wait for one, and the paths that arrive. */
export class Peer implements ConnectionOwner, PathOwner {
  readonly node: NodeID;
  readonly #context: PeerContext;
  /** The links that wait for a connection, and since when. */
  readonly #waiting = new Map<Link, number>();
  readonly #moves = new WeakMap<Link, number>();
  readonly #arrivals = new Map<Path, Arrival>();
  #connection: Connection | undefined;
  /** This end's number for the present connection, or else for the next. */
  #number: number;
  #known: Contact | undefined;
  #search: Search | undefined;
  #upgrade: Upgrade | undefined;

  constructor(context: PeerContext, node: NodeID) {
    this.#context = context;
    this.node = node;
    this.#number = context.nextConnectionNumber();
  }

  get connection(): Connection | undefined {
    return this.#connection;
  }

  /** Why there is no path, or only one through relays. Empty if there is a direct one. */
  reasons(): string[] {
    if (this.#search) return [this.#search.reasons()];
    return this.#connection?.paths.isRelayed ? (this.#upgrade?.reasons() ?? []) : [];
  }

  onAddressesChanged(): void {
    this.#connection?.ping();
    this.#upgrade?.startOver();
  }

  links(): Link[] {
    return [...this.#waiting.keys(), ...(this.#connection?.multiplexer.links() ?? [])];
  }

  /** Carries `link` on the connection, and makes one if there is none. */
  open(link: Link, known: Contact | undefined): void {
    if (this.#connection) {
      this.#connection.multiplexer.open(link);
      return;
    }
    // A search that is waiting for the overlay need not wait any longer.
    if (known && !this.#known) this.#stopSearch();
    this.#known = known ?? this.#known;
    this.#wait(link);
    this.#review();
  }

  /** Takes a path whose handshake has shown this node id at its other end. */
  admit(path: Path, introduction: Introduction): void {
    const arrival: Arrival = { ...introduction };
    path.owner = this;
    this.#arrivals.set(path, arrival);
    this.#announce(path, arrival);
  }

  /** The overlay takes `contact` for this node now. A connection to another run ends, unless that run still answers. */
  async learn(contact: Contact): Promise<void> {
    const connection = this.#connection;
    if (!connection || connection.contact.run === contact.run) return;
    const joined = await (connection.paths.needsPath ? undefined : connection.probe());
    if (joined === undefined) connection.end({ error: replacedError(contact), retry: true, successor: contact });
  }

  /** Says goodbye and lets go of everything. Its links have ended already. */
  close(error: AribaError): void {
    for (const path of [...this.#arrivals.keys()]) path.end(endingOf(error), error);
    this.#connection?.close({ error });
    this.#stopSearch();
  }

  onMessage(path: Path, { attach, goodbye }: PathMessage): void {
    if (goodbye?.code === "DUPLICATE_NODE") this.#context.onDuplicate();
    if (goodbye) throw errorOf(goodbye, "NODE_UNREACHABLE");
    const arrival = this.#arrivals.get(path);
    if (!attach || !arrival) return;
    const { connection, remoteConnection, position } = attach;
    arrival.received = { own: count(connection), other: count(remoteConnection), position: count(position) };
    this.#match(path, arrival);
  }

  onClose(path: Path): void {
    this.#arrivals.delete(path);
    this.#review();
  }

  onNeedChanged(): void {
    this.#review();
  }

  onSwitch(path: Path): void {
    this.#upgrade?.onSwitch(path);
  }

  /** One that the other node dials is known by its address alone, until its Hello has come. */
  handshakeSince(): number | undefined {
    const last = this.#connection?.paths.last;
    return this.#context.handshakeWith(this.node, last?.isRelayed ? undefined : last?.route().remote.addr)?.since;
  }

  onLastChance(rttMs: number): void {
    if (this.handshakeSince() === undefined) this.#search?.dialProven(rttMs);
  }

  onUpgradeMessage(path: Path, message: PathMessage): void {
    this.#upgrade?.receive(path, message);
  }

  onEnd(connection: Connection, ending: Ending): void {
    const { error: cause, orderly = false, retry = false, successor } = ending;
    this.#context.onConnectionEnd(connection, ending);
    const tried = !retry && cause.code === "PEER_LOST" ? this.#search?.reasons() : undefined;
    const error = tried ? new AribaError(cause.code, `${cause.message} The last tries: ${tried}.`) : cause;
    this.#context.logger.debug({ remote: this.node, reason: error.message }, "a connection ended");
    this.#connection = undefined;
    this.#upgrade?.stop();
    this.#upgrade = undefined;
    this.#known = retry ? (successor ?? connection.contact) : undefined;
    this.#number = this.#context.nextConnectionNumber();
    this.#stopSearch();
    const ended: Link[] = [];
    for (const link of connection.multiplexer.links()) {
      const moves = (this.#moves.get(link) ?? 0) + 1;
      this.#moves.set(link, moves);
      if (retry && moves <= MAX_MOVES && link.detach()) this.#wait(link);
      else ended.push(link);
    }
    for (const link of ended) link.disconnect(error, orderly);
    this.#review();
  }

  #wait(link: Link): void {
    this.#waiting.set(link, this.#context.clock.now());
    link.waitFor(() => {
      this.#waiting.delete(link);
      this.#review();
    });
  }

  #announce(path: Path, arrival: Arrival): void {
    const connection = this.#connection;
    if (connection && connection.contact.run !== arrival.contact.run) {
      void this.#contest(path, arrival, connection);
      return;
    }
    this.#sendAttach(path, arrival, connection?.remoteNumber ?? 0);
    this.#match(path, arrival);
  }

  /** Another run claims this node id. It takes over if the present one is dead, or has the weaker claim. */
  async #contest(path: Path, arrival: Arrival, incumbent: Connection): Promise<void> {
    const { all, proven } = incumbent.paths;
    // A run whose sockets are gone, and at whose endpoint another one listens now, needs no probe.
    const isEvicted =
      all.length === 0 && proven && formatEndpoint(proven.endpoint) === formatEndpoint(path.route().remote);
    const joined = await (isEvicted && !path.isRelayed ? undefined : incumbent.probe());
    if (!path.isOpen) return;
    const duplicate = duplicateError(arrival.contact);
    const error = replacedError(arrival.contact);
    if (joined === undefined) {
      incumbent.end({ error, retry: true, successor: arrival.contact });
    } else if (
      newcomerWins({ run: arrival.contact.run, joined: arrival.joined }, { run: incumbent.contact.run, joined })
    ) {
      incumbent.close({ error, retry: true }, endingOf(duplicate));
    } else {
      path.end(endingOf(duplicate), duplicate);
      return;
    }
    // Its Attach may have come meanwhile.
    path.handle(() => this.#announce(path, arrival));
  }

  #sendAttach(path: Path, arrival: Arrival, other: number): void {
    arrival.sent = { own: this.#number, other };
    path.send({ attach: { connection: this.#number, remoteConnection: other, position: this.#connection?.received } });
  }

  /** Attaches a path once both ends mean the same connection. One end may have given it up, unknown to the other. */
  #match(path: Path, arrival: Arrival): void {
    const { sent, received, contact } = arrival;
    if (!sent || !received) return;
    const present = this.#connection;
    if (present && (present.contact.run !== contact.run || received.own < present.remoteNumber)) {
      path.close(STALE);
      return;
    }
    if (present && received.own > present.remoteNumber) {
      const text = `The ${describeNode(contact)} had given this node up as lost, so their links have ended.`;
      present.end({ error: new AribaError("PEER_LOST", text), retry: true });
    }
    if (sent.own !== this.#number) {
      // A second Attach is safe only if the first named an older connection, so that the other end ignored it.
      if (sent.other === 0 || sent.other === received.own) {
        path.close(STALE);
        return;
      }
      this.#sendAttach(path, arrival, received.own);
    }
    if (received.other !== 0 && received.other !== this.#number) return;
    this.#arrivals.delete(path);
    this.#connection ??= new Connection(this.#context, this, contact, received.own);
    this.#upgrade ??= new Upgrade(this.#context, this.#connection);
    this.#known = contact;
    this.#stopSearch();
    for (const link of this.#waiting.keys()) this.#connection.multiplexer.open(link);
    this.#waiting.clear();
    this.#connection.addPath(path, received.position);
  }

  /** Searches for a path exactly while one is needed. */
  #review(): void {
    const connection = this.#connection;
    if (connection ? connection.paths.needsPath : this.#waiting.size > 0) this.#search ??= this.#startSearch();
    else this.#stopSearch();
    if (!connection && this.#waiting.size === 0 && this.#arrivals.size === 0) this.#context.onUnused(this);
  }

  #startSearch(): Search {
    const last = this.#connection?.paths.last;
    return new Search(this.#context, {
      node: this.node,
      known: this.#known,
      relaysFirst: this.#connection?.paths.distrustsDirect ?? false,
      proven: this.#connection?.paths.proven,
      delayMs: last?.role === "acceptor" ? Math.min(ACCEPTOR_REDIAL_DELAY_MS, this.#context.timing.stallMs / 2) : 0,
      onDisplaced: () => this.#connection && this.#context.onDisplaced(this.#connection.contact),
      // With a connection, it is the connection that decides when to give up.
      onGiveUp: this.#connection ? undefined : (error, graceMs) => this.#giveUp(error, graceMs),
    });
  }

  #giveUp(error: AribaError, graceMs: number): void {
    const now = this.#context.clock.now();
    const due = [...this.#waiting].flatMap(([link, since]) => (now - since >= graceMs ? link : []));
    for (const link of due) this.#waiting.delete(link);
    if (this.#waiting.size === 0) {
      this.#known = undefined;
      this.#stopSearch();
    }
    for (const link of due) link.abort(error);
    this.#review();
  }

  #stopSearch(): void {
    this.#search?.stop();
    this.#search = undefined;
  }
}
