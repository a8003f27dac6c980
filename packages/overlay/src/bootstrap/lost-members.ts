import { keepNewest, messageOf, type NodeID, settlesWithin } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { Entrance } from "./entrance.ts";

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
  readonly #entrance: Entrance;
  readonly #lost = new Map<NodeID, Lost>();

  constructor(entrance: Entrance) {
    this.#entrance = entrance;
  }

  /** A member that fell silent is remembered without expiry. */
  remember(contact: Contact): void {
    const since = this.#entrance.clock.now();
    if (contact.endpoints.length > 0) this.#lost.set(contact.node, { contact, since, dueAt: since });
    keepNewest(this.#lost, MAX_LOST_MEMBERS);
  }

  forget(node: NodeID): void {
    this.#lost.delete(node);
  }

  /** Called in each round. */
  redial(): void {
    const { clock, random, dialler, signal, logger, join } = this.#entrance;
    const now = clock.now();
    for (const [node, lost] of this.#lost) {
      if (now < lost.dueAt) continue;
      const pauseMs = Math.min((now - lost.since - EVERY_ROUND_MS) / 8, MAX_PAUSE_MS);
      lost.dueAt = now + pauseMs * (1 - random.fraction() / 2);
      dialler
        .race(node, dialler.candidatesOf(lost.contact), signal)
        .then(join)
        .catch((error: Error) => logger.debug({ remote: node, reason: error.message }, "a lost member is still away"));
    }
  }

  /**
   * Dials where a run was a moment ago. Any member will do: an unnamed one comes back under another id, and a floating
   * address moves to another host. The jitter spreads a crowd that all lost it at one moment.
   */
  async awaitRestart(contact: Contact): Promise<void> {
    const { clock, random, dialler, signal, logger, join } = this.#entrance;
    const since = clock.now();
    const candidates = dialler.candidatesOf(contact).slice(0, 1);
    for (let waitedMs = 0; waitedMs < RESTART.forMs; waitedMs = clock.now() - since) {
      const pauseMs = Math.max(waitedMs / 2, RESTART.leastPauseMs) * (1 - 0.8 * random.fraction());
      if (await settlesWithin(clock, pauseMs, this.#entrance.stopped)) return;
      try {
        return await join(await dialler.race(undefined, candidates, signal, { limitMs: RESTART.connectMs }));
      } catch (error) {
        logger.debug({ remote: contact.node, reason: messageOf(error) }, "a bootstrap node is not back yet");
      }
    }
  }
}
