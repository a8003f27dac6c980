import { AribaError, type Cancellable, messageOf, type NodeID } from "@ariba/core";
import { MAX_MEETINGS, MAX_WITHDRAWALS } from "./limits.ts";
import { Rendezvous, type RendezvousHost } from "./rendezvous.ts";
import type { KeyedEntries } from "./wire.ts";

/** This node's meetings, from `meet` until their values are withdrawn. */
export class Meetings {
  readonly #host: RendezvousHost;
  readonly #open = new Set<Rendezvous>();
  readonly #withdrawals = new Set<KeyedEntries>();

  constructor(host: RendezvousHost) {
    this.#host = host;
  }

  open(position: NodeID, value: Uint8Array | undefined, onValues: (values: Uint8Array[]) => unknown): Cancellable {
    if (this.#open.size >= MAX_MEETINGS) {
      throw new AribaError("BUFFER_FULL", `This node has ${MAX_MEETINGS} meetings, which is the limit. Cancel some.`);
    }
    if (this.#withdrawals.size >= MAX_WITHDRAWALS) {
      throw new AribaError(
        "BUFFER_FULL",
        `${MAX_WITHDRAWALS} cancelled meetings are still being withdrawn. Try again soon.`,
      );
    }
    const meeting = new Rendezvous(this.#host, position, value, onValues);
    this.#open.add(meeting);
    return { cancel: () => void this.#cancel(meeting) };
  }

  onKeyChanged(position: NodeID): void {
    for (const meeting of this.#open) if (meeting.position === position) meeting.onKeyChanged();
  }

  /** Ends them all, and gives the withdrawals that are still to be made. */
  close(): KeyedEntries[] {
    const withdrawals = [...this.#withdrawals, ...[...this.#open].flatMap((meeting) => meeting.end() ?? [])];
    this.#open.clear();
    this.#withdrawals.clear();
    return withdrawals;
  }

  async #cancel(meeting: Rendezvous): Promise<void> {
    if (!this.#open.delete(meeting)) return;
    const withdrawal = meeting.end();
    if (!withdrawal) return;
    this.#withdrawals.add(withdrawal);
    try {
      await this.#host.client.withdraw(withdrawal);
    } catch (error) {
      if (!this.#withdrawals.has(withdrawal)) return;
      this.#host.logger.warn({ reason: messageOf(error) }, "could not withdraw a meeting's value, so it will expire");
    }
    this.#withdrawals.delete(withdrawal);
  }
}
