// What a call does. `CallQueue` gives it its turn, and `DhtClient` makes its quorum requests: a get reads, a remove
// reads and writes, and a put reads, has one holder admit the value, and writes.
import { AribaError, deferred, fromHex, idToBytes, type NodeID, Semaphore, settlesWithin } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import {
  digestOf,
  EVERY_VALUE,
  entriesOfPut,
  entriesOfRemove,
  isValue,
  type KeyedEntries,
  KeyState,
  type Put,
  type Stamp,
} from "./entries.ts";
import { Limit, Standing } from "./generated/dht.js";
import { MAX_KEY_BYTES, MAX_KEY_ENTRIES, MAX_KEY_VALUES } from "./limits.ts";
import { type QuorumOptions, QuorumRequest, type QuorumResult } from "./quorum.ts";
import type { CheckedReply, RequestBuilder, RpcClient } from "./rpc.ts";
import { encodeKey } from "./wire.ts";

const MAX_RUNNING_CALLS = 64;
const MAX_WAITING_CALLS = 131_072;
/** The most that the values of waiting puts may take together. */
const MAX_WAITING_BYTES = 64 * 1024 * 1024;

/** Runs a bounded number of calls at once, and the writes to one key in the order in which they were made. */
export class CallQueue {
  readonly #running = new Semaphore(MAX_RUNNING_CALLS);
  /** For each key, the end of its last write. It never rejects. */
  readonly #lastWrites = new Map<NodeID, Promise<void>>();
  #calls = 0;
  #bytes = 0;

  get hasWrites(): boolean {
    return this.#lastWrites.size > 0;
  }

  read<T>(call: () => Promise<T>): Promise<T> {
    return this.#run(undefined, call, 0);
  }

  /** `bytes` is how much the call holds on to until it has ended. */
  write(position: NodeID, call: () => Promise<void>, bytes = 0): Promise<void> {
    const earlier = this.#lastWrites.get(position);
    const outcome = this.#run(earlier, call, bytes);
    const ended = Promise.allSettled([earlier, outcome]).then(() => {
      if (this.#lastWrites.get(position) === ended) this.#lastWrites.delete(position);
    });
    this.#lastWrites.set(position, ended);
    return outcome;
  }

  /** Resolves when the writes so far have ended, one way or the other. */
  async written(): Promise<void> {
    await Promise.all(this.#lastWrites.values());
  }

  async #run<T>(after: Promise<void> | undefined, call: () => Promise<T>, bytes: number): Promise<T> {
    if (this.#calls >= MAX_WAITING_CALLS) {
      throw new AribaError("BUFFER_FULL", `${MAX_WAITING_CALLS} calls to the DHT are under way. Await some first.`);
    }
    if (this.#bytes + bytes > MAX_WAITING_BYTES) {
      throw new AribaError("BUFFER_FULL", `Puts of ${this.#bytes} bytes are under way. Await some first.`);
    }
    this.#calls++;
    this.#bytes += bytes;
    await after;
    try {
      return await this.#running.run(call);
    } finally {
      this.#calls--;
      this.#bytes -= bytes;
    }
  }
}

/** Reads and writes keys at their holders. */
export class DhtClient {
  readonly #host: MemberHost;
  readonly #rpc: RpcClient;
  readonly #requests = new Set<QuorumRequest>();
  /** Calls wait for this, so that their time limit does not run while the node is joining. */
  readonly #joined = deferred();
  #stopped: AribaError | undefined;

  constructor(host: MemberHost, rpc: RpcClient) {
    this.#host = host;
    this.#rpc = rpc;
  }

  start(): void {
    this.#joined.resolve();
  }

  stop(error: AribaError): void {
    this.#joined.reject(error);
    this.#stopped = error;
    for (const request of this.#requests) request.abort(error);
  }

  /** With `watch`, the holders tell of the next change. It says that a key is empty only with a quorum. */
  async read(position: NodeID, watch: boolean): Promise<KeyState> {
    const { all } = await this.#askQuorum({
      position,
      request: () => ({ read: { position: idToBytes(position), watch } }),
      acceptsPartial: (replies) => this.#merge(position, replies).entries.length > 0,
    });
    return this.#merge(position, all);
  }

  async put(position: NodeID, stamp: Stamp, put: Put): Promise<void> {
    const { clock, hashes, logger } = this.#host;
    const digest = digestOf(hashes, put.bytes);
    const { holders, all, candidates } = await this.#readFirst(position, put.mode === "replace" ? EVERY_VALUE : digest);
    const entries = entriesOfPut(this.#merge(position, all), stamp, digest, put, clock.now());
    for (const reply of holders) {
      const held = this.#merge(position, [reply]);
      if (held.merge(entries).bytes - held.bytes > reply.room) throw storeFull(reply.from, Limit.STORED_BYTES);
    }
    const isAdmitted = await this.#seekAdmission((holders[0] as CheckedReply).from, { position, entries });
    const replies = await this.write({ position, entries }, candidates);
    const full = replies.filter(isRefusal);
    if (!full[0]) return;
    if (!isAdmitted && full.length === replies.length) throw inDoubt(refusalIn(full[0]));
    const remotes = full.map(({ from }) => from.node);
    logger.warn({ remotes }, "a value has fewer copies than it should, since holders filled up as it was put");
  }

  async remove(position: NodeID, stamp: Stamp, digest: string): Promise<void> {
    const { all, candidates } = await this.#readFirst(position, digest);
    const seen = this.#merge(position, all);
    const entries = entriesOfRemove(seen, stamp, digest, this.#host.clock.now());
    const replies = await this.write({ position, entries }, candidates);
    // A value that was seen is gone now, since even a full holder puts a marker in the place of a value.
    if (seen.entries.some((entry) => isValue(entry) && (digest === EVERY_VALUE || entry.digest === digest))) return;
    if (replies.every(isRefusal)) throw refusalIn(replies[0] as CheckedReply);
  }

  /** Gives the holders' replies. With the `candidates` of a read, it does not wait again for holders that are dead. */
  async write(key: KeyedEntries, candidates?: readonly Contact[]): Promise<readonly CheckedReply[]> {
    const request = writeRequest(key, false);
    const acceptsPartial = (_: unknown, isLastChance: boolean): boolean => isLastChance || candidates !== undefined;
    try {
      return (await this.#askQuorum({ position: key.position, request, candidates, acceptsPartial })).holders;
    } catch (error) {
      throw inDoubt(error as AribaError);
    }
  }

  /** A write has to know which entries it supersedes. */
  #readFirst(position: NodeID, digest: string): Promise<QuorumResult> {
    return this.#askQuorum({
      position,
      request: () => ({ read: { position: idToBytes(position), digest: fromHex(digest) } }),
      acceptsPartial: (_, isLastChance) => isLastChance,
    });
  }

  /**
   * One holder applies the limits for all, so that a put that races for the last room is stored at every holder or at
   * none. Throws if it refuses, and gives false if it could not decide.
   */
  async #seekAdmission(holder: Contact, key: KeyedEntries): Promise<boolean> {
    const asked = this.#rpc.ask(holder, writeRequest(key, true)).catch(() => undefined);
    const reply = (await settlesWithin(this.#host.clock, this.#rpc.timeouts.deadMs, asked)) ? await asked : undefined;
    if (reply && isRefusal(reply)) throw refusalIn(reply);
    return reply !== undefined && reply.standing !== Standing.LEAVING;
  }

  async #askQuorum(options: QuorumOptions): Promise<QuorumResult> {
    await this.#joined.promise;
    if (this.#stopped) throw this.#stopped;
    const request = new QuorumRequest(this.#host, this.#rpc, options);
    this.#requests.add(request);
    return request.result.promise.finally(() => this.#requests.delete(request));
  }

  #merge(position: NodeID, replies: readonly CheckedReply[]): KeyState {
    const keys = replies.flatMap((reply) => reply.keys).filter((key) => key.position === position);
    return KeyState.EMPTY.merge(keys.flatMap(({ entries }) => entries)).at(this.#host.clock.now());
  }
}

/** A write has a marker for each entry that any holder has shown. With too many, the holders would end their links. */
function writeRequest(key: KeyedEntries, admit: boolean): RequestBuilder {
  if (key.entries.length > MAX_KEY_ENTRIES) {
    const text = `The holders of this key show ${MAX_KEY_ENTRIES} entries or more, which is too many for one change.`;
    throw new AribaError("STORE_FULL", `${text} Wait until they expire, or use another key.`);
  }
  return (now) => ({ write: { keys: [encodeKey(key, now)], admit } });
}

const isRefusal = ({ refusals }: CheckedReply): boolean => refusals.length > 0;

const refusalIn = ({ from, refusals }: CheckedReply): AribaError => storeFull(from, refusals[0]?.limit);

function storeFull(holder: Contact, limit: Limit | null | undefined): AribaError {
  const full = (text: string): AribaError => new AribaError("STORE_FULL", text);
  if (limit === Limit.KEY_VALUES) {
    return full(`This key has ${MAX_KEY_VALUES} values, which is the limit. Remove some, or use more keys.`);
  }
  if (limit === Limit.KEY_BYTES) {
    return full(
      `This key's values and the markers of removed ones would pass the limit of ${MAX_KEY_BYTES} bytes. ` +
        "Remove the whole key, or use more keys.",
    );
  }
  return full(
    `The ${describeNode(holder)} holds this key and has no room left. ` +
      "Values take room until they expire, and so do the markers that removals leave, for up to a day. " +
      "Raise limits.max_stored_bytes there, store less or for a shorter time, or remove less.",
  );
}

function inDoubt(cause: AribaError): AribaError {
  return new AribaError(cause.code, `${cause.message} The change may have taken effect all the same.`, { cause });
}
