import { Alarm, AribaError, type Clock, type Message, TokenBucket } from "@ariba/core";
import { describeNode } from "@ariba/transport";
import { type Hop, type HopListener, PIECE_BYTES } from "./hop.ts";
import type { RelayHost } from "./relay-host.ts";

/** When circuits wait this long for their turn, more of them would start to look dead to their ends. */
const MAX_WAIT_MS = 500;
const SHED_WAIT_MS = 2500;
/** A circuit counts as busy for this long after a turn. */
const BUSY_MS = 5000;

/**
 * One direction of a circuit at a relay: it passes bytes from one hop to the next. It stops reading while the next hop
 * is full, and after each turn of 16 KiB until the quota has paid for what was passed on.
 */
export class Splice implements HopListener {
  bytes = 0;
  readonly #clock: Clock;
  readonly #quota: RelayQuota;
  readonly #from: Hop;
  readonly #to: Hop;
  readonly #onEnd: () => void;
  readonly #nextTurn: Alarm;
  #lastTurnAt = -Infinity;
  #bytesAtLastTurn = 0;

  constructor(clock: Clock, quota: RelayQuota, [from, to]: [Hop, Hop], onEnd: () => void) {
    this.#clock = clock;
    this.#quota = quota;
    this.#from = from;
    this.#to = to;
    this.#onEnd = onEnd;
    this.#nextTurn = new Alarm(clock, () => this.#resumeWhenDrained());
  }

  onMessage(message: Message): void {
    const size = message.size();
    // Only the first message, which may be the Ready, has to stay whole.
    if (this.bytes === 0) this.#from.link.inbox.deliverInPieces();
    // Turns count bytes and not messages, so that acknowledgements, which are small, do not each wait behind bulk data.
    const isTurnOver = this.bytes + size - this.#bytesAtLastTurn >= PIECE_BYTES;
    if (isTurnOver) {
      const now = this.#clock.now();
      this.#quota.shedIfOverloaded(now - this.#lastTurnAt > BUSY_MS);
      this.#lastTurnAt = now;
      this.#bytesAtLastTurn = this.bytes + size;
    }
    const hasRoom = this.#to.send(message);
    this.bytes += size;
    this.#quota.charge(size);
    const waitMs = isTurnOver ? this.#quota.waitMs() : 0;
    if (hasRoom && waitMs === 0) return;
    this.#from.link.pause();
    if (waitMs === 0) this.#resumeWhenDrained();
    else if (this.#from.link.state !== "down") this.#nextTurn.set(waitMs);
  }

  onEnd(error: AribaError | undefined): void {
    this.#nextTurn.cancel();
    if (error) this.#to.abort(error);
    else this.#to.close();
    this.#onEnd();
  }

  #resumeWhenDrained(): void {
    const resume = (): void => this.#from.link.resume();
    this.#to.link.drain().then(resume, resume);
  }
}

/** How much a member relays for others: a number of circuits, and a rate that they share. */
export class RelayQuota {
  readonly #host: RelayHost;
  readonly #bucket: TokenBucket | undefined;

  constructor(host: RelayHost) {
    const rate = host.settings.maxBytesPerSecond;
    this.#host = host;
    this.#bucket = rate === undefined ? undefined : new TokenBucket(rate, rate / 10);
  }

  /** Why this node, which carries `circuits` now, takes no more, if so. */
  refusal(circuits: number): AribaError | undefined {
    const { enabled, maxCircuits } = this.#host.settings;
    if (!enabled) return this.#refuse("does not relay (relay.enabled is false)");
    if (circuits >= maxCircuits) return this.#refuse(`is full (relay.max_circuits is ${maxCircuits})`);
    return this.waitMs() >= MAX_WAIT_MS ? this.#overQuota() : undefined;
  }

  /**
   * Throws if the calling circuit has to go. Circuits that were let in while idle may all get busy at once, and would
   * then all be so slow as to seem dead. Those that have only just become busy go first.
   */
  shedIfOverloaded(isNewlyBusy: boolean): void {
    if (this.waitMs() >= (isNewlyBusy ? SHED_WAIT_MS : 2 * SHED_WAIT_MS)) throw this.#overQuota();
  }

  charge(bytes: number): void {
    this.#bucket?.charge(bytes, this.#host.clock.now());
  }

  /** How long until all that was passed on is paid for. */
  waitMs(): number {
    return this.#bucket?.debtMs(this.#host.clock.now()) ?? 0;
  }

  #overQuota(): AribaError {
    return this.#refuse(`is over quota (relay.max_bytes_per_second is ${this.#host.settings.maxBytesPerSecond})`);
  }

  #refuse(why: string): AribaError {
    return new AribaError("RELAY_REFUSED", `${describeNode(this.#host.self())} ${why}`);
  }
}
