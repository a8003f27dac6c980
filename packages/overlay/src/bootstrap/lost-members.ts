import { keepNewest, type NodeID } from "@ariba/core";
import { type Contact, candidatesOf } from "@ariba/transport";
import type { Entrance } from "./entrance.ts";

const MAX_LOST_MEMBERS = 64;

/** The members that fell silent, remembered without expiry. One that answers again is in a part to merge with. */
export class LostMembers {
  readonly #entrance: Entrance;
  readonly #lost = new Map<NodeID, Contact>();

  constructor(entrance: Entrance) {
    this.#entrance = entrance;
  }

  remember(contact: Contact): void {
    if (contact.endpoints.length > 0) this.#lost.set(contact.node, contact);
    keepNewest(this.#lost, MAX_LOST_MEMBERS);
  }

  forget(node: NodeID): void {
    this.#lost.delete(node);
  }

  redial(): void {
    const { dialler, signal, logger, join } = this.#entrance;
    for (const [node, contact] of this.#lost) {
      dialler
        .race(node, candidatesOf(contact), signal)
        .then(join)
        .catch((error: Error) => logger.debug({ remote: node, reason: error.message }, "a lost member is still away"));
    }
  }
}
