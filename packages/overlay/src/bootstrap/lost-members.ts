import { jittered, keepNewest, messageOf, type NodeID, onAbort, settlesWithin } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Joiner } from "./joiner.ts";

const MAX_LOST_MEMBERS = 64;
/** After this, the pause between dials is an eighth of the time that has passed, up to the longest. */
const EVERY_ROUND_MS = 2 * 60_000;
const MAX_PAUSE_MS = 15 * 60_000;
/** A restart is met within a few tenths of a second. After `forMs`, the rounds of bootstrapping come as often. */
const RESTART = { forMs: 4000, leastPauseMs: 250, connectMs: 1000 };

interface Lost {
  readonly contact: Contact;
  readonly since: number;
  dueAt: number;
}

/** Dials the members that have gone. One that answers again is in a part to merge with. */
export class LostMembers {
  readonly #joiner: Joiner;
  readonly #stopped: Promise<void>;
  readonly #lost = new Map<NodeID, Lost>();

  constructor(joiner: Joiner) {
    this.#joiner = joiner;
    this.#stopped = new Promise((resolve) => onAbort(joiner.signal, resolve));
  }

  /** A member that fell silent is remembered without expiry. */
  remember(contact: Contact): void {
    const since = this.#joiner.node.clock.now();
    if (contact.endpoints.length > 0) this.#lost.set(contact.node, { contact, since, dueAt: since });
    keepNewest(this.#lost, MAX_LOST_MEMBERS);
  }

  forget(node: NodeID): void {
    this.#lost.delete(node);
  }

  /** Called in each round. */
  redial(): void {
    const { clock, random, dialler, logger } = this.#joiner.node;
    const now = clock.now();
    for (const [node, lost] of this.#lost) {
      if (now < lost.dueAt) continue;
      const pauseMs = Math.min((now - lost.since - EVERY_ROUND_MS) / 8, MAX_PAUSE_MS);
      lost.dueAt = now + jittered(random, pauseMs, 0.5);
      dialler
        .race(node, dialler.candidatesOf(lost.contact), this.#joiner.signal)
        .then((contact) => this.#joiner.join(contact))
        .catch((error: Error) => logger.debug({ remote: node, reason: error.message }, "a lost member is still away"));
    }
  }

  /**
   * Dials where a run was a moment ago. Any member will do: an unnamed one comes back under another id, and a floating
   * address moves to another host. The jitter spreads a crowd that all lost it at one moment.
   */
  async awaitRestart(contact: Contact): Promise<void> {
    const { clock, random, dialler, logger } = this.#joiner.node;
    const since = clock.now();
    const candidates = dialler.candidatesOf(contact).slice(0, 1);
    for (let waitedMs = 0; waitedMs < RESTART.forMs; waitedMs = clock.now() - since) {
      const pauseMs = jittered(random, Math.max(waitedMs / 2, RESTART.leastPauseMs), 0.8);
      if (await settlesWithin(clock, pauseMs, this.#stopped)) return;
      try {
        const found = await dialler.race(undefined, candidates, this.#joiner.signal, { limitMs: RESTART.connectMs });
        return await this.#joiner.join(found);
      } catch (error) {
        logger.debug({ remote: contact.node, reason: messageOf(error) }, "a bootstrap node is not back yet");
      }
    }
  }
}
