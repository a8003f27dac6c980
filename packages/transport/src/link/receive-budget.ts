// How much a node holds for all others together: `limits.max_receive_bytes`.
//
//   ReceiveBudget   the node's, in two pools: one for the application's links and one for the SDK's
//   Share           what one peer has of a pool
//   Claim           what one link has of that: a window of credit, and room for one message that is larger
//
// allowance.ts turns a claim into credit. docs/internals/transport.md says why the rules are as they are.
import { Alarm, type Clock } from "@ariba/core";
import type { Contact } from "../identity/record.ts";

/** What leaves get together when the key is not set. */
const DEFAULT_BUDGET_BYTES = 256 * 1024 * 1024;
/** The SDK's own links have this part to themselves, so that an application and the overlay cannot crowd each other out. */
const BUILT_IN_PART = 1 / 4;
/** A link that has taken nothing for this long is asked for its credit when another one is short. */
const IDLE_MS = 1000;
/** Room that comes free is handed out this much later, so that one look at the queue serves many changes. */
const ADMIT_DELAY_MS = 5;
/** For how many failure timeouts a message may stand still while others wait. */
const STALL_TIMEOUTS = 3;
/** A sender's links take turns, so that time is multiplied by their number, up to this. */
const MAX_STALL_FACTOR = 10;

/** A link, as its pool sees it. Only the pool writes the first two fields. */
export interface Claim {
  /** Credit, whether it is unspent or its bytes lie here unread. */
  windowBytes: number;
  /** The room that it has been given for a message. */
  messageBytes: number;
  readonly share: Share;
  /** The size of the message that does not fit its window, or 0. */
  readonly neededBytes: number;
  readonly isPaused: boolean;
  /** When it last made headway. */
  readonly activeAt: number;
  /** The message that waited has room now. */
  onAdmitted(): void;
  /** Asks the sender to give back the credit that it has not spent. */
  reclaim(): void;
  /** Ends the link, whose message has stood still for `ms`. */
  evict(ms: number): void;
}

/** What one peer has of a pool. */
export class Share {
  readonly pool: Pool;
  /** Whether the peer gives credit back when it is asked to. */
  readonly returnsCredit: boolean;
  links = 0;
  linksWithWindow = 0;
  windowBytes = 0;
  messageBytes = 0;

  constructor(pool: Pool, returnsCredit: boolean) {
    this.pool = pool;
    this.returnsCredit = returnsCredit;
  }
}

export interface Shares {
  readonly application: Share;
  readonly builtIn: Share;
}

export interface BudgetUse {
  /** `limits.max_receive_bytes`, or what leaves get when that is not set. */
  maxBytes: number;
  /** Credit that is granted, bytes that are unread, and room for messages that are arriving. */
  usedBytes: number;
  /** Links whose next message waits for room. */
  waitingLinks: number;
}

export class ReceiveBudget {
  readonly #maxBytes: number;
  readonly #bindsMembers: boolean;
  readonly #application: Pool;
  readonly #builtIn: Pool;

  /** Without `maxBytes` it binds only leaves. */
  constructor(clock: Clock, maxBytes: number | undefined, failureTimeoutMs: number) {
    this.#maxBytes = maxBytes ?? DEFAULT_BUDGET_BYTES;
    this.#bindsMembers = maxBytes !== undefined;
    this.#application = new Pool(clock, this.#maxBytes * (1 - BUILT_IN_PART), failureTimeoutMs);
    this.#builtIn = new Pool(clock, this.#maxBytes * BUILT_IN_PART, failureTimeoutMs);
  }

  /** For a new connection. Undefined if the budget does not bind that node. */
  sharesFor({ isLeaf, version }: Pick<Contact, "isLeaf" | "version">): Shares | undefined {
    if (!isLeaf && !this.#bindsMembers) return undefined;
    const returnsCredit = version >= 2;
    return {
      application: new Share(this.#application, returnsCredit),
      builtIn: new Share(this.#builtIn, returnsCredit),
    };
  }

  use(): BudgetUse {
    return {
      maxBytes: this.#maxBytes,
      usedBytes: this.#application.usedBytes + this.#builtIn.usedBytes,
      waitingLinks: this.#application.waitingLinks + this.#builtIn.waitingLinks,
    };
  }
}

/**
 * Hands out a number of bytes. Whoever asks gets only a part of what is free, so some is left for whoever comes next.
 * One message at a time may go ahead without room, so that a full pool still moves.
 */
export class Pool {
  readonly clock: Clock;
  readonly #capacity: number;
  readonly #timeoutMs: number;
  #free: number;
  #peersWithWindow = 0;
  /** The claims whose window could be asked back, least recently used first. */
  readonly #reclaimable = new Set<Claim>();
  /** The peers take turns in this order, and each one's messages in theirs. */
  readonly #waiting = new Map<Share, Set<Claim>>();
  readonly #admitted = new Set<Claim>();
  /** Those of the admitted that went ahead without room. Each was let in while all the others here were paused. */
  readonly #overdrawn = new Set<Claim>();
  readonly #admission: Alarm;
  readonly #stallCheck: Alarm;

  constructor(clock: Clock, capacity: number, timeoutMs: number) {
    this.clock = clock;
    this.#capacity = this.#free = Math.floor(capacity);
    this.#timeoutMs = timeoutMs;
    this.#admission = new Alarm(clock, () => this.#admitWaiting());
    this.#stallCheck = new Alarm(clock, () => this.#evictStalled());
  }

  get usedBytes(): number {
    return [...this.#overdrawn].reduce((sum, claim) => sum + claim.messageBytes, this.#capacity - this.#free);
  }

  get waitingLinks(): number {
    return [...this.#waiting.values()].reduce((sum, claims) => sum + claims.size, 0);
  }

  /** How much of the window that `claim` wants is fair. It is not taken before {@link setWindow}. */
  fairWindow(claim: Claim, wantedBytes: number): number {
    if (wantedBytes <= 0) return 0;
    const { share, windowBytes } = claim;
    const peers = this.#peersWithWindow + (share.linksWithWindow === 0 ? 1 : 0);
    const links = share.linksWithWindow + (windowBytes === 0 ? 1 : 0);
    // A peer's windows stay below what is free. The link's own is being replaced, so it counts as free.
    const room = Math.max(this.#free + windowBytes - (share.windowBytes - windowBytes), 0);
    const fair = Math.floor(room / (4 * peers * links));
    if (fair >= wantedBytes) return wantedBytes;
    this.#reclaimable.delete(claim);
    this.#reclaimIdle();
    return fair;
  }

  /** `hasUnspent` says whether asking for it back would gain anything. */
  setWindow(claim: Claim, bytes: number, hasUnspent: boolean): void {
    const { share, windowBytes: before } = claim;
    if (bytes === 0 && before === 0) return;
    this.#peersWithWindow -= Math.sign(share.linksWithWindow);
    share.linksWithWindow += Math.sign(bytes) - Math.sign(before);
    this.#peersWithWindow += Math.sign(share.linksWithWindow);
    share.windowBytes += bytes - before;
    this.#free -= bytes - before;
    claim.windowBytes = bytes;
    this.#reclaimable.delete(claim);
    if (bytes > 0 && hasUnspent && share.returnsCredit) this.#reclaimable.add(claim);
    if (bytes < before) this.review();
  }

  /** Gives room to the claim's message at once, or else queues it for `onAdmitted`. */
  request(claim: Claim): void {
    if (this.#waiting.size === 0 && !claim.isPaused && this.#admit(claim)) return;
    this.#waiting.set(claim.share, (this.#waiting.get(claim.share) ?? new Set<Claim>()).add(claim));
    this.#stallCheck.setWithin(this.#timeoutMs);
    this.review();
  }

  /** The claim's message is delivered, or never will be. */
  release(claim: Claim): void {
    this.#dequeue(claim);
    if (this.#admitted.delete(claim) && !this.#overdrawn.delete(claim)) {
      this.#free += claim.messageBytes;
      claim.share.messageBytes -= claim.messageBytes;
    }
    claim.messageBytes = 0;
    this.review();
  }

  /** Something has changed that may let a waiting message in. */
  review(): void {
    if (this.#waiting.size > 0) this.#admission.setWithin(ADMIT_DELAY_MS);
  }

  #admitWaiting(): void {
    // A peer that is served goes to the back, where this loop comes to it again.
    for (const [share, claims] of this.#waiting) {
      for (const claim of claims) {
        // A paused link asks again when it is resumed.
        if (claim.isPaused) {
          this.#dequeue(claim);
          continue;
        }
        if (!this.#admit(claim)) break;
        this.#dequeue(claim);
        if (this.#waiting.delete(share)) this.#waiting.set(share, claims);
        claim.onAdmitted();
        break;
      }
    }
    if (this.#waiting.size > 0) this.#reclaimIdle();
  }

  #admit(claim: Claim): boolean {
    const { share, neededBytes } = claim;
    if (2 * (share.messageBytes + neededBytes) <= this.#free) {
      this.#free -= neededBytes;
      share.messageBytes += neededBytes;
    } else {
      for (const other of this.#overdrawn) if (!other.isPaused) return false;
      this.#overdrawn.add(claim);
    }
    claim.messageBytes = neededBytes;
    this.#admitted.add(claim);
    return true;
  }

  #dequeue(claim: Claim): void {
    const claims = this.#waiting.get(claim.share);
    if (!claims?.delete(claim) || claims.size > 0) return;
    this.#waiting.delete(claim.share);
    if (this.#waiting.size > 0) return;
    this.#admission.cancel();
    this.#stallCheck.cancel();
  }

  #reclaimIdle(): void {
    const idleSince = this.clock.now() - IDLE_MS;
    for (const claim of this.#reclaimable) {
      if (claim.activeAt > idleSince) return;
      this.#reclaimable.delete(claim);
      claim.reclaim();
    }
  }

  #evictStalled(): void {
    // If this process has stood still itself, the senders' bytes may be waiting in its sockets.
    const wasAwake = this.#stallCheck.lateness() < this.#timeoutMs;
    this.#stallCheck.set(this.#timeoutMs);
    this.review();
    if (!wasAwake) return;
    const now = this.clock.now();
    const patienceMs = ({ links }: Share): number =>
      STALL_TIMEOUTS * this.#timeoutMs * Math.min(links, MAX_STALL_FACTOR);
    const stalled = [...this.#admitted].filter(
      (claim) => !claim.isPaused && now - claim.activeAt >= patienceMs(claim.share),
    );
    for (const claim of stalled) claim.evict(now - claim.activeAt);
  }
}
