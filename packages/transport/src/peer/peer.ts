// One other node id, from the first link that is opened to it until its connection ends.
//
//   open: the link waits -> PathSearch -> admit: a path arrives -> contest, if it is from another run
//   -> Attach exchange -> Connection -> onEnd: the links fail, or wait for the next connection

import { AribaError, formatEndpoint, isBuiltInService, type NodeID, originOf, readUint64 } from "@ariba/core";
import { Connection, type ConnectionOwner, type Ending } from "../connection/connection.ts";
import { type Contact, describeNode } from "../identity/record.ts";
import { duplicateError, newcomerWins, replacedError } from "../identity/rivalry.ts";
import type { Link } from "../link/link.ts";
import type { LocalNode, RouteNeed } from "../local-node.ts";
import type { RemoteEnd } from "../path/handshake.ts";
import type { Path, PathOwner } from "../path/path.ts";
import { closeReasonOf, errorOf, type PathMessage } from "../wire/control.ts";
import { type Partings, PathSearch, type SearchOwner } from "./path-search.ts";

/** What one end calls a connection, and what it knows the other end to call it, or 0. An Attach carries both. */
interface ConnectionNumbers {
  readonly own: number;
  readonly other: number;
}

/** A path whose other end is known, with the Attach that has gone each way so far. */
interface Arrival extends RemoteEnd {
  sent?: ConnectionNumbers;
  received?: ConnectionNumbers & { readonly position: number };
}

/** Where the Attach exchange on a path stands. It is needed since either end may give a connection up, unknown to the other. */
type AttachState =
  /** The path is for a connection that has ended, and is closed. */
  | "stale"
  /** The other end has given the present connection up, so this end does too. */
  | "abandoned"
  /** This end's Attach named a connection that has ended since, so it sends another. */
  | "outdated"
  /** The other end's Attach named an earlier connection of this end's, so it will send another. */
  | "waiting"
  /** Both ends mean the same connection, which takes the path. */
  | "agreed";

/** `present` has this end's numbers as they are now, with no `other` while there is no connection. */
export function attachState(
  present: { own: number; other: number | undefined },
  sent: ConnectionNumbers,
  received: ConnectionNumbers,
): AttachState {
  if (present.other !== undefined && received.own < present.other) return "stale";
  if (present.other !== undefined && received.own > present.other) return "abandoned";
  // A second Attach is safe only if the first named an older connection, so that the other end ignored it.
  if (sent.own !== present.own) return sent.other === 0 || sent.other === received.own ? "stale" : "outdated";
  return received.other === 0 || received.other === present.own ? "agreed" : "waiting";
}

/** How often a link that is not up moves on to a new connection. */
const MAX_MOVES = 3;
const STALE = new AribaError("PEER_LOST", "the path was for a connection that has ended");

export class Peer implements SearchOwner, PathOwner, ConnectionOwner {
  readonly node: NodeID;
  connection: Connection | undefined;
  readonly #local: LocalNode;
  readonly #partings: Partings;
  readonly #onUnused: () => void;
  /** The links that wait for a connection, and since when. */
  readonly #waiting = new Map<Link, number>();
  readonly #moves = new WeakMap<Link, number>();
  readonly #arrivals = new Map<Path, Arrival>();
  /** This end's number for the present connection, or else for the next. */
  #number: number;
  /** The record with which the next search starts. */
  #known: Contact | undefined;
  #search: PathSearch | undefined;

  /** Calls `onUnused` when it has no connection, no waiting link and no arriving path. */
  constructor(local: LocalNode, partings: Partings, node: NodeID, onUnused: () => void) {
    this.node = node;
    this.#local = local;
    this.#partings = partings;
    this.#onUnused = onUnused;
    this.#number = local.nextSerial();
  }

  links(): Link[] {
    return [...this.#waiting.keys(), ...(this.connection?.multiplexer.links() ?? [])];
  }

  /** Why there is no path, or only one through relays. Empty if there is a direct one. */
  reasons(): string[] {
    if (this.#search) return [this.#search.reasons()];
    return this.connection?.paths.isRelayed ? this.connection.upgrade.reasons() : [];
  }

  /** Carries `link` on the connection, and makes one if there is none. */
  open(link: Link, known: Contact | undefined): void {
    if (this.connection) {
      this.connection.multiplexer.open(link);
      return;
    }
    // A search that is waiting for the overlay need not wait any longer.
    if (known && !this.#known) this.#stopSearch();
    this.#known = known ?? this.#known;
    this.#wait(link);
    this.#review();
  }

  #wait(link: Link): void {
    this.#waiting.set(link, this.#local.clock.now());
    link.onGone = () => {
      this.#waiting.delete(link);
      this.#review();
    };
  }

  /** Searches for a path exactly while one is needed. */
  #review(): void {
    const connection = this.connection;
    const needsPath = connection ? connection.paths.needsPath : this.#waiting.size > 0;
    if (needsPath) this.#search ??= new PathSearch(this.#local, this.#partings, this, this.#known);
    else this.#stopSearch();
    if (!connection && this.#waiting.size === 0 && this.#arrivals.size === 0) this.#onUnused();
  }

  #stopSearch(): void {
    this.#search?.stop();
    this.#search = undefined;
  }

  routeNeed(): RouteNeed {
    if (this.links().some(({ service }) => !isBuiltInService(service))) return "application";
    return this.connection?.paths.last?.isRelayed === false ? "repair" : "upkeep";
  }

  onUnreachable(error: AribaError, graceMs: number): void {
    const now = this.#local.clock.now();
    const due = [...this.#waiting].flatMap(([link, since]) => (now - since >= graceMs ? link : []));
    for (const link of due) this.#waiting.delete(link);
    if (this.#waiting.size === 0) {
      this.#known = undefined;
      this.#stopSearch();
    }
    for (const link of due) link.abort(error);
    this.#review();
  }

  /** Takes a path whose handshake has shown this node id at its other end. */
  admit(path: Path, remoteEnd: RemoteEnd): void {
    const arrival: Arrival = { ...remoteEnd };
    path.owner = this;
    this.#arrivals.set(path, arrival);
    this.#announce(path, arrival);
  }

  /** Starts the Attach exchange, unless another run has this node id's connection. */
  #announce(path: Path, arrival: Arrival): void {
    const connection = this.connection;
    if (connection && connection.contact.run !== arrival.contact.run) {
      void this.#contest(path, arrival, connection);
      return;
    }
    this.#sendAttach(path, arrival, connection?.remoteNumber ?? 0);
    this.#advanceAttach(path, arrival);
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
      incumbent.end({ error, kind: "retry", successor: arrival.contact });
    } else if (
      newcomerWins({ run: arrival.contact.run, joined: arrival.joined }, { run: incumbent.contact.run, joined })
    ) {
      incumbent.close({ error, kind: "retry" }, closeReasonOf(duplicate));
    } else {
      path.end(closeReasonOf(duplicate), duplicate);
      return;
    }
    // Its Attach may have come during the probe. If that is bad, `handle` closes the path.
    path.handle(() => this.#announce(path, arrival));
  }

  #sendAttach(path: Path, arrival: Arrival, other: number): void {
    arrival.sent = { own: this.#number, other };
    path.send({ attach: { connection: this.#number, remoteConnection: other, position: this.connection?.received } });
  }

  onMessage(path: Path, { attach, goodbye }: PathMessage): void {
    if (goodbye?.code === "DUPLICATE_NODE") this.#local.host.onDuplicate();
    if (goodbye) throw errorOf(goodbye, "NODE_UNREACHABLE");
    const arrival = this.#arrivals.get(path);
    if (!attach || !arrival) return;
    const { connection, remoteConnection, position } = attach;
    arrival.received = {
      own: readUint64(connection),
      other: readUint64(remoteConnection),
      position: readUint64(position),
    };
    this.#advanceAttach(path, arrival);
  }

  /** Acts on the `AttachState`, once an Attach has gone each way. */
  #advanceAttach(path: Path, arrival: Arrival): void {
    const { received, contact } = arrival;
    if (!arrival.sent || !received) return;
    const state = (): AttachState => {
      const connection = this.connection;
      if (connection && connection.contact.run !== contact.run) return "stale";
      const present = { own: this.#number, other: connection?.remoteNumber };
      return attachState(present, arrival.sent as ConnectionNumbers, received);
    };
    // Each of the first two steps leads to a later state.
    if (state() === "abandoned") {
      const text = `The ${describeNode(contact)} had given this node up as lost, so their links have ended.`;
      this.connection?.end({ error: new AribaError("PEER_LOST", text), kind: "retry" });
    }
    if (state() === "outdated") this.#sendAttach(path, arrival, received.own);
    if (state() === "stale") path.close(STALE);
    else if (state() === "agreed") this.#attach(path, arrival, received.own, received.position);
  }

  #attach(path: Path, arrival: Arrival, remoteNumber: number, position: number): void {
    this.#arrivals.delete(path);
    this.connection ??= new Connection(this.#local, this, arrival, remoteNumber);
    this.#known = arrival.contact;
    this.#stopSearch();
    for (const link of this.#waiting.keys()) this.connection.multiplexer.open(link);
    this.#waiting.clear();
    this.connection.addPath(path, position);
  }

  /** A path has closed before it was attached. */
  onClose(path: Path): void {
    this.#arrivals.delete(path);
    this.#review();
  }

  onNeedChanged(): void {
    this.#review();
  }

  /** A handshake that the other node has dialled is known by its address alone, until its Hello has come. */
  handshakeSince(): number | undefined {
    const last = this.connection?.paths.last;
    const origin = last && !last.isRelayed ? originOf(last.route().remote) : undefined;
    return this.#local.pipes.handshakeWith(this.node, origin)?.since;
  }

  onLastChance(rttMs: number): void {
    if (this.handshakeSince() === undefined) this.#search?.dialProven(rttMs);
  }

  /** The overlay takes `contact` for this node now. A connection to another run ends, unless that run still answers. */
  async learn(contact: Contact): Promise<void> {
    const connection = this.connection;
    if (!connection || connection.contact.run === contact.run) return;
    const joined = await (connection.paths.needsPath ? undefined : connection.probe());
    if (joined === undefined) connection.end({ error: replacedError(contact), kind: "retry", successor: contact });
  }

  onEnd(connection: Connection, ending: Ending): void {
    const { error: cause, kind, successor } = ending;
    this.#partings.onConnectionEnd(connection, ending);
    const tried = kind !== "retry" && cause.code === "PEER_LOST" ? this.#search?.reasons() : undefined;
    const error = tried ? new AribaError(cause.code, `${cause.message} The last tries: ${tried}.`) : cause;
    this.#local.host.logger.debug({ remote: this.node, reason: error.message }, "a connection ended");
    this.connection = undefined;
    this.#known = kind === "retry" ? (successor ?? connection.contact) : undefined;
    this.#number = this.#local.nextSerial();
    this.#stopSearch();
    const ended: Link[] = [];
    for (const link of connection.multiplexer.links()) {
      const moves = (this.#moves.get(link) ?? 0) + 1;
      this.#moves.set(link, moves);
      if (kind === "retry" && moves <= MAX_MOVES && link.detach()) this.#wait(link);
      else ended.push(link);
    }
    for (const link of ended) link.disconnect(error, kind === "left");
    this.#review();
  }

  /** Says goodbye and lets go of everything. Its links have ended already. */
  close(error: AribaError): void {
    for (const path of [...this.#arrivals.keys()]) path.end(closeReasonOf(error), error);
    this.connection?.close({ error, kind: "failed" });
    this.#stopSearch();
  }
}
