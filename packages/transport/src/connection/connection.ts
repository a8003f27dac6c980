import {
  Alarm,
  AribaError,
  type Cancellable,
  type Clock,
  type Logger,
  patiently,
  type RunID,
  toAribaError,
} from "@ariba/core";
import { type Contact, describeNode } from "../identity/record.ts";
import type { Claim } from "../identity/rivalry.ts";
import type { Carrier, Route } from "../link/channel.ts";
import { type LinkDesk, Multiplexer } from "../link/multiplexer.ts";
import type { Path, PathOwner } from "../path/path.ts";
import { LINK_CONTROL_CHANNEL, PROBE_MS, REPORT_DELAY_MS, type Timing } from "../protocol.ts";
import { type Ack, count, endingOf, errorOf, type PathMessage, violation } from "../wire/control.ts";
import { PathSet } from "./path-set.ts";
import { ReplayLog } from "./replay-log.ts";
import { Watchdog, type Watched } from "./watchdog.ts";

export interface ConnectionContext {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly timing: Timing;
  readonly desk: LinkDesk;
  readonly run: RunID;
  readonly claim: Claim;
  /** Another node has decided that a rival run keeps this node's id. */
  onDuplicate(): void;
}

/** Why a connection ended. */
export interface Ending {
  readonly error: AribaError;
  /** Both ends know where they stand, so a link with nothing unconfirmed has not failed. */
  readonly orderly?: boolean;
  /** The node is still there, so links that are not up yet can try a new connection. */
  readonly retry?: boolean;
  /** The run that they should try, if it is another. */
  readonly successor?: Contact;
}

export interface ConnectionOwner extends Pick<Watched, "handshakeSince" | "onLastChance"> {
  /** Whether the connection needs a new path has changed. */
  onNeedChanged(): void;
  onSwitch(path: Path): void;
  /** A message about making a better path. */
  onUpgradeMessage(path: Path, message: PathMessage): void;
  /** Its links are still on it, for the owner to end or to move. */
  onEnd(connection: Connection, ending: Ending): void;
}

/** Larger writes save system calls, but keep the receiver waiting while TLS works through them. */
const WRITE_BYTES = 256 * 1024;
/** A connection that sent something new in its last turn, but less than this, is taken to carry a dialogue. */
const DIALOGUE_BYTES = 1024;

/**
 * Everything between this node and one run of another. Down: links -> multiplexer -> replay log -> best path.
 * Up: any path -> repeats dropped -> multiplexer -> links.
 */
export class Connection implements Carrier, PathOwner {
  readonly contact: Contact;
  /** The other end's number for this connection. */
  readonly remoteNumber: number;
  readonly multiplexer: Multiplexer;
  readonly paths: PathSet;
  readonly #context: ConnectionContext;
  readonly #owner: ConnectionOwner;
  readonly #log = new ReplayLog();
  readonly #watchdog: Watchdog;
  readonly #report: Alarm;
  readonly #probes = new Set<(joined: boolean | undefined) => void>();
  #received = 0;
  #flushDue = false;
  #isDialogue = false;
  #ended = false;

  constructor(context: ConnectionContext, owner: ConnectionOwner, contact: Contact, remoteNumber: number) {
    const leads = context.run < contact.run;
    this.#context = context;
    this.#owner = owner;
    this.contact = contact;
    this.remoteNumber = remoteNumber;
    this.multiplexer = new Multiplexer(this, context.desk, leads ? 0 : 1);
    this.paths = new PathSet(context.clock, leads, {
      onSwitch: (path) => {
        this.#log.rewind();
        owner.onSwitch(path);
      },
      onDirectLost: () => {
        for (const link of this.multiplexer.links()) link.directLost();
      },
      onRouteChanged: () => {
        for (const link of this.multiplexer.links()) link.routeChanged();
      },
      onNeedChanged: () => owner.onNeedChanged(),
    });
    this.#report = new Alarm(context.clock, () => {
      this.multiplexer.report();
      for (const path of this.paths.all) path.acknowledge();
      this.#flush();
    });
    this.#watchdog = new Watchdog(context.clock, context.timing, this.paths, {
      isIdle: () => this.multiplexer.isIdle && this.#log.unacknowledgedBytes === 0,
      wake: () => this.wake(),
      onIdle: () => this.close({ error: this.#lost("closed the idle connection"), retry: true }, {}),
      handshakeSince: () => owner.handshakeSince(),
      onLastChance: (rttMs) => owner.onLastChance(rttMs),
      onSilent: () => this.end({ error: this.#silentError() }),
    });
  }

  /** Up to which position the other end's bytes have arrived. */
  get received(): number {
    return this.#received;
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
    // What a new path carries first is a replay, whatever came before.
    this.#isDialogue = false;
    this.paths.add(path);
    this.#noteRoundTrip(this.#log.acknowledge(position));
    this.#watchdog.watch();
    this.wake();
  }

  /** Asks whether the other run is alive. Resolves with whether it has joined, or undefined if it does not answer. */
  probe(): Promise<boolean | undefined> {
    const limitMs = Math.max(PROBE_MS, 2 * (this.paths.last?.liveness.lineRttMs ?? 0));
    return new Promise((resolve) => {
      const limit: Cancellable = patiently(this.#context.clock, limitMs, () => settle(undefined));
      const settle = (joined: boolean | undefined): void => {
        limit.cancel();
        this.#probes.delete(settle);
        resolve(joined);
      };
      this.#probes.add(settle);
      this.ping();
    });
  }

  /** Tests every path now, so that one that has broken is noticed sooner. */
  ping(): void {
    for (const path of this.paths.all) path.ping();
    this.wake();
  }

  /** Ends the connection at both ends. What the links have to say goes out first. */
  close(ending: Ending, goodbye: PathMessage["goodbye"] = endingOf(ending.error)): void {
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

  wake(): void {
    if (this.#flushDue) return;
    this.#flushDue = true;
    const sentBefore = this.sent;
    // In a dialogue nothing more is coming this turn, and waiting for its end would add to every round trip.
    if (this.#isDialogue) queueMicrotask(() => this.#flush());
    this.#context.clock.defer(() => {
      this.#flushDue = false;
      this.#flush();
      this.#isDialogue = this.sent > sentBefore && this.sent - sentBefore < DIALOGUE_BYTES;
    });
  }

  onWritable(): void {
    this.wake();
  }

  onCounted(position: number, channel: number, chunk: Uint8Array, start: number, end: number): void {
    const repeated = this.#received - position;
    if (repeated < 0) throw violation("data with a gap before it");
    if (!this.#report.isSet) this.#report.set(REPORT_DELAY_MS);
    if (repeated >= end - start) return;
    if (repeated > 0 && channel === LINK_CONTROL_CHANNEL) throw violation("other frames than it had sent before");
    this.#received += end - start - repeated;
    try {
      this.multiplexer.receive(channel, chunk, start + repeated, end);
    } catch (error) {
      // A new path would not help: these bytes are counted, so the links cannot be trusted any more.
      this.close({ error: toAribaError(error, "PROTOCOL_ERROR") });
    }
  }

  onDatagram(bytes: Uint8Array): void {
    if (!this.#report.isSet) this.#report.set(REPORT_DELAY_MS);
    this.multiplexer.datagrams.receive(bytes);
  }

  onMessage(path: Path, message: PathMessage): void {
    const { ack, ping, resume, goodbye, hello, attach } = message;
    if (hello || attach) throw violation("a second handshake");
    if (ack) this.#receiveAck(path, ack as Ack);
    else if (ping) this.wake();
    else if (goodbye) this.#receiveGoodbye(goodbye);
    else if (resume?.fallback) this.paths.follow(path);
    else this.#owner.onUpgradeMessage(path, message);
  }

  onClose(path: Path, error: AribaError): void {
    if (this.#ended) return;
    this.#context.logger.debug({ remote: this.contact.node, reason: error.message }, "a path closed");
    this.paths.remove(path, error);
    this.wake();
  }

  #flush(): void {
    if (this.#ended) return;
    const { joined } = this.#context.claim;
    const now = this.#context.clock.now();
    for (const path of this.paths.all) {
      let more = true;
      while (more && path.isWritable) {
        more = path === this.paths.current && this.#fill(path, WRITE_BYTES, false);
        if (path === this.paths.current) this.#sendDatagrams(now);
        path.flush(this.#received, joined, now);
      }
    }
    // Whatever the stream was too full for still goes as packets, or is dropped.
    this.#sendDatagrams(now);
    this.#watchdog.watch();
  }

  #sendDatagrams(now: number): void {
    const { datagrams } = this.multiplexer;
    const path = this.paths.current;
    for (let frame = datagrams.pull(); frame; frame = datagrams.pull()) path?.addDatagram(frame, now);
  }

  /** Batches frames on `path`, and says whether it stopped only because the batch is full. */
  #fill(path: Path, maxBytes: number, pastFlightLimit: boolean): boolean {
    const now = this.#context.clock.now();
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

  #receiveAck(path: Path, ack: Ack): void {
    const advanced = this.#log.acknowledge(count(ack.position));
    if (!path.liveness.acknowledged(count(ack.pings), count(ack.pathBytes), this.#context.clock.now())) return;
    this.#noteRoundTrip(advanced);
    for (const settle of this.#probes) settle(!ack.joining);
    this.paths.review();
    this.wake();
  }

  /** Paths that come up and answer Pings, but never get the data across, do not keep a connection alive. */
  #noteRoundTrip(advanced: boolean): void {
    if (advanced || this.#log.unacknowledgedBytes === 0) this.#watchdog.feed();
  }

  #receiveGoodbye(goodbye: NonNullable<PathMessage["goodbye"]>): void {
    if (goodbye.code === "DUPLICATE_NODE") this.#context.onDuplicate();
    if (!goodbye.code) this.end({ error: this.#lost("closed the idle connection"), retry: true });
    else this.end({ error: errorOf(goodbye, "PEER_LOST"), orderly: goodbye.code === "LINK_CLOSED" });
  }

  #finish(ending: Ending, closePath: (path: Path) => void): void {
    this.#ended = true;
    this.#watchdog.stop();
    this.#report.cancel();
    for (const path of this.paths.clear()) closePath(path);
    for (const settle of this.#probes) settle(undefined);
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
