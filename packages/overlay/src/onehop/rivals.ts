import { type Cancellable, type Deferred, deferred, patiently, type RunID } from "@ariba/core";
import { PROBE_MS } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import type { Gossip } from "./gossip.ts";
import { isLive, type MemberState } from "./member-list.ts";

/** The first refutation could be late news of a run that has died since. A second shows that it is alive now. */
const REFUTATIONS_NEEDED = 2;

interface Probe {
  readonly over: Deferred<void>;
  /** How often the rival has been suspected. */
  rounds: number;
  timer?: Cancellable;
}

/**
 * Finds out whether other runs under this node's own id are alive. It probes each by gossiping a suspicion, which only
 * a live run can refute. One that stays silent is declared to have left, and a live one is reported to the host.
 */
export class Rivals {
  readonly #host: OverlayHost;
  readonly #gossip: Gossip;
  readonly #probes = new Map<RunID, Probe>();

  constructor(host: OverlayHost, gossip: Gossip) {
    this.#host = host;
    this.#gossip = gossip;
  }

  /** A node that is still joining must lose to a live rival, so it does not answer when that rival probes it. */
  get forbidsRefuting(): boolean {
    return this.#probes.size > 0 && !this.#host.isJoined();
  }

  /** Resolves when the present rivals are gone. If one is alive and wins, this node leaves instead. */
  async settled(): Promise<void> {
    await Promise.all([...this.#probes.values()].map(({ over }) => over.promise));
  }

  /** Call it with every change to a run that has this node's id. */
  onChange({ contact, status }: MemberState): void {
    if (status === "suspect") return;
    const probe = this.#probes.get(contact.run) ?? { over: deferred(), rounds: 0 };
    probe.timer?.cancel();
    if (!isLive(status)) {
      this.#probes.delete(contact.run);
      probe.over.resolve();
      return;
    }
    this.#probes.set(contact.run, probe);
    if (probe.rounds++ < REFUTATIONS_NEEDED) {
      probe.timer = patiently(this.#host.clock, PROBE_MS, () => this.#gossip.declare({ contact, status: "left" }));
      this.#gossip.declare({ contact, status: "suspect" });
    } else {
      this.#host.contest(contact);
    }
  }

  stop(): void {
    for (const { timer, over } of this.#probes.values()) {
      timer?.cancel();
      over.resolve();
    }
  }
}
