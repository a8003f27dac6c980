// The DHT of one run, wired together:
//
//     put, get, remove -> CallQueue -> DhtClient -> QuorumRequest -> RpcClient ~ link ~> DhtServer -> Store
//     meet, watch ------> Meetings --> DhtClient
//     Repair, Handoff --> Replicator ------------------------------> RpcClient
import {
  AribaError,
  BUILT_IN_SERVICES,
  type Cancellable,
  type NodeID,
  ScopedClock,
  type ServiceID,
  settlesWithin,
} from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";
import { CallQueue, DhtClient } from "./client.ts";
import { digestOf, EVERY_VALUE, newWriter, type Put, type Stamp } from "./entries.ts";
import { Handoff, HandoffTargets, MemberSample } from "./handoff.ts";
import { Repair, Replicator } from "./replication.ts";
import { RpcClient } from "./rpc.ts";
import { DhtServer } from "./server.ts";
import { Store, type StoreUsage } from "./store.ts";
import { Meetings, type ValuesListener } from "./watch.ts";

/** The calls take a key's position and plain bytes, and the caller has checked them against the limits. */
export class DhtService implements MemberService {
  readonly service: ServiceID = BUILT_IN_SERVICES.dht;
  readonly #timers: ScopedClock;
  readonly #host: MemberHost;
  readonly #calls = new CallQueue();
  readonly #rpc: RpcClient;
  readonly #client: DhtClient;
  readonly #meetings: Meetings;
  readonly #store: Store;
  readonly #server: DhtServer;
  readonly #replicator: Replicator;
  readonly #repair: Repair;
  readonly #sample: MemberSample;
  readonly #writer: string;
  #serial = 0;
  #handoff: Handoff | undefined;

  constructor(member: MemberHost, maxStoredBytes: number) {
    this.#timers = new ScopedClock(member.clock, (err) => member.logger.error({ err }, "a timer of the DHT failed"));
    const host = { ...member, clock: this.#timers.clock };
    this.#host = host;
    this.#writer = newWriter(host.random);
    this.#rpc = new RpcClient(host, (position) => this.#meetings.onKeyChanged(position));
    this.#client = new DhtClient(host, this.#rpc);
    this.#meetings = new Meetings(host, this.#client);
    this.#store = new Store(host, maxStoredBytes, (position, before, after) => {
      this.#repair.onKeyChanged(position);
      this.#sample.refresh();
      this.#server.watchers.onMerged(position, before, after);
    });
    this.#replicator = new Replicator(host, this.#store, this.#rpc);
    this.#repair = new Repair(host, this.#store, this.#replicator);
    this.#server = new DhtServer(host, this.#store, this.#repair);
    this.#sample = new MemberSample(host);
  }

  put(position: NodeID, put: Put): Promise<void> {
    const stamp = this.#nextStamp();
    return this.#calls.write(position, () => this.#client.put(position, stamp, put), put.bytes.length);
  }

  async get(position: NodeID): Promise<Uint8Array[]> {
    return (await this.#calls.read(() => this.#client.read(position, false))).list();
  }

  remove(position: NodeID, value: Uint8Array | undefined): Promise<void> {
    const stamp = this.#nextStamp();
    const digest = value ? digestOf(this.#host.hashes, value) : EVERY_VALUE;
    return this.#calls.write(position, () => this.#client.remove(position, stamp, digest));
  }

  meet(position: NodeID, value: Uint8Array | undefined, onValues: ValuesListener): Cancellable {
    return this.#meetings.open(position, value, onValues);
  }

  inspect(): StoreUsage {
    return this.#store.usage();
  }

  accept(link: Link): void {
    this.#server.accept(link);
  }

  start(): void {
    this.#server.replica.join(this.#host.linked().length === 0);
    this.#client.start();
  }

  onNeighborsChanged(): void {
    this.#server.replica.onNeighborsChanged();
    this.#sample.isStale = true;
    if (this.#store.size > 0) this.#sample.refresh();
    this.#repair.onNeighborsChanged();
  }

  /** Lets this node's writes finish, and then hands its keys off, together with the withdrawals of its meetings. */
  async leave(): Promise<void> {
    const [host, rpc] = [this.#host, this.#rpc];
    const withdrawals = this.#meetings.close();
    if (this.#calls.hasWrites) await settlesWithin(host.clock, rpc.timeouts.callMs / 2, this.#calls.written());
    this.#stopHolding();
    this.#store.liftLimit();
    for (const { position, entries } of withdrawals) this.#store.merge(position, entries);
    const targets = new HandoffTargets(host, rpc, this.#server.replica, this.#sample);
    this.#handoff = new Handoff(host, this.#store, rpc, this.#replicator, targets);
    await this.#handoff.run();
  }

  stop(): void {
    const error = new AribaError("ABORTED", "This node left the spovnet before the call to the DHT had finished.");
    this.#stopHolding();
    this.#meetings.close();
    this.#handoff?.stop();
    this.#client.stop(error);
    this.#rpc.stop(error);
    this.#store.clear();
    this.#timers.stop();
  }

  #stopHolding(): void {
    this.#server.replica.isLeaving = true;
    this.#repair.stop();
    this.#sample.stop();
  }

  /** Every other serial stays free for the removal that a replacing put makes. */
  #nextStamp(): Stamp {
    this.#serial += 2;
    return { writer: this.#writer, serial: this.#serial };
  }
}
