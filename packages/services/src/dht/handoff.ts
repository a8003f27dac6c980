// Passes this node's keys on as it leaves. `Handoff` works in rounds until the store is empty, `HandoffTargets` finds
// members that stay, and `MemberSample` is where it looks last. That one is gathered beforehand, while lookups work.
import { Alarm, ID_BYTES, idFromBytes, type NodeID, type RunID, settlesWithin, sleep } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { Standing } from "./generated/dht.js";
import { CANDIDATES, REPLICAS } from "./limits.ts";
import { candidatesOf, place, type Replicator, type SyncResult } from "./replication.ts";
import type { CheckedReply, RpcClient } from "./rpc.ts";
import type { ReplicaState } from "./server.ts";
import type { Store } from "./store.ts";

const POLL_MS = 50;
/** News of a member that stays travels one link in each round, and no two members are this many links apart. */
const MAX_SEARCH_ROUNDS = 10;

/** Empties the store. A key is deleted once all its targets, and at least one, have confirmed it. */
export class Handoff {
  readonly #host: MemberHost;
  readonly #store: Store;
  readonly #rpc: RpcClient;
  readonly #replicator: Replicator;
  readonly #targets: HandoffTargets;
  /** For each key, the result of its latest lookup. Keys that were looked up together share one list. */
  readonly #closest = new Map<NodeID, readonly Contact[]>();
  #lookups: Promise<void> | undefined;
  #isOver = false;

  constructor(host: MemberHost, store: Store, rpc: RpcClient, replicator: Replicator, targets: HandoffTargets) {
    this.#host = host;
    this.#store = store;
    this.#rpc = rpc;
    this.#replicator = replicator;
    this.#targets = targets;
  }

  async run(): Promise<void> {
    const { clock } = this.#host;
    const [store, targets] = [this.#store, this.#targets];
    // An earlier confirmation does not tell whether that member is staying.
    store.forgetConfirmations();
    const wasAlone = this.#host.linked().length === 0;
    if (store.size > 0) await settlesWithin(clock, this.#rpc.timeouts.deadMs / 2, this.#lookUpKeys());
    let progressAt = clock.now();
    let searchRounds = 0;
    while (store.size > 0 && !this.#isOver) {
      const keys = store.size;
      await this.#sendKeys();
      if (store.size < keys) progressAt = clock.now();
      if (store.size === 0 || clock.now() - progressAt > this.#rpc.timeouts.callMs / 2) break;
      const lists = [...new Set(store.positions().map((position) => this.#closest.get(position) ?? []))];
      if (lists.every((list) => targets.hasNoneFor(list))) {
        // A lookup that gives fewer members than were asked for has named the whole spovnet.
        const knowsAll = lists.every(({ length }) => length < CANDIDATES) && (wasAlone || targets.hasAskedAll);
        if (knowsAll || ++searchRounds > MAX_SEARCH_ROUNDS) return this.stop(targets.wereAllLeaving);
        if (searchRounds > 1) targets.probeSample();
      }
      targets.probeNearby(lists.flat());
      void this.#lookUpKeys();
      if (lists.some((list) => targets.among(list).length > 0)) continue;
      await sleep(clock, Math.max(POLL_MS, this.#rpc.timeouts.slowMs / 6));
    }
    this.stop();
  }

  /** Logs the keys that are left. That is no cause for a warning if the whole spovnet is ending. */
  stop(isSpovnetEnding = false): void {
    const { logger } = this.#host;
    const keys = this.#isOver ? 0 : this.#store.size;
    this.#isOver = true;
    if (keys === 0) return;
    if (isSpovnetEnding) logger.info({ keys }, "found no member that stays, so this node's keys end with it");
    else logger.warn({ keys }, "left without finding a member to take some of this node's keys");
  }

  #lookUpKeys(): Promise<void> {
    const onPlaced = (positions: readonly NodeID[], closest: readonly Contact[]): void => {
      for (const position of positions) this.#closest.set(position, closest);
    };
    this.#lookups ??= place(this.#store.positions(), (key) => candidatesOf(this.#host, key), onPlaced).finally(() => {
      this.#lookups = undefined;
    });
    return this.#lookups;
  }

  async #sendKeys(): Promise<void> {
    const syncs = new Map<Promise<SyncResult>, Contact>();
    for (const [position, targets] of this.#targetsByKey()) {
      for (const target of targets) syncs.set(this.#replicator.sync(target, position), target);
    }
    const noted = [...syncs].map(async ([sync, target]) => this.#targets.note(target, await sync));
    await settlesWithin(this.#host.clock, this.#rpc.timeouts.slowMs, Promise.all(noted));
    // The targets are worked out afresh: for each that turned out to be leaving, the next member has moved up.
    for (const [position, targets] of this.#targetsByKey()) {
      const confirmedBy = this.#store.get(position)?.confirmedBy ?? [];
      if (confirmedBy.length > 0 && targets.every(({ run }) => confirmedBy.includes(run))) this.#store.delete(position);
    }
  }

  *#targetsByKey(): Generator<[NodeID, Contact[]]> {
    const targetsOfList = new Map<readonly Contact[] | undefined, Contact[]>();
    for (const position of this.#store.positions()) {
      const closest = this.#closest.get(position);
      const targets = targetsOfList.get(closest) ?? this.#targets.among(closest ?? []);
      targetsOfList.set(closest, targets);
      yield [position, targets];
    }
  }
}

const SAMPLE_PROBES_AT_ONCE = 16;

/**
 * Who can take this node's keys. Where all the members closest to a key leave too, any member that stays will do,
 * since its repair takes the key from there. That member is the *refuge*, and leaving members tell each other of it.
 */
export class HandoffTargets {
  readonly #host: MemberHost;
  readonly #rpc: RpcClient;
  readonly #replica: ReplicaState;
  readonly #sample: MemberSample;
  readonly #ruledOut = new Map<RunID, SyncResult>();
  /** Those with a probe under way, and those whose probe has failed. */
  readonly #probing = new Set<RunID>();

  constructor(host: MemberHost, rpc: RpcClient, replica: ReplicaState, sample: MemberSample) {
    this.#host = host;
    this.#rpc = rpc;
    this.#replica = replica;
    this.#sample = sample;
  }

  /** Whether all that could not take keys were leaving or gone, and none was merely full. */
  get wereAllLeaving(): boolean {
    return [...this.#ruledOut.values()].every((why) => why !== "full");
  }

  /** Whether everybody that this node has heard of is known not to take keys. */
  get hasAskedAll(): boolean {
    return [...this.#host.linked(), ...this.#sample.members].every((contact) => this.#isRuledOut(contact));
  }

  /** The targets for a key with these closest members. */
  among(closest: readonly Contact[]): Contact[] {
    const { refuge } = this.#replica;
    const targets = closest.filter((contact) => this.#isAvailable(contact)).slice(0, REPLICAS);
    return targets.length === 0 && refuge && this.#isAvailable(refuge) ? [refuge] : targets;
  }

  /** Whether waiting is of no use for such a key, since none of them takes it and no refuge is known. */
  hasNoneFor(closest: readonly Contact[]): boolean {
    return !this.#replica.refuge && closest.length > 0 && closest.every((contact) => this.#isRuledOut(contact));
  }

  note(contact: Contact, result: SyncResult): void {
    if (result === "synced") this.#considerAsRefuge(contact);
    else this.#ruledOut.set(contact.run, result);
    if (this.#replica.refuge && this.#isRuledOut(this.#replica.refuge)) this.#replica.refuge = undefined;
  }

  /** Asks `closest` whether they stay, and the overlay's links, which connect everybody, whether they know a refuge. */
  probeNearby(closest: readonly Contact[]): void {
    const open = closest.filter((contact) => !this.#isRuledOut(contact));
    for (const contact of [...open, ...this.#host.linked()]) this.#probe(contact);
    if (open.every((contact) => this.#isAvailable(contact))) return;
    // Some are gone and the overlay has not heard of it, so its links may no longer connect those who are left.
    void candidatesOf(this.#host, idFromBytes<NodeID>(this.#host.random.bytes(ID_BYTES))).then((others = []) => {
      for (const contact of others) if (!this.#isRuledOut(contact)) this.#probe(contact);
    });
  }

  /** Asks a few more of the members that the overlay may have lost the way to. */
  probeSample(): void {
    const untried = this.#sample.members.filter((one) => !this.#isRuledOut(one) && !this.#probing.has(one.run));
    for (const contact of untried.slice(0, SAMPLE_PROBES_AT_ONCE)) this.#probe(contact);
  }

  /** An empty request, whose reply has the member's standing and its refuge. */
  #probe(contact: Contact): void {
    if (this.#probing.has(contact.run)) return;
    this.#probing.add(contact.run);
    const onReply = ({ standing, refuge }: CheckedReply): void => {
      this.#probing.delete(contact.run);
      this.note(contact, standing === Standing.LEAVING ? "leaving" : "synced");
      if (refuge) this.#considerAsRefuge(refuge);
    };
    this.#rpc.ask(contact, () => ({})).then(onReply, () => this.note(contact, "failed"));
  }

  #considerAsRefuge(contact: Contact): void {
    const { refuge } = this.#replica;
    if (this.#isAvailable(contact) && !(refuge && this.#isAvailable(refuge))) this.#replica.refuge = contact;
  }

  #isRuledOut({ node, run }: Contact): boolean {
    return node === this.#host.identity.node || this.#ruledOut.has(run);
  }

  #isAvailable(contact: Contact): boolean {
    return !this.#isRuledOut(contact) && this.#rpc.silenceOf(contact) < this.#rpc.timeouts.slowMs;
  }
}

/** The first hex digits of the positions that are looked up for the sample. Each step halves the gaps. */
const SAMPLE_STEPS = ["048c", "26ae", "13579bdf"];
const MAX_SAMPLE = 64;
const RESAMPLE_MS = 5000;
/** Where there are more members than the sample holds, an old one is as good as a new one. */
const RESAMPLE_LARGE_MS = 600_000;

/**
 * Members from all over the spovnet. If all that this node is linked to leave at the same moment as it does, its
 * lookups no longer find those who stay, and these are the only ones that it can turn to.
 */
export class MemberSample {
  members: readonly Contact[] = [];
  /** Whether neighbours have changed since the last sampling began. */
  isStale = true;
  readonly #host: MemberHost;
  readonly #next: Alarm;
  #state: "idle" | "sampling" | "stopped" = "idle";
  #allowedAt = -Infinity;

  constructor(host: MemberHost) {
    this.#host = host;
    this.#next = new Alarm(host.clock, () => void this.#takeSample());
  }

  /** Takes a new sample soon, if this one is stale. */
  refresh(): void {
    if (!this.isStale || this.#state !== "idle") return;
    this.#next.setWithin(Math.max(this.#allowedAt - this.#host.clock.now(), 0));
  }

  stop(): void {
    this.#state = "stopped";
    this.#next.cancel();
  }

  async #takeSample(): Promise<void> {
    this.isStale = false;
    this.#state = "sampling";
    const found = new Map<NodeID, Contact>();
    for (const digits of SAMPLE_STEPS) {
      const before = found.size;
      const positions = [...digits].map((digit) => digit.padEnd(2 * ID_BYTES, "0") as NodeID);
      const lists = await Promise.all(positions.map((position) => candidatesOf(this.#host, position)));
      if (this.#state !== "sampling") return;
      for (const contact of lists.flatMap((list) => list ?? [])) found.set(contact.node, contact);
      this.members = [...found.values()].slice(0, MAX_SAMPLE);
      if (found.size < CANDIDATES || found.size === before || found.size > MAX_SAMPLE) break;
    }
    this.#allowedAt = this.#host.clock.now() + (found.size > MAX_SAMPLE ? RESAMPLE_LARGE_MS : RESAMPLE_MS);
    this.#state = "idle";
    this.refresh();
  }
}
