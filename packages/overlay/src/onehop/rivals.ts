import { type Cancellable, type Deferred, deferred, patiently, type RunID } from "@ariba/core";
import { PROBE_MS } from "@ariba/transport";
import type { OverlayHost } from "../overlay.ts";
import type { Gossip } from "./gossip.ts";
import { type Claim, isLive } from "./members.ts";

interface Contest {
  readonly over: Deferred<void>;
  answers: number;
  limit?: Cancellable;
}

/** One newer record could be late news of a dead run. A second shows that it is alive now. */
const ANSWERS_NEEDED = 2;

/** Deals with other runs under this node's own id. Suspecting one is the probe: only a live run can answer. */
export class Rivals {
  readonly #host: OverlayHost;
  readonly #gossip: Gossip;
  readonly #contests = new Map<RunID, Contest>();

  constructor(host: OverlayHost, gossip: Gossip) {
    this.#host = host;
    this.#gossip = gossip;
  }

  /** A node that is still joining has no claim against a rival, so it must not answer that rival's probe. */
  get mustKeepQuiet(): boolean {
    return this.#contests.size > 0 && !this.#host.isJoined();
  }

  /** Resolves when the present rivals are gone. If one is alive and wins, this node leaves instead. */
  async settled(): Promise<void> {
    await Promise.all([...this.#contests.values()].map(({ over }) => over.promise));
  }

  /** Hears of every change to a run that has this node's id. */
  onChange({ contact, status }: Claim): void {
    const host = this.#host;
    const known = this.#contests.get(contact.run);
    if (status === "suspect") return;
    known?.limit?.cancel();
    if (!isLive(status)) {
      this.#contests.delete(contact.run);
      known?.over.resolve();
      return;
    }
    const contest = known ?? { over: deferred(), answers: -1 };
    this.#contests.set(contact.run, contest);
    if (++contest.answers < ANSWERS_NEEDED) {
      contest.limit = patiently(host.clock, PROBE_MS, () => this.#gossip.claim({ contact, status: "left" }));
      this.#gossip.claim({ contact, status: "suspect" });
    } else {
      host.contest(contact);
    }
  }

  stop(): void {
    for (const { limit, over } of this.#contests.values()) {
      limit?.cancel();
      over.resolve();
    }
  }
}
