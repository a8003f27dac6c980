import { AribaError } from "@ariba/core";
import { FIRST_WINDOW_BYTES, MAX_WINDOW_BYTES } from "../protocol.ts";
import type { Claim, Share } from "./receive-budget.ts";

/**
 * Each link has a little credit outside the budget, its floor. It lets small messages through whatever the others hold,
 * and shows the size of a large one. A peer's first link gets this much, its second a half, its third a third.
 */
const FIRST_FLOOR_BYTES = 8 * 1024;
const MIN_FLOOR_BYTES = 512;
/** A link wants a window of this many times what it took lately, so one that the window holds back grows quickly. */
const GROWTH = 4;
/** How far back "lately" goes: the time constant of a moving sum. */
const RECENT_MS = 1000;
/** A message that has room makes headway with each this many bytes. */
const HEADWAY_BYTES = 4096;

export interface AllowanceOwner {
  readonly inbox: { readonly isPaused: boolean };
  /** Asks for a Credit, or for the Reclaim that is due. */
  renewCredit(): void;
  abort(error: AribaError): void;
}

/** Where a link's stream stands, in byte positions. */
export interface Progress {
  /** What the sender has been allowed so far. */
  readonly limit: number;
  readonly received: number;
  readonly reported: number;
  readonly consumed: number;
  /** The bounds of the message that is being put together. Without one, both are `consumed`. */
  readonly start: number;
  readonly end: number;
}

/** Decides the credit of a link that the receive budget binds. It works once for each Credit, not for each message. */
export class Allowance implements Claim {
  readonly share: Share;
  readonly floor: number;
  windowBytes = 0;
  messageBytes = 0;
  neededBytes = 0;
  activeAt = 0;
  /** Where the exchange of Reclaim and Reclaimed stands. */
  reclaiming: "due" | "asked" | undefined;
  readonly #owner: AllowanceOwner;
  /** Where the message of `neededBytes` ends. */
  #messageEnd = 0;
  #recentBytes = 0;

  constructor(share: Share, owner: AllowanceOwner) {
    this.share = share;
    this.#owner = owner;
    this.floor = Math.max(Math.floor(FIRST_FLOOR_BYTES / ++share.links), MIN_FLOOR_BYTES);
  }

  /** The most that the link may hold now. */
  get bytes(): number {
    return this.floor + this.windowBytes + this.messageBytes;
  }

  get isPaused(): boolean {
    return this.#owner.inbox.isPaused;
  }

  /** Gives back what the link has delivered, takes what it may have next, and returns its new limit. */
  renew({ limit, received, reported, consumed, start, end }: Progress): number {
    const { pool } = this.share;
    if (this.neededBytes > 0 && consumed >= this.#messageEnd) this.#releaseMessage();
    this.#noteUse(reported, consumed);
    const window = this.floor + pool.fairWindow(this, this.#wantedWindow(end - start) - this.floor);
    if (this.neededBytes === 0 && end > Math.max(limit, start + window)) {
      this.neededBytes = end - start;
      this.#messageEnd = end;
      pool.request(this);
    }
    // A message with room of its own is not paid for by the window, which then begins behind it.
    const base = this.messageBytes > 0 ? end : start;
    const isWaiting = this.neededBytes > this.messageBytes;
    const next = isWaiting ? limit : Math.max(limit, Math.min(base + window, consumed + MAX_WINDOW_BYTES));
    pool.setWindow(this, Math.max(next - base - this.floor, 0), next - received > this.floor);
    return next;
  }

  /** The link was paused or resumed. */
  onFlowChanged(): void {
    if (this.neededBytes === 0) return;
    if (this.isPaused) {
      this.share.pool.review();
      return;
    }
    if (this.messageBytes === 0) this.share.pool.request(this);
    if (this.messageBytes > 0) this.onAdmitted();
  }

  onAdmitted(): void {
    this.activeAt = Math.floor(this.share.pool.clock.now());
    this.#owner.renewCredit();
  }

  reclaim(): void {
    if (this.reclaiming) return;
    this.reclaiming = "due";
    this.#owner.renewCredit();
  }

  onReclaimed(): void {
    this.reclaiming = undefined;
    this.#recentBytes = 0;
    this.#owner.renewCredit();
  }

  evict(ms: number): void {
    const text =
      `A message of ${this.neededBytes} bytes stood still for ${Math.round(ms / 1000)} s, ` +
      "while others waited for its room in the receiver's limits.max_receive_bytes.";
    this.#owner.abort(new AribaError("TIMEOUT", text));
  }

  close(): void {
    this.#releaseMessage();
    this.share.pool.setWindow(this, 0, false);
    this.share.links--;
  }

  #noteUse(reported: number, consumed: number): void {
    const isCrawling = Math.floor(consumed / HEADWAY_BYTES) === Math.floor(reported / HEADWAY_BYTES);
    if (this.messageBytes > 0 && isCrawling) return;
    const now = this.share.pool.clock.now();
    const kept = this.#recentBytes > 0 ? this.#recentBytes * Math.exp((this.activeAt - now) / RECENT_MS) : 0;
    this.#recentBytes = Math.floor(kept) + consumed - reported;
    this.activeAt = Math.floor(now);
  }

  #wantedWindow(messageBytes: number): number {
    // A message of modest size should not have to queue behind large ones.
    const wanted = Math.max(GROWTH * this.#recentBytes, messageBytes <= FIRST_WINDOW_BYTES ? messageBytes : 0);
    // Credit that cannot be asked back is lost for as long as its link is idle.
    return Math.min(wanted, this.share.returnsCredit ? MAX_WINDOW_BYTES : FIRST_WINDOW_BYTES);
  }

  #releaseMessage(): void {
    if (this.neededBytes > 0) this.share.pool.release(this);
    this.neededBytes = 0;
  }
}
