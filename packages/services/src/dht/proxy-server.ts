// A member as the proxy of leaves and private members. `ProxyServer` checks each request, gives its caller a turn, and
// asks the holders. `SharedReads` lets reads of one key share that. proxy-client.ts is the other end.
import {
  Alarm,
  AribaError,
  BUILT_IN_SERVICES,
  type Clock,
  type Deferred,
  deferred,
  idFromBytes,
  type NodeID,
  Semaphore,
  type ServiceID,
  sleep,
  type TimeSpan,
  TokenBucket,
  toAribaError,
  violation,
} from "@ariba/core";
import { type Connection, type Contact, type Link, TypedLink } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";
import type { DhtClient } from "./client.ts";
import { isValue, type KeyedEntries, type KeyState, sizeOf } from "./entries.ts";
import { type Read, type Reply, type Request, Standing, type Write } from "./generated/dht.js";
import { MAX_MEETINGS, MAX_MERGED_KEY_BYTES } from "./limits.ts";
import type { RpcClient } from "./rpc.ts";
import { type ClientLink, dateRequest, KeyWatchers } from "./server.ts";
import { decodeDigest, decodeKeys, encodeKey, SERVER_CODEC } from "./wire.ts";

/** Of one caller. Its link is read no further until one of them has been answered. */
const MAX_OPEN_REQUESTS = 64;
/** For all callers together. It is half of what one holder may owe, so this node's own calls always find room. */
const MAX_RUNNING_REQUESTS = 2048;
/** For one leaf. That is enough to keep up as many meetings as a node may have. */
const LEAF_REQUESTS_PER_SECOND = 500;
/** A leaf's request counts once more for this many bytes, in either direction. */
const REQUEST_BYTES = 4096;

/** A node that this one is the proxy of. It lasts as long as their connection, so a new link starts no new allowance. */
interface Caller {
  readonly contact: Contact;
  /** Only a leaf has one. A member could ask the holders itself, at any rate. */
  readonly allowance: TokenBucket | undefined;
  client?: ClientLink | undefined;
  open: number;
  /** Whether this node's overlay knows the member. */
  isKnown?: Promise<boolean> | undefined;
}

/** A request that has been checked. A read gives what it has found. */
interface Task {
  readonly bytes: number;
  readonly position: NodeID;
  run(): Promise<KeyState | undefined>;
}

export class ProxyServer implements MemberService {
  readonly service: ServiceID = BUILT_IN_SERVICES.dhtProxy;
  readonly #host: MemberHost;
  readonly #holders: DhtClient;
  readonly #callers = new WeakMap<Connection, Caller>();
  readonly #running = new Semaphore(MAX_RUNNING_REQUESTS);
  readonly #reads: SharedReads;
  readonly #watchers = new KeyWatchers();
  #isLeaving = false;

  constructor(host: MemberHost, holders: DhtClient, rpc: RpcClient) {
    this.#host = host;
    this.#holders = holders;
    this.#reads = new SharedReads(host.clock, () => rpc.timeouts.slowMs);
  }

  accept(link: Link): void {
    const { clock, isLeaf, logger, transport } = this.#host;
    const connection = transport.connectionTo(link.remote);
    if (isLeaf || !connection) {
      link.abort(new AribaError("LINK_REFUSED", "Only a member makes calls to the DHT for other nodes."));
      return;
    }
    const caller = this.#callerOn(connection);
    const acceptedAt = clock.now();
    const listener = {
      onMessage: (request: Request, client: ClientLink) => {
        const task = this.#check(request, client, dateRequest(request, acceptedAt, clock.now()));
        void this.#serve(request.id, task, caller, client, acceptedAt);
      },
      onRefusal: ({ message }: Error) =>
        logger.debug({ remote: link.remote, reason: message }, "refused a request to the DHT"),
      onEnd: (_: unknown, client: ClientLink) => {
        this.#watchers.removeAll(client);
        if (caller.client === client) caller.client = undefined;
      },
    };
    caller.client?.abort(new AribaError("LINK_CLOSED", "A newer link has taken the place of this one."));
    link.mayRest = true;
    caller.client = TypedLink.accept(SERVER_CODEC, listener, link);
    if (caller.open >= MAX_OPEN_REQUESTS) link.pause();
  }

  /** A holder has told of a change to a key that this node watches, perhaps for others. */
  onKeyChanged(position: NodeID): void {
    this.#watchers.notify(position);
  }

  /** Requests that are under way need no waiting for: their callers repeat them elsewhere. */
  async leave(): Promise<void> {
    this.#isLeaving = true;
  }

  stop(): void {
    this.#isLeaving = true;
  }

  #callerOn(connection: Connection): Caller {
    const { contact } = connection;
    const caller = this.#callers.get(connection) ?? {
      contact,
      allowance: contact.isLeaf ? new TokenBucket(LEAF_REQUESTS_PER_SECOND, LEAF_REQUESTS_PER_SECOND) : undefined,
      open: 0,
    };
    this.#callers.set(connection, caller);
    return caller;
  }

  /** Throws if the request is malformed. Undefined for one that asks for nothing. */
  #check({ read, write }: Request, client: ClientLink, sent: TimeSpan): Task | undefined {
    if (read) return this.#readTask(read as Read, client);
    return write ? this.#writeTask(write as Write, sent) : undefined;
  }

  #readTask(read: Read, client: ClientLink): Task {
    const position = idFromBytes<NodeID>(read.position);
    const digest = decodeDigest(read.digest);
    const { watch, beforeWrite } = read;
    const ask = (): Promise<KeyState> =>
      beforeWrite ? this.#holders.readBeforeWrite(position, digest) : this.#holders.read(position, watch, true);
    const run = async (): Promise<KeyState> => {
      if (watch && !client.isClosing) this.#watchers.add(position, client, MAX_MEETINGS);
      const state = await this.#reads.read(`${position} ${beforeWrite ? digest : watch}`, () => this.#running.run(ask));
      if (state.bytes <= MAX_MERGED_KEY_BYTES) return state;
      const text = `The holders of this key show more than ${MAX_MERGED_KEY_BYTES} bytes, which is too much to pass on.`;
      throw new AribaError("STORE_FULL", `${text} Wait until they expire, or use another key.`);
    };
    return { bytes: 0, position, run };
  }

  #writeTask({ keys, admit }: Write, sent: TimeSpan): Task {
    if (keys.length !== 1) throw violation(`a write of ${keys.length} keys for a proxy`);
    const key = decodeKeys(this.#host.hashes, keys, sent)[0] as KeyedEntries;
    const values = key.entries.filter(isValue).length;
    // Any other value would get round the limits of a put.
    if (values !== Number(admit)) throw violation(`a ${admit ? "put" : "removal"} with ${values} values`);
    const run = async (): Promise<undefined> => {
      await this.#running.run(() => (admit ? this.#holders.finishPut(key) : this.#holders.finishRemove(key)));
    };
    return { bytes: sizeOf(key.entries), position: key.position, run };
  }

  /** Never rejects. */
  async #serve(
    id: number,
    task: Task | undefined,
    caller: Caller,
    client: ClientLink,
    acceptedAt: number,
  ): Promise<void> {
    const { link } = client;
    if (++caller.open >= MAX_OPEN_REQUESTS) link.pause();
    await this.#charge(caller, 1 + (task?.bytes ?? 0) / REQUEST_BYTES);
    if (!client.isClosing) {
      const { state, ...outcome } = await this.#perform(task, caller);
      if (state && state.bytes >= REQUEST_BYTES) await this.#charge(caller, state.bytes / REQUEST_BYTES);
      // Small requests can ask for large replies, so each is encoded only when the caller has taken the earlier ones.
      while (!client.isClosing && !link.outbox.hasRoom) await link.drain().catch(() => {});
      const now = this.#host.clock.now();
      const keys = task && state ? [encodeKey({ position: task.position, entries: state.entries }, now)] : [];
      client.send({ id, clock: now - acceptedAt, keys, ...outcome });
    }
    if (--caller.open < MAX_OPEN_REQUESTS) caller.client?.link.resume();
  }

  /** Resolves when the caller's allowance covers this and all that it has asked for before. */
  async #charge({ allowance }: Caller, requests: number): Promise<void> {
    const { clock } = this.#host;
    allowance?.charge(requests, clock.now());
    const debtMs = allowance?.debtMs(clock.now()) ?? 0;
    if (debtMs > 0) await sleep(clock, debtMs);
  }

  async #perform(
    task: Task | undefined,
    caller: Caller,
  ): Promise<Reply.$Properties & { state?: KeyState | undefined }> {
    if (this.#isLeaving) return { standing: Standing.LEAVING };
    if (!caller.contact.isLeaf && !(await this.#knows(caller))) return { standing: Standing.NEW };
    try {
      return { state: await task?.run() };
    } catch (thrown) {
      const { code, message } = toAribaError(thrown, "TIMEOUT");
      // If this node has left midway, the caller repeats the request at another proxy.
      return code === "ABORTED" ? { standing: Standing.LEAVING } : { failure: { code, message } };
    }
  }

  /** A hub that has just restarted is alone at first, and would call every key empty that the member could read itself. */
  async #knows(caller: Caller): Promise<boolean> {
    const { node, run } = caller.contact;
    caller.isKnown ??= this.#host.findClosest(node, 1).then(
      ([closest]) => closest?.run === run,
      () => false,
    );
    const isKnown = await caller.isKnown;
    if (!isKnown) caller.isKnown = undefined;
    return isKnown;
  }
}

interface Round {
  readonly result: Deferred<KeyState>;
  readonly start: Alarm;
}

/**
 * A read never joins one that is under way, which may have missed a write that ended before this read began. It waits
 * for the next round, with all others that come meanwhile. That starts when the last has ended, or has become slow.
 */
class SharedReads {
  readonly #clock: Clock;
  readonly #slowMs: () => number;
  /** The latest round that is under way for each key, and the one that gathers reads. */
  readonly #running = new Map<string, Promise<KeyState>>();
  readonly #next = new Map<string, Round>();

  constructor(clock: Clock, slowMs: () => number) {
    this.#clock = clock;
    this.#slowMs = slowMs;
  }

  /** `ask` must do the same for all reads with this `key`. */
  read(key: string, ask: () => Promise<KeyState>): Promise<KeyState> {
    const waiting = this.#next.get(key);
    if (waiting) return waiting.result.promise;
    if (!this.#running.has(key)) return this.#run(key, ask);
    const result = deferred<KeyState>();
    const start = new Alarm(this.#clock, () => {
      this.#next.delete(key);
      this.#run(key, ask).then(result.resolve, result.reject);
    });
    this.#next.set(key, { result, start });
    start.set(this.#slowMs());
    return result.promise;
  }

  #run(key: string, ask: () => Promise<KeyState>): Promise<KeyState> {
    const running = ask();
    const onEnd = (): void => {
      if (this.#running.get(key) !== running) return;
      this.#running.delete(key);
      this.#next.get(key)?.start.set(0);
    };
    this.#running.set(key, running);
    running.then(onEnd, onEnd);
    return running;
  }
}
