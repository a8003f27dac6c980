// Puts one request to the holders of a key, with a sloppy quorum: it goes down the list of the closest members, and for
// each that is slow, leaving or new it asks the next. Readers and writers go the same way, so they meet even while
// members come and go. The rules come first, as pure functions. `QuorumRequest` does the asking and keeps the time.
import { Alarm, AribaError, deferred, messageOf, type NodeID, type RunID } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { Standing } from "./generated/dht.js";
import { CANDIDATES, MAX_SETTLING_MS, REPLICAS } from "./limits.ts";
import type { CheckedReply, RequestBuilder, RpcClient } from "./rpc.ts";

/** One of the closest members. The first three are for one that has not replied, the others are what its reply said. */
export type ReplicaStatus = "pending" | "slow" | "dead" | "new" | "settled" | "leaving";

/**
 * - `"wait"`: the replies so far decide nothing.
 * - `"reached"`: the quorum has replied.
 * - `"bypassed"`: only members behind all three holders have replied, and they may never have had the key.
 * - `"lost"`: the overlay has dropped three dead holders, so the quorum is of members that may never have had the key.
 */
export type QuorumVerdict = "wait" | "reached" | "bypassed" | "lost";

const isOverdue = (status: ReplicaStatus): boolean => status === "slow" || status === "dead";

/** How many of the closest members to ask: until three count, of which one has settled or may turn out to have. */
export function quorumWidth(closest: readonly ReplicaStatus[]): number {
  let counted = 0;
  let mayHaveSettled = false;
  for (const [index, status] of closest.entries()) {
    if (status !== "leaving" && !isOverdue(status)) counted++;
    mayHaveSettled ||= status === "settled" || status === "pending";
    if (counted >= REPLICAS && mayHaveSettled) return index + 1;
  }
  return closest.length;
}

/** `asked` are the closest members up to the quorum's width. `hasLostHolders` is as for the verdict `"lost"`. */
export function judgeQuorum(asked: readonly ReplicaStatus[], hasLostHolders: boolean): QuorumVerdict {
  const staying = asked.filter((status) => status !== "leaving");
  if (staying.includes("pending") || !staying.includes("settled")) return "wait";
  const overdue = staying.filter(isOverdue);
  const skipped = staying.slice(0, staying.indexOf("settled")).filter(isOverdue).length;
  // One holder may have missed a write, so a slow one is passed over only when the other two have replied.
  const hasMajority =
    skipped <= 1 && staying.length - overdue.length >= 2 && staying.slice(0, REPLICAS).filter(isOverdue).length <= 1;
  if (!hasMajority && overdue.slice(0, REPLICAS).includes("slow")) return "wait";
  if (skipped >= REPLICAS) return "bypassed";
  return hasLostHolders ? "lost" : "reached";
}

export interface QuorumOptions {
  readonly position: NodeID;
  readonly request: RequestBuilder;
  /** From an earlier request of the same call. They save a lookup. */
  readonly candidates?: readonly Contact[];
  /** Whether these replies will do although the quorum was not reached. After the last chance, the request fails. */
  acceptsPartial(replies: readonly CheckedReply[], isLastChance: boolean): boolean;
}

export interface QuorumResult {
  readonly candidates: readonly Contact[];
  /** From the closest members that stay, in their order. There is at least one. */
  readonly holders: readonly CheckedReply[];
  /** Also from those that are leaving, or are no longer among the closest. */
  readonly all: readonly CheckedReply[];
}

/** A member that was asked. It keeps its last reply and its last failure while it is asked again. */
interface Replica {
  readonly contact: Contact;
  askedAt: number;
  isAsking: boolean;
  reply?: CheckedReply;
  failure?: unknown;
}

export class QuorumRequest {
  readonly result = deferred<QuorumResult>();
  readonly #host: MemberHost;
  readonly #rpc: RpcClient;
  readonly #options: QuorumOptions;
  readonly #replicas = new Map<RunID, Replica>();
  readonly #tick: Alarm;
  readonly #startedAt: number;
  #state: "asking" | "looking up" | "over" = "asking";
  #candidates: readonly Contact[] = [];
  #lookupFailure: unknown = "the overlay's lookup gave no answer";
  /** The holders, if all were found dead. The overlay soon drops them, and then the key must not seem to be empty. */
  #deadHolders: readonly Replica[] = [];

  constructor(host: MemberHost, rpc: RpcClient, options: QuorumOptions) {
    this.#host = host;
    this.#rpc = rpc;
    this.#options = options;
    this.#startedAt = host.clock.now();
    // Deferred, so that replies which wait to be read count first, also when this process was stalled.
    this.#tick = new Alarm(host.clock, () => host.clock.defer(() => this.#onTick()));
    this.#tick.set(rpc.timeouts.slowMs);
    if (options.candidates) this.#setCandidates(options.candidates);
    else void this.#lookUp();
  }

  abort(error: AribaError): void {
    this.#end();
    this.result.reject(error);
  }

  async #lookUp(): Promise<void> {
    if (this.#state !== "asking") return;
    this.#state = "looking up";
    try {
      this.#setCandidates(await this.#host.findClosest(this.#options.position, CANDIDATES));
    } catch (error) {
      this.#lookupFailure = error;
      if (error instanceof AribaError && error.code === "PLUGIN_FAILED") this.abort(error);
    }
    if (this.#state === "looking up") this.#state = "asking";
  }

  #setCandidates(candidates: readonly Contact[]): void {
    this.#candidates = candidates;
    this.#advance();
  }

  /** Asks as far down the list as is needed, and ends if the replies allow it. Gives the statuses of those asked. */
  #advance(): ReplicaStatus[] {
    if (this.#state === "over") return [];
    const { slowMs, deadMs } = this.#rpc.timeouts;
    const closest = this.#candidates.map((contact) => this.#statusOf(contact, slowMs, deadMs));
    const statuses = closest.slice(0, quorumWidth(closest));
    const asked = this.#candidates
      .slice(0, statuses.length)
      .map((contact) => this.#replicas.get(contact.run) ?? this.#ask({ contact, askedAt: 0, isAsking: false }));
    if (statuses.includes("dead")) this.#noteDeadHolders(asked, statuses);
    const hasLostHolders = this.#deadHolders.length > 0 && this.#deadHolders.every(({ reply }) => !reply);
    const verdict = judgeQuorum(statuses, hasLostHolders);
    if (verdict === "reached") this.#succeed(statuses);
    else if (verdict === "lost") this.#giveUp(statuses);
    else if (verdict === "bypassed" && this.#options.acceptsPartial(this.#replies(), false)) this.#succeed(statuses);
    return statuses;
  }

  #statusOf(contact: Contact, slowMs: number, deadMs: number): ReplicaStatus {
    const replica = this.#replicas.get(contact.run);
    const standing = replica?.reply?.standing;
    if (standing === Standing.LEAVING) return "leaving";
    if (standing !== undefined) return standing === Standing.SETTLED ? "settled" : "new";
    if (replica?.failure) return "dead";
    // A member that is still working through earlier requests of this node gets four times as long as a silent one.
    const waitedMs = replica ? this.#host.clock.now() - replica.askedAt : 0;
    const silenceMs = Math.max(this.#rpc.silenceOf(contact), waitedMs / 4);
    if (silenceMs >= deadMs) return "dead";
    return silenceMs >= slowMs ? "slow" : "pending";
  }

  #ask(replica: Replica): Replica {
    Object.assign(replica, { askedAt: this.#host.clock.now(), isAsking: true });
    this.#replicas.set(replica.contact.run, replica);
    const settle = (outcome: Pick<Replica, "reply" | "failure">): void => {
      Object.assign(replica, outcome, { isAsking: false });
      this.#advance();
    };
    this.#rpc.ask(replica.contact, this.#options.request).then(
      (reply) => settle({ reply }),
      (failure: unknown) => settle({ failure }),
    );
    return replica;
  }

  /** The holders are the first three without a reply before any member that has settled. */
  #noteDeadHolders(asked: readonly Replica[], statuses: readonly ReplicaStatus[]): void {
    const ahead = statuses.includes("settled") ? statuses.slice(0, statuses.indexOf("settled")) : statuses;
    const holders = ahead.filter(isOverdue).slice(0, REPLICAS);
    if (holders.length < REPLICAS || holders.includes("slow")) return;
    this.#deadHolders = asked.filter((_, index) => statuses[index] === "dead").slice(0, REPLICAS);
  }

  /** Until the time is up: looks the key up afresh, and again asks those that failed or may have settled since. */
  #onTick(): void {
    const statuses = this.#advance();
    if (this.#state === "over") return;
    const { slowMs, callMs } = this.#rpc.timeouts;
    const isSettling =
      statuses.includes("new") && !statuses.includes("settled") && statuses.filter(isOverdue).length < REPLICAS;
    if (this.#host.clock.now() - this.#startedAt >= callMs + (isSettling ? MAX_SETTLING_MS : 0)) {
      this.#giveUp(statuses);
      return;
    }
    this.#tick.set(slowMs);
    void this.#lookUp();
    for (const { run } of this.#candidates) {
      const replica = this.#replicas.get(run);
      if (!replica || replica.isAsking) continue;
      if (!replica.reply || (isSettling && replica.reply.standing === Standing.NEW)) this.#ask(replica);
    }
  }

  #giveUp(statuses: readonly ReplicaStatus[]): void {
    if (statuses.some(isHolding) && this.#options.acceptsPartial(this.#replies(), true)) {
      this.#succeed(statuses);
      return;
    }
    const reasons = [...this.#replicas.values()].slice(0, REPLICAS).map(describe);
    const why = reasons.join("; ") || messageOf(this.#lookupFailure);
    this.abort(new AribaError("TIMEOUT", `Could not ask the holders of this key (${why}). Try again later.`));
  }

  #succeed(statuses: readonly ReplicaStatus[]): void {
    const holders = this.#candidates
      .filter((_, index) => isHolding(statuses[index]))
      .map(({ run }) => this.#replicas.get(run)?.reply as CheckedReply);
    this.#end();
    this.result.resolve({ candidates: this.#candidates, holders, all: this.#replies() });
  }

  #replies(): CheckedReply[] {
    return [...this.#replicas.values()].flatMap(({ reply }) => reply ?? []);
  }

  #end(): void {
    this.#state = "over";
    this.#tick.cancel();
  }
}

const isHolding = (status: ReplicaStatus | undefined): boolean => status === "new" || status === "settled";

function describe({ contact, reply, failure }: Replica): string {
  const who = describeNode(contact);
  if (!reply) return failure ? `${who}: ${messageOf(failure)}` : `${who} did not answer`;
  if (reply.standing === Standing.SETTLED) return `${who} answered`;
  return reply.standing === Standing.LEAVING ? `${who} is leaving` : `${who} is still being handed its keys`;
}
