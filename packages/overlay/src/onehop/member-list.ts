import { type Cancellable, type NodeID, patiently, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import { Ring } from "../ring.ts";

/** In rising precedence. "dead" is never sent: each node declares a suspect dead by its own timer. */
const STATUSES = ["alive", "suspect", "dead", "left"] as const;
export type Status = (typeof STATUSES)[number];

/** What a node believes of one run. The sequence number of the record serves as SWIM's incarnation number. */
export interface MemberState {
  readonly contact: Contact;
  readonly status: Status;
}

const MAX_MEMBERS = 20_000;
const MAX_TOMBSTONES = 20_000;
const WARNING_GAP_MS = 60_000;

export const isLive = (status: Status): boolean => status === "alive" || status === "suspect";

/** As much of a state as it takes to tell which of two is newer. */
interface Version {
  readonly sequence: number;
  readonly status: Status;
}

export const versionOf = ({ contact, status }: MemberState): Version => ({ sequence: contact.sequence, status });

/** A newer record wins. For the same record, the status with the higher precedence does. */
export function supersedes({ sequence, status }: Version, known: Version): boolean {
  if (sequence !== known.sequence) return sequence > known.sequence;
  return STATUSES.indexOf(status) > STATUSES.indexOf(known.status);
}

/**
 * The state of every other run that this node has heard of. It reports neighbours to the host as they come and go, and
 * declares a suspect dead when no refutation comes in time.
 */
export class MemberList {
  /** The ids of the neighbours and of this node. */
  readonly ring = new Ring();
  readonly #host: OverlayHost;
  readonly #self: NodeID;
  readonly #onChange: (state: MemberState) => void;
  readonly #live = new Map<RunID, MemberState>();
  /** Runs that are gone, oldest first. They are kept for a while, so that late news cannot bring them back. */
  readonly #tombstones = new Map<RunID, MemberState & { readonly at: number }>();
  /** The live runs of each other node. The first is the neighbour, so a rival changes nothing until it has won. */
  readonly #runs = new Map<NodeID, RunID[]>();
  readonly #suspicionTimers = new Map<RunID, Cancellable>();
  #warnedAt = -Infinity;

  constructor(host: OverlayHost, onChange: (state: MemberState) => void) {
    this.#host = host;
    this.#self = host.self().node;
    this.#onChange = onChange;
    this.ring.add(this.#self);
  }

  get suspectCount(): number {
    return this.#suspicionTimers.size;
  }

  get(run: RunID): MemberState | undefined {
    return this.#live.get(run) ?? this.#tombstones.get(run);
  }

  live(): MemberState[] {
    return [...this.#live.values()];
  }

  /** The live runs of another node, starting with the one that counts as the neighbour. */
  runsOf(node: NodeID): MemberState[] {
    return (this.#runs.get(node) ?? []).flatMap((run) => this.#live.get(run) ?? []);
  }

  /** Stores a state if it supersedes the known one. Returns whether it is news to pass on. */
  apply({ contact, status }: MemberState): boolean {
    const known = this.get(contact.run);
    if (known && !supersedes({ sequence: contact.sequence, status }, versionOf(known))) return false;
    // A run could sign a later record under another node id. That is ignored, since the ring has it under the first.
    if (known && known.contact.node !== contact.node) return false;
    const wasLive = this.#live.has(contact.run);
    if (!wasLive && status === "alive" && this.#live.size >= MAX_MEMBERS) {
      this.#warnOfLimit(contact);
      return false;
    }
    // A suspect that is not in the list stays out of it. If it is alive, its refutation will add it.
    const state: MemberState = { contact, status: !wasLive && status === "suspect" ? "dead" : status };
    this.#store(state);
    if (wasLive !== isLive(state.status) && contact.node !== this.#self) {
      if (wasLive) this.#remove(contact, state.status === "dead");
      else this.#add(contact);
    }
    this.#onChange(state);
    return state.status !== "dead";
  }

  forgetOldTombstones(): void {
    const limit = this.#host.clock.now() - 10 * this.#host.failureTimeoutMs;
    for (const [run, { at }] of this.#tombstones) {
      if (at > limit && this.#tombstones.size <= MAX_TOMBSTONES) break;
      this.#tombstones.delete(run);
    }
  }

  stop(): void {
    for (const timer of this.#suspicionTimers.values()) timer.cancel();
  }

  #warnOfLimit({ node, name }: Contact): void {
    const { clock, logger } = this.#host;
    if (clock.now() < this.#warnedAt + WARNING_GAP_MS) return;
    this.#warnedAt = clock.now();
    const text = `OneHop holds ${MAX_MEMBERS} members, and ignores further ones. Use the overlay "chord" or "kademlia"`;
    logger.warn({ remote: node, name }, text);
  }

  #store(state: MemberState): void {
    const { run } = state.contact;
    this.#suspicionTimers.get(run)?.cancel();
    this.#suspicionTimers.delete(run);
    this.#tombstones.delete(run);
    if (isLive(state.status)) {
      this.#live.set(run, state);
    } else {
      this.#live.delete(run);
      this.#tombstones.set(run, { ...state, at: this.#host.clock.now() });
      this.forgetOldTombstones();
    }
    if (state.status !== "suspect") return;
    // A link takes up to 1.25 failure timeouts to fail. With half of one more, a dead member is dropped within two.
    const { clock, failureTimeoutMs } = this.#host;
    const timer = patiently(clock, failureTimeoutMs / 2, () => this.apply({ ...state, status: "dead" }));
    this.#suspicionTimers.set(run, timer);
  }

  #add(contact: Contact): void {
    const runs = this.#runs.get(contact.node) ?? [];
    this.#runs.set(contact.node, [...runs, contact.run]);
    if (runs.length > 0) return;
    this.ring.add(contact.node);
    this.#host.neighborUp(contact);
  }

  #remove(contact: Contact, lost: boolean): void {
    const runs = this.#runs.get(contact.node) ?? [];
    const others = runs.filter((run) => run !== contact.run);
    if (others.length > 0) {
      this.#runs.set(contact.node, others);
    } else {
      this.#runs.delete(contact.node);
      this.ring.delete(contact.node);
    }
    if (runs[0] !== contact.run) return;
    this.#host.neighborDown(contact, lost);
    const [successor] = this.runsOf(contact.node);
    if (successor) this.#host.neighborUp(successor.contact);
  }
}
