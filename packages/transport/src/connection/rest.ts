// When a connection may go without the close watch of its `Watchdog`, and for how long.
//
//   each end says its wish -> all links may rest and nothing is owed -> one end pings once in each interval

import type { Multiplexer } from "../link/multiplexer.ts";
import type { LocalNode } from "../local-node.ts";
import type { Path } from "../path/path.ts";
import { REST_VERSION } from "../protocol.ts";
import type { ConnectionView, PathSet } from "./path-set.ts";

/** The most that a home grants a leaf, unless it has a `keep_alive_ms` of its own. */
const HOME_KEEP_ALIVE_MS = 10 * 60_000;
/** A relay watches both ends of its circuit, so Pings through it only have to catch a fault of the relay's own. */
const RELAYED_KEEP_ALIVE_MS = 120_000;
/** A relay may take 3.5 s to notice that an end is silent. A node with a shorter timeout than this cannot wait for that. */
const MIN_RELAYED_TIMEOUT_MS = 6000;
/** Pings leave only at this many moments in an interval, so that a home wakes once for many leaves. */
const SLOTS = 100;

interface RestingConnection extends Pick<ConnectionView, "contact" | "paths" | "remoteVersion"> {
  readonly multiplexer: Multiplexer;
}

/** Each end decides for itself whether it is at rest. One that is not goes on pinging, and the other answers as ever. */
export class Rest {
  /** The longest interval that this end accepts. 0 if it wants the close watch, or the other end knows nothing else. */
  readonly wishMs: number;
  readonly #local: LocalNode;
  readonly #connection: RestingConnection;
  /** Whether this end sends the Pings: the home, or between equals the end that leads. */
  readonly #pings: boolean;
  #agreedMs = 0;

  constructor(local: LocalNode, connection: RestingConnection) {
    const { contact, paths, remoteVersion } = connection;
    const wishMs = local.settings.keepAliveMs ?? (contact.isLeaf ? HOME_KEEP_ALIVE_MS : 0);
    this.wishMs = remoteVersion >= REST_VERSION ? wishMs : 0;
    this.#local = local;
    this.#connection = connection;
    this.#pings = contact.isLeaf === local.host.identity.contact.isLeaf ? paths.leads : contact.isLeaf;
  }

  /** Takes the other end's wish. The shorter of the two holds. */
  agree(wishMs: number): void {
    this.#agreedMs = Math.min(this.wishMs, wishMs);
  }

  /** Whether there is an interval for the present path, and every link is content with it. */
  get isAllowed(): boolean {
    return this.#intervalMs(this.#connection.paths) > 0;
  }

  /** When this end has to send its next Ping, if the connection is at rest. Otherwise -Infinity. */
  get endsAt(): number {
    const { paths } = this.#connection;
    const path = paths.current;
    const intervalMs = path?.isSettled && paths.all.length === 1 ? this.#intervalMs(paths) : 0;
    if (!path || intervalMs === 0) return -Infinity;
    const { lastPingAt, pingHeardAt, timing } = path.liveness;
    // The end that only answers pings too once the other's Ping is overdue, and so finds out whether that end is gone.
    if (!this.#pings) return Math.max(lastPingAt, pingHeardAt) + intervalMs + timing.keepAliveMs;
    const slotMs = Math.ceil(intervalMs / SLOTS);
    return Math.floor((lastPingAt + intervalMs) / slotMs) * slotMs;
  }

  #intervalMs({ current: path }: PathSet): number {
    if (!path || (this.#agreedMs === 0 && !path.isRelayed) || !this.#connection.multiplexer.mayRest) return 0;
    if (path.isRelayed) return this.#isWatchedByRelay(path) ? RELAYED_KEEP_ALIVE_MS : 0;
    return this.#agreedMs > path.liveness.timing.keepAliveMs ? this.#agreedMs : 0;
  }

  /** With several relays, a hop between two of them could fall silent with neither end being told. */
  #isWatchedByRelay({ relays: [relay, second] }: Path): boolean {
    if (!relay || second || this.#local.timing.timeoutMs < MIN_RELAYED_TIMEOUT_MS) return false;
    const relayVersion = this.#local.connectionTo(relay)?.remoteVersion ?? 0;
    return Math.min(relayVersion, this.#connection.remoteVersion) >= REST_VERSION;
  }
}
