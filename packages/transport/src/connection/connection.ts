// What carries the links between this node and one run of another, and outlives any one path.
//
//   down   links -> multiplexer -> wake -> flush -> replay log -> the current path
//   up     any path -> onCounted: repeats are dropped -> multiplexer -> links
//   end    a Goodbye, silence or a broken protocol -> finish -> the peer deals with the links

import {
  Alarm,
  AribaError,
  type Cancellable,
  oncePerTurn,
  patiently,
  readUint64,
  toAribaError,
  violation,
} from "@ariba/core";
import { type Contact, describeNode } from "../identity/record.ts";
import type { Carrier, Link, Route } from "../link/link.ts";
import { Multiplexer } from "../link/multiplexer.ts";
import type { LocalNode } from "../local-node.ts";
import type { RemoteEnd } from "../path/handshake.ts";
import type { Path, PathOwner } from "../path/path.ts";
import { LINK_CONTROL_CHANNEL, PROBE_MS, REPORT_DELAY_MS } from "../protocol.ts";
import { type Ack, closeReasonOf, errorOf, type PathMessage } from "../wire/control.ts";
import { PathSet, Watchdog, type Watched } from "./path-set.ts";
import { ReplayLog } from "./replay-log.ts";
import { Upgrade } from "./upgrade.ts";

/** Why a connection ended. */
export interface Ending {
  readonly error: AribaError;
  /**
   * - `left`: the other node has said goodbye, so a link with nothing unconfirmed has not failed.
   * - `retry`: the node is still there, so links that are not up yet can try a new connection.
   * - `failed`: all links fail.
   */
  readonly kind: "left" | "retry" | "failed";
  /** The run that a retry should go to, if it is another. */
  readonly successor?: Contact;
}

export interface ConnectionOwner extends Pick<Watched, "handshakeSince" | "onLastChance"> {
  /** Whether the connection needs a new path has changed. */
  onNeedChanged(): void;
  /** Its links are still on it, for the owner to end or to move. */
  onEnd(connection: Connection, ending: Ending): void;
}

/** Larger writes save system calls, but keep the receiver waiting while TLS works through them. */
const WRITE_BYTES = 256 * 1024;
/** A connection that sent something new in its last turn, but less than this, is taken to carry a dialogue. */
const DIALOGUE_BYTES = 1024;

export class Connection implements Carrier, PathOwner {
  readonly contact: Contact;
  /** The newest protocol version that the other end speaks. It is sent nothing that needs a newer one. */
  readonly remoteVersion: number;
  /** The other end's number for this connection. */
  readonly remoteNumber: number;
  readonly multiplexer: Multiplexer;
  readonly paths: PathSet;
  readonly upgrade: Upgrade;
  /** Up to which position the other end's bytes have arrived. */
  received = 0;
  readonly #local: LocalNode;
  readonly #owner: ConnectionOwner;
  readonly #log = new ReplayLog();
  readonly #watchdog: Watchdog;
  readonly #report: Alarm;
  readonly #probes = new Set<(joined: boolean | undefined) => void>();
  readonly #flushAtEndOfTurn: () => boolean;
  #sentAtWake = 0;
  #isDialogue = false;
  #ended = false;

  constructor(local: LocalNode, owner: ConnectionOwner, { contact, version }: RemoteEnd, remoteNumber: number) {
    const leads = local.host.identity.run < contact.run;
    this.#local = local;
    this.#owner = owner;
    this.contact = contact;
    this.remoteVersion = version;
    this.remoteNumber = remoteNumber;
    this.multiplexer = new Multiplexer(this, local.linkAcceptor, leads ? 0 : 1);
    this.paths = new PathSet(local.clock, leads, {
      onSwitch: (path) => {
        this.#log.rewind();
        this.upgrade.onSwitch(path);
      },
      onDirectLost: () => {
        for (const link of this.multiplexer.links()) link.directLost();
      },
      onRouteChanged: () => {
        for (const link of this.multiplexer.links()) link.routeChanged();
      },
      onNeedChanged: () => owner.onNeedChanged(),
    });
    this.#report = new Alarm(local.clock, () => {
      this.multiplexer.report();
      for (const path of this.paths.all) path.acknowledge();
      this.#flush();
    });
    this.#watchdog = new Watchdog(local.clock, local.timing, this.paths, {
      isIdle: () => this.multiplexer.isIdle && this.#log.unacknowledgedBytes === 0,
      wake: () => this.wake(),
      onIdle: () => this.close({ error: this.#lost("closed the idle connection"), kind: "retry" }, {}),
      handshakeSince: () => owner.handshakeSince(),
      onLastChance: (rttMs) => owner.onLastChance(rttMs),
      onSilent: () => this.end({ error: this.#silentError(), kind: "failed" }),
    });
    this.#flushAtEndOfTurn = oncePerTurn(local.clock, () => this.#endTurn());
    this.upgrade = new Upgrade(local, this);
  }

  /** The same for this end's bytes, as far as they have left. */
  get sent(): number {
    return this.#log.sentBytes;
  }

  route(): Route | undefined {
    return this.paths.route();
  }

  /** Takes a path over. `position` is how far the other end had received when it asked for that. */
  addPath(path: Path, position: number): void {
    path.owner = this;
    path.attached.resolve();
    path.ping();
    // A new path starts with a replay, which is better written in one batch.
    this.#isDialogue = false;
    this.paths.add(path);
    this.#noteRoundTrip(this.#log.acknowledge(position));
    this.#watchdog.watch();
    this.wake();
  }

  wake(): void {
    if (!this.#flushAtEndOfTurn()) return;
    this.#sentAtWake = this.sent;
    // In a dialogue nothing more is coming this turn, and waiting for its end would add to every round trip.
    if (this.#isDialogue) queueMicrotask(() => this.#flush());
  }

  onWritable(): void {
    this.wake();
  }

  #endTurn(): void {
    const sentBefore = this.#sentAtWake;
    this.#flush();
    this.#isDialogue = this.sent > sentBefore && this.sent - sentBefore < DIALOGUE_BYTES;
  }

  #flush(): void {
    if (this.#ended) return;
    const { joined } = this.#local.claim;
    const now = this.#local.clock.now();
    for (const path of this.paths.all) {
      let more = true;
      while (more && path.isWritable) {
        more = path === this.paths.current && this.#fill(path, WRITE_BYTES, false);
        if (path === this.paths.current) this.#sendDatagrams(now);
        path.flush(this.received, joined, now);
      }
    }
    // Whatever the stream was too full for still goes as packets, or is dropped.
    this.#sendDatagrams(now);
    this.#watchdog.watch();
  }

  /** Batches frames on `path`, and says whether it stopped only because the batch is full. */
  #fill(path: Path, maxBytes: number, pastFlightLimit: boolean): boolean {
    const now = this.#local.clock.now();
    const position = this.#log.takeJump();
    if (position !== undefined) path.addMessage({ resume: { position, fallback: this.paths.takeFallback() } });
    while (pastFlightLimit || path.liveness.hasRoom) {
      if (path.batchedBytes >= maxBytes) return true;
      const frame = this.#log.next(this.multiplexer, path.liveness.chunkBytes);
      if (!frame) break;
      path.addCounted(frame, now);
    }
    return false;
  }

  #sendDatagrams(now: number): void {
    const { multiplexer } = this;
    const path = this.paths.current;
    for (let frame = multiplexer.pullDatagram(); frame; frame = multiplexer.pullDatagram())
      path?.addDatagram(frame, now);
  }

  onCounted(position: number, channel: number, chunk: Uint8Array, start: number, end: number): void {
    const repeated = this.received - position;
    if (repeated < 0) throw violation("data with a gap before it");
    if (!this.#report.isSet) this.#report.set(REPORT_DELAY_MS);
    if (repeated >= end - start) return;
    if (repeated > 0 && channel === LINK_CONTROL_CHANNEL) throw violation("other frames than it had sent before");
    this.received += end - start - repeated;
    try {
      this.multiplexer.receive(channel, chunk, start + repeated, end);
    } catch (error) {
      // A new path would not help: these bytes are counted, so the links cannot be trusted any more.
      this.close({ error: toAribaError(error, "PROTOCOL_ERROR"), kind: "failed" });
    }
  }

  onDatagram(bytes: Uint8Array): void {
    if (!this.#report.isSet) this.#report.set(REPORT_DELAY_MS);
    this.multiplexer.receiveDatagram(bytes);
  }

  onMessage(path: Path, message: PathMessage): void {
    const { ack, ping, resume, goodbye, hello, attach } = message;
    if (hello || attach) throw violation("a second handshake");
    if (ack) this.#receiveAck(path, ack as Ack);
    else if (ping) this.wake();
    else if (goodbye) this.#receiveGoodbye(goodbye);
    else if (resume?.fallback) this.paths.follow(path);
    else this.upgrade.receive(path, message);
  }

  #receiveAck(path: Path, ack: Ack): void {
    const advanced = this.#log.acknowledge(readUint64(ack.position));
    if (!path.liveness.acknowledged(readUint64(ack.pings), readUint64(ack.pathBytes), this.#local.clock.now())) return;
    this.#noteRoundTrip(advanced);
    for (const settle of this.#probes) settle(!ack.joining);
    this.paths.review();
    this.wake();
  }

  /** Paths that come up and answer Pings, but never get the data across, do not keep a connection alive. */
  #noteRoundTrip(advanced: boolean): void {
    if (advanced || this.#log.unacknowledgedBytes === 0) this.#watchdog.feed();
  }

  /** Asks whether the other run is alive. Resolves with whether it has joined, or undefined if it does not answer. */
  probe(): Promise<boolean | undefined> {
    const limitMs = Math.max(PROBE_MS, 2 * (this.paths.last?.liveness.lineRttMs ?? 0));
    return new Promise((resolve) => {
      const limit: Cancellable = patiently(this.#local.clock, limitMs, () => settle(undefined));
      const settle = (joined: boolean | undefined): void => {
        limit.cancel();
        this.#probes.delete(settle);
        resolve(joined);
      };
      this.#probes.add(settle);
      this.#pingAll();
    });
  }

  /** A path may have broken with the old addresses, and a better one may be possible with the new. */
  onAddressesChanged(): void {
    this.#pingAll();
    this.upgrade.startOver();
  }

  #pingAll(): void {
    for (const path of this.paths.all) path.ping();
    this.wake();
  }

  onClose(path: Path, error: AribaError): void {
    if (this.#ended) return;
    this.#local.host.logger.debug({ remote: this.contact.node, reason: error.message }, "a path closed");
    this.paths.remove(path, error);
    this.wake();
  }

  #receiveGoodbye(goodbye: NonNullable<PathMessage["goodbye"]>): void {
    if (goodbye.code === "DUPLICATE_NODE") this.#local.host.onDuplicate();
    if (!goodbye.code) this.end({ error: this.#lost("closed the idle connection"), kind: "retry" });
    else this.end({ error: errorOf(goodbye, "PEER_LOST"), kind: goodbye.code === "LINK_CLOSED" ? "left" : "failed" });
  }

  /** Ends the connection at both ends. What the links have to say goes out first. */
  close(ending: Ending, goodbye: PathMessage["goodbye"] = closeReasonOf(ending.error)): void {
    if (this.#ended) return;
    const { current } = this.paths;
    if (current) this.#fill(current, Infinity, true);
    // Only the current path says goodbye: on another one it could overtake those last frames.
    this.#finish(ending, (path) => (path === current ? path.end(goodbye, ending.error) : path.close(ending.error)));
  }

  /** Ends the connection at this end, without a word. */
  end(ending: Ending): void {
    if (!this.#ended) this.#finish(ending, (path) => path.close(ending.error));
  }

  #finish(ending: Ending, closePath: (path: Path) => void): void {
    this.#ended = true;
    this.#watchdog.stop();
    this.#report.cancel();
    for (const path of this.paths.clear()) closePath(path);
    for (const settle of this.#probes) settle(undefined);
    this.upgrade.stop();
    this.#owner.onEnd(this, ending);
  }

  #silentError(): AribaError {
    const last = this.paths.lastError ? ` (its last path: ${this.paths.lastError.message})` : "";
    return this.#lost(`did not answer within failure_timeout_ms${last}. It has stopped, or the network is down`);
  }

  #lost(what: string): AribaError {
    return new AribaError("PEER_LOST", `The ${describeNode(this.contact)} ${what}.`);
  }
}

/** So that a node that talks to itself without end still reads its sockets. */
const FRAMES_PER_TURN = 64;

/** Carries the links from a node to itself: two multiplexers, back to back. */
export class Loopback implements Carrier {
  readonly #local: LocalNode;
  readonly #opener: Multiplexer;
  readonly #acceptor: Multiplexer;
  readonly wake: () => void;

  constructor(local: LocalNode) {
    this.#local = local;
    this.#opener = new Multiplexer(this, local.linkAcceptor, 0);
    this.#acceptor = new Multiplexer(this, local.linkAcceptor, 1);
    this.wake = oncePerTurn(local.clock, () => {
      this.#carry(this.#opener, this.#acceptor);
      this.#carry(this.#acceptor, this.#opener);
    });
  }

  get contact(): Contact {
    return this.#local.host.identity.contact;
  }

  route(): undefined {
    return undefined;
  }

  open(link: Link): void {
    this.#opener.open(link);
  }

  links(): Link[] {
    return [...this.#opener.links(), ...this.#acceptor.links()];
  }

  #carry(from: Multiplexer, to: Multiplexer): void {
    for (let left = FRAMES_PER_TURN; left > 0; left--) {
      const frame = from.pull();
      if (!frame) break;
      // A copy, since the sender writes over what was consumed, and a message stays valid for as long as it is held.
      to.receive(frame.channel, new Uint8Array(frame.bytes), 0, frame.bytes.length);
      this.wake();
    }
    for (let left = FRAMES_PER_TURN; left > 0; left--) {
      const frame = from.pullDatagram();
      if (!frame) break;
      to.receiveDatagram(frame.bytes);
      this.wake();
    }
    to.report();
  }
}
