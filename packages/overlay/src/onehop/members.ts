import { type Cancellable, type NodeID, patiently, type RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import { Ring } from "../ring.ts";

/** In order of precedence. "dead" is never sent: each node comes to that verdict by its own timer. */
const STATUSES = ["alive", "suspect", "dead", "left"] as const;
export type Status = (typeof STATUSES)[number];

/** What is held to be true of one run. */
export interface Claim {
  readonly contact: Contact;
  readonly status: Status;
}

type MembersHost = Pick<OverlayHost, "clock" | "logger" | "failureTimeoutMs" | "self" | "neighborUp" | "neighborDown">;

const MAX_MEMBERS = 20_000;
const MAX_TOMBSTONES = 20_000;
const WARNING_GAP_MS = 60_000;

export const isLive = (status: Status): boolean => status === "alive" || status === "suspect";

interface Standing {
  readonly sequence: number;
  readonly status: Status;
}

export const standingOf = ({ contact, status }: Claim): Standing => ({ sequence: contact.sequence, status });

/** Whether a claim about a run's record number `sequence` overrules `known`. */
export function overrules(sequence: number, status: Status, known: Standing): boolean {
  if (sequence !== known.sequence) return sequence > known.sequence;
  return STATUSES.indexOf(status) > STATUSES.indexOf(known.status);
}

/** Every other run that this node has heard of, and which of them stands for each node id. */
export class Members {
  /** The ids of the neighbours and of this node. */
  readonly ring = new Ring();
  readonly #host: MembersHost;
  readonly #self: NodeID;
  readonly #onChange: (claim: Claim) => void;
  readonly #live = new Map<RunID, Claim>();
  /** Runs that are gone, oldest first. They are kept for a while, so that late news cannot bring them back. */
  readonly #tombstones = new Map<RunID, Claim & { readonly at: number }>();
  /** The live runs of each other node. The first stands for it, so a rival changes nothing until it has won. */
  readonly #runs = new Map<NodeID, RunID[]>();
  readonly #suspicions = new Map<RunID, Cancellable>();
  #warnedAt = -Infinity;

  constructor(host: MembersHost, onChange: (claim: Claim) => void) {
    this.#host = host;
    this.#self = host.self().node;
    this.#onChange = onChange;
    this.ring.add(this.#self);
  }

  get suspects(): number {
    return this.#suspicions.size;
  }

  get(run: RunID): Claim | undefined {
    return this.#live.get(run) ?? this.#tombstones.get(run);
  }

  live(): Claim[] {
    return [...this.#live.values()];
  }

  /** The live runs of another node, starting with the one that stands for it. */
  runsOf(node: NodeID): Claim[] {
    return (this.#runs.get(node) ?? []).flatMap((run) => this.#live.get(run) ?? []);
  }

  /** Takes a claim in, unless it is overruled by what is known. Says whether it is news to pass on. */
  apply({ contact, status }: Claim): boolean {
    const known = this.get(contact.run);
    if (known && !overrules(contact.sequence, status, standingOf(known))) return false;
    // A run can sign a record under another name, but the ring has it under the first.
    if (known && known.contact.node !== contact.node) return false;
    const wasLive = this.#live.has(contact.run);
    if (!wasLive && status === "alive" && this.#live.size >= MAX_MEMBERS) {
      this.#warnOfLimit(contact);
      return false;
    }
    // Suspicion is no reason to take somebody in. If the suspect is alive, its answer will be.
    const claim: Claim = { contact, status: !wasLive && status === "suspect" ? "dead" : status };
    this.#store(claim);
    if (wasLive !== isLive(claim.status) && contact.node !== this.#self) {
      if (wasLive) this.#remove(contact, claim.status === "dead");
      else this.#add(contact);
    }
    this.#onChange(claim);
    return claim.status !== "dead";
  }

  forgetOldTombstones(): void {
    const limit = this.#host.clock.now() - 10 * this.#host.failureTimeoutMs;
    for (const [run, { at }] of this.#tombstones) {
      if (at > limit && this.#tombstones.size <= MAX_TOMBSTONES) break;
      this.#tombstones.delete(run);
    }
  }

  stop(): void {
    for (const timer of this.#suspicions.values()) timer.cancel();
  }

  #warnOfLimit({ node, name }: Contact): void {
    const { clock, logger } = this.#host;
    if (clock.now() < this.#warnedAt + WARNING_GAP_MS) return;
    this.#warnedAt = clock.now();
    const text = `OneHop holds ${MAX_MEMBERS} members, and ignores further ones. Use the overlay "chord" or "kademlia"`;
    logger.warn({ remote: node, name }, text);
  }

  #store(claim: Claim): void {
    const { run } = claim.contact;
    this.#suspicions.get(run)?.cancel();
    this.#suspicions.delete(run);
    this.#tombstones.delete(run);
    if (isLive(claim.status)) {
      this.#live.set(run, claim);
    } else {
      this.#live.delete(run);
      this.#tombstones.set(run, { ...claim, at: this.#host.clock.now() });
      this.forgetOldTombstones();
    }
    if (claim.status !== "suspect") return;
    // A link takes up to 1.25 T to fail, so this keeps the whole under 2 T.
    const { clock, failureTimeoutMs } = this.#host;
    const verdict = patiently(clock, failureTimeoutMs / 2, () => this.apply({ ...claim, status: "dead" }));
    this.#suspicions.set(run, verdict);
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
