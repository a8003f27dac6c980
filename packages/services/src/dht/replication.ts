// Keeps each stored key on its three holders (anti-entropy). `Repair` decides when to check which keys, `place` finds
// their holders, and `Replicator` brings one holder's copies up to this node's.
import { Alarm, Backoff, fromHex, ID_BYTES, idToBytes, type NodeID, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import type { KeyState } from "./entries.ts";
import { Standing } from "./generated/dht.js";
import { BATCH_BYTES, CANDIDATES, MAX_BATCH_KEYS, REPLICAS } from "./limits.ts";
import type { RpcClient } from "./rpc.ts";
import type { Store } from "./store.ts";
import { encodeKey } from "./wire.ts";

/** Gathers changes that come together. */
const DEBOUNCE_MS = 250;
/** Added for each stored key, which bounds the share of time that goes into passes. */
const DEBOUNCE_MS_PER_KEY = 0.005;
/** After a change the overlay may take a while to agree, so full passes follow, at gaps that grow fourfold. */
const FIRST_GAP_MS = 1000;
const LAST_GAP_MS = 60_000;
const RETRY_MS = 4000;
/** A former holder keeps its copy this long, for readers who have not heard of the new one. */
const LINGER_MS = 5000;
/** How often holders compare even the keys that they had agreed on. */
const AUDIT_MS = 600_000;

/**
 * A pass looks up the holders of some keys, and syncs each key with those that have not confirmed it as it is now. So
 * while nothing changes, a pass costs only its lookups. A full pass is over all keys, a change pass over changed ones.
 */
export class Repair {
  readonly #host: MemberHost;
  readonly #store: Store;
  readonly #replicator: Replicator;
  readonly #changed = new Set<NodeID>();
  readonly #nextFullPass: Alarm;
  readonly #nextChangePass: Alarm;
  readonly #gaps: Backoff;
  /** Many keys share one sync, whose result needs handling only once. */
  readonly #followed = new WeakSet<Promise<SyncResult>>();
  #fullPass: "idle" | "running" | "due again" = "idle";
  #changePass: "idle" | "running" = "idle";
  #auditAt: number;
  #warnedAt = -Infinity;
  #isStopped = false;

  constructor(host: MemberHost, store: Store, replicator: Replicator) {
    this.#host = host;
    this.#store = store;
    this.#replicator = replicator;
    this.#gaps = new Backoff(host.random, FIRST_GAP_MS, LAST_GAP_MS, { factor: 4 });
    this.#auditAt = host.clock.now() + AUDIT_MS;
    this.#nextFullPass = new Alarm(host.clock, () => void this.#runFullPass());
    this.#nextChangePass = new Alarm(host.clock, () => void this.#runChangePass());
  }

  onNeighborsChanged(): void {
    this.#gaps.reset();
    this.#fullPassWithin(DEBOUNCE_MS + DEBOUNCE_MS_PER_KEY * this.#store.size);
  }

  /** A changed key is checked, since its writer may have known other holders than this node does, or missed one. */
  onKeyChanged(position: NodeID): void {
    if (this.#isStopped) return;
    this.#changed.add(position);
    this.#nextChangePass.setWithin(DEBOUNCE_MS);
    if (!this.#nextFullPass.isSet) this.#fullPassWithin(this.#gaps.peek());
  }

  /** The member `by` has compared its copy with this node's. With `isSurplus`, it means to drop its own. */
  onCompared(position: NodeID, by: RunID, isSurplus: boolean): void {
    const stored = this.#store.get(position);
    if (!stored) return;
    // The other now relies on this copy. Without the reset, both could drop theirs, each relying on the other.
    stored.surplusSince = undefined;
    if (!isSurplus || !stored.confirmedBy.includes(by)) return;
    stored.confirmedBy = stored.confirmedBy.filter((run) => run !== by);
    this.onKeyChanged(position);
  }

  stop(): void {
    this.#isStopped = true;
    this.#nextFullPass.cancel();
    this.#nextChangePass.cancel();
    this.#changed.clear();
  }

  #fullPassWithin(delayMs: number): void {
    if (!this.#isStopped && this.#store.size > 0) this.#nextFullPass.setWithin(delayMs);
  }

  async #runFullPass(): Promise<void> {
    this.#fullPass = this.#fullPass === "idle" ? "running" : "due again";
    if (this.#fullPass === "due again") return;
    const now = this.#host.clock.now();
    const isAudit = now >= this.#auditAt;
    if (isAudit) this.#auditAt = now + AUDIT_MS;
    await this.#pass(this.#store.positions(), isAudit);
    const gapMs = this.#gaps.next();
    this.#fullPassWithin((this.#fullPass === "running" ? gapMs : DEBOUNCE_MS) + DEBOUNCE_MS_PER_KEY * this.#store.size);
    this.#fullPass = "idle";
  }

  async #runChangePass(): Promise<void> {
    if (this.#changePass === "running") return;
    this.#changePass = "running";
    const positions = [...this.#changed];
    this.#changed.clear();
    await this.#pass(positions, false);
    this.#changePass = "idle";
    if (this.#changed.size > 0) this.#nextChangePass.setWithin(DEBOUNCE_MS);
  }

  async #pass(positions: readonly NodeID[], isAudit: boolean): Promise<void> {
    let placed = 0;
    const lookUp: LookUp = async (position) => (this.#isStopped ? undefined : candidatesOf(this.#host, position));
    await place(positions, lookUp, (group, closest) => {
      placed += group.length;
      const holders = closest.slice(0, REPLICAS);
      if (!this.#isStopped) for (const position of group) this.#repairKey(position, holders, isAudit);
    });
    if (placed < positions.length) this.#fullPassWithin(RETRY_MS);
  }

  /** Syncs the key with the holders that have not confirmed it. A node that is no holder then drops its copy. */
  #repairKey(position: NodeID, holders: readonly Contact[], isAudit: boolean): void {
    const { clock, identity } = this.#host;
    const stored = this.#store.get(position);
    if (!stored) return;
    const others = holders.filter(({ node }) => node !== identity.node);
    const isSurplus = others.length === holders.length;
    const isNewlySurplus = isSurplus && stored.surplusSince === undefined;
    stored.surplusSince = isSurplus ? (stored.surplusSince ?? clock.now()) : undefined;
    stored.confirmedBy =
      isAudit || isNewlySurplus ? [] : stored.confirmedBy.filter((run) => others.some((other) => other.run === run));
    const unconfirmed = others.filter(({ run }) => !stored.confirmedBy.includes(run));
    for (const holder of unconfirmed) this.#follow(this.#replicator.sync(holder, position), holder);
    if (stored.surplusSince === undefined) return;
    if (clock.now() < stored.surplusSince + LINGER_MS) this.#fullPassWithin(LINGER_MS);
    else if (unconfirmed.length === 0) this.#store.delete(position);
  }

  #follow(sync: Promise<SyncResult>, { node }: Contact): void {
    const { clock, logger } = this.#host;
    if (this.#followed.has(sync)) return;
    this.#followed.add(sync);
    void sync.then((result) => {
      if (result === "failed" || result === "leaving") this.#fullPassWithin(RETRY_MS);
      if (result !== "full" || clock.now() < this.#warnedAt + LAST_GAP_MS) return;
      this.#warnedAt = clock.now();
      logger.warn({ remote: node }, "a holder has no room for its copies. Raise limits.max_stored_bytes there");
    });
  }
}

/** Gives the members closest to a position, or undefined if the lookup failed. */
type LookUp = (position: NodeID) => Promise<readonly Contact[] | undefined>;

export function candidatesOf(host: MemberHost, position: NodeID): ReturnType<LookUp> {
  return host.findClosest(position, CANDIDATES).catch(() => undefined);
}

/** Positions that start with the same hex digits. */
interface Block {
  readonly prefix: string;
  readonly positions: readonly NodeID[];
}

const PARALLEL_BLOCKS = 16;
/** Below this, looking up each key is about as cheap as trying the block. */
const MIN_BLOCK_KEYS = 8;

/**
 * Finds the closest members for many keys. It splits the id space until all keys of a block have the same ones, so the
 * lookups are in proportion to the members concerned. `onPlaced` hears of each key once, unless its lookup failed.
 */
export async function place(
  positions: readonly NodeID[],
  lookUp: LookUp,
  onPlaced: (positions: readonly NodeID[], closest: readonly Contact[]) => void,
): Promise<void> {
  const blocks: Block[] = positions.length > 0 ? [{ prefix: "", positions }] : [];
  const running = new Set<Promise<void>>();
  const visit = async (block: Block): Promise<void> => {
    const closest = await closestToAll(block, lookUp);
    if (closest) onPlaced(block.positions, closest);
    else if (block.positions.length > 1) blocks.push(...split(block));
  };
  while (blocks.length > 0 || running.size > 0) {
    const block = running.size < PARALLEL_BLOCKS ? blocks.pop() : undefined;
    if (!block) {
      await Promise.race(running);
      continue;
    }
    const visited: Promise<void> = visit(block).finally(() => running.delete(visited));
    running.add(visited);
  }
}

/**
 * On a ring and under XOR, a block without a member in it has the same closest members throughout if it has at both
 * ends. A key from within is looked up too, for overlays that place keys in some other way.
 */
async function closestToAll({ prefix, positions }: Block, lookUp: LookUp): ReturnType<LookUp> {
  if (positions.length > 1 && positions.length < MIN_BLOCK_KEYS) return undefined;
  const closest = await lookUp(positions[0] as NodeID);
  if (!closest || positions.length === 1) return closest;
  if (closest.some(({ node }) => node.startsWith(prefix))) return undefined;
  const ends = await Promise.all(["0", "f"].map((digit) => lookUp(prefix.padEnd(2 * ID_BYTES, digit) as NodeID)));
  return ends.every((end) => end && orderOf(end) === orderOf(closest)) ? closest : undefined;
}

const orderOf = (contacts: readonly Contact[]): string => contacts.map(({ run }) => run).join();

function split({ prefix, positions }: Block): Block[] {
  const parts = new Map<string, NodeID[]>();
  for (const position of positions) {
    const longer = position.slice(0, prefix.length + 1);
    const part = parts.get(longer) ?? [];
    part.push(position);
    parts.set(longer, part);
  }
  return [...parts].map(([longer, part]) => ({ prefix: longer, positions: part }));
}

/** `"full"` if the member lacks room for some keys. */
export type SyncResult = "synced" | "full" | "leaving" | "failed";

/** A key as it was when its batch was made. */
interface Snapshot {
  readonly position: NodeID;
  readonly state: KeyState;
}

/**
 * Compares fingerprints with a member, writes the keys that differ, and notes the member in `confirmedBy` of each key
 * that it then has. One batch at a time is on its way to a member, so a slow one piles up nothing and delays no other.
 */
export class Replicator {
  readonly #host: MemberHost;
  readonly #store: Store;
  readonly #rpc: RpcClient;
  readonly #syncs = new Map<RunID, { readonly due: Set<NodeID>; readonly result: Promise<SyncResult> }>();

  constructor(host: MemberHost, store: Store, rpc: RpcClient) {
    this.#host = host;
    this.#store = store;
    this.#rpc = rpc;
  }

  /** Adds a key to the sync with `to`. Resolves when nothing is left to send to that member, and never rejects. */
  sync(to: Contact, position: NodeID): Promise<SyncResult> {
    let sync = this.#syncs.get(to.run);
    if (!sync) {
      const due = new Set<NodeID>();
      // It starts a microtask later, so that the keys which the caller names in one go share a batch.
      sync = { due, result: Promise.resolve().then(() => this.#run(to, due)) };
      this.#syncs.set(to.run, sync);
    }
    sync.due.add(position);
    return sync.result;
  }

  async #run(to: Contact, due: Set<NodeID>): Promise<SyncResult> {
    let worst: SyncResult = "synced";
    try {
      while (due.size > 0 && worst !== "leaving") {
        const batch = this.#takeBatch(to, due);
        const result: SyncResult = batch.length > 0 ? await this.#syncBatch(to, batch) : worst;
        if (result !== "synced") worst = result;
      }
      return worst;
    } catch {
      return "failed";
    } finally {
      this.#syncs.delete(to.run);
    }
  }

  #takeBatch(to: Contact, due: Set<NodeID>): Snapshot[] {
    const batch: Snapshot[] = [];
    for (const position of due) {
      if (batch.length === MAX_BATCH_KEYS) break;
      due.delete(position);
      const stored = this.#store.get(position);
      if (stored && !stored.confirmedBy.includes(to.run)) batch.push({ position, state: stored.state });
    }
    return batch;
  }

  async #syncBatch(to: Contact, batch: readonly Snapshot[]): Promise<SyncResult> {
    const keys = batch.map(({ position, state }) => ({
      position: idToBytes(position),
      fingerprint: fromHex(state.fingerprint(this.#host.hashes)),
      surplus: this.#store.get(position)?.surplusSince !== undefined,
    }));
    const reply = await this.#rpc.ask(to, () => ({ compare: { keys } }));
    if (reply.standing === Standing.LEAVING) return "leaving";
    const [absent, different] = [new Set(reply.absent), new Set(reply.different)];
    let worst: SyncResult = "synced";
    const lacking: Snapshot[] = [];
    for (const [index, key] of batch.entries()) {
      if (absent.has(index) && key.state.bytes > reply.room) worst = "full";
      else if (absent.has(index) || different.has(index)) lacking.push(key);
      else this.#confirm(to, key);
    }
    while (lacking.length > 0 && worst !== "leaving") {
      const result = await this.#write(to, lacking.splice(0, keysInOneWrite(lacking)));
      if (result !== "synced") worst = result;
    }
    return worst;
  }

  /** The reply has the entries that only the member had, so both ends come out with the same. */
  async #write(to: Contact, batch: readonly Snapshot[]): Promise<SyncResult> {
    const reply = await this.#rpc.ask(to, (now) => {
      const keys = batch.map(({ position, state }) => encodeKey({ position, entries: state.entries }, now));
      return { write: { keys, exchange: true } };
    });
    if (reply.standing === Standing.LEAVING) return "leaving";
    const refused = new Set(reply.refusals.map(({ index }) => index));
    for (const [index, key] of batch.entries()) if (!refused.has(index)) this.#confirm(to, key);
    for (const { position, entries } of reply.keys) if (this.#store.get(position)) this.#store.merge(position, entries);
    return refused.size > 0 ? "full" : "synced";
  }

  /** A confirmation counts only if the key has not changed here since the snapshot. */
  #confirm({ run }: Contact, { position, state }: Snapshot): void {
    const { hashes } = this.#host;
    const stored = this.#store.get(position);
    if (stored?.state.fingerprint(hashes) === state.fingerprint(hashes)) stored.confirmedBy.push(run);
  }
}

function keysInOneWrite(keys: readonly Snapshot[]): number {
  let count = 0;
  for (let bytes = 0; bytes < BATCH_BYTES && count < keys.length; count++) bytes += keys[count]?.state.bytes ?? 0;
  return count;
}
