import { type Clock, type NodeID, oncePerTurn } from "@ariba/core";
import type { Contact } from "@ariba/transport";

type Listener = (event: "onNodeJoin" | "onNodeLeave", node: NodeID) => void;

/**
 * The neighbours as the application has been told of them. It hears of changes a moment after the overlay made them,
 * so that its listeners never run in the middle of the overlay's work.
 */
export class Neighbors {
  readonly #listener: Listener;
  readonly #told = new Map<NodeID, Contact>();
  readonly #changes = new Map<NodeID, Contact | undefined>();
  readonly #tellSoon: () => void;
  #leaver: Contact | undefined;
  #state: "held" | "open" | "closed" = "held";

  constructor(clock: Clock, listener: Listener) {
    this.#tellSoon = oncePerTurn(clock, () => this.#tell());
    this.#listener = listener;
  }

  all(): Contact[] {
    return [...this.#told.values()];
  }

  /** It still knows the name of a node while `onNodeLeave` is called for it. */
  nameOf(node: NodeID): string | undefined {
    return (this.#told.get(node) ?? (this.#leaver?.node === node ? this.#leaver : undefined))?.name;
  }

  /** `contact` is the run of `node` that is a neighbour now, or undefined if none is. */
  set(node: NodeID, contact: Contact | undefined): void {
    if (this.#state === "closed") return;
    if (this.#state === "open") this.#tellSoon();
    this.#changes.set(node, contact);
  }

  /** Starts to tell, once this node has joined. */
  open(): void {
    if (this.#state !== "held") return;
    this.#state = "open";
    this.#tell();
  }

  /** Tells that all are gone, since this node leaves. */
  close(): void {
    this.#state = "closed";
    this.#changes.clear();
    for (const node of this.#told.keys()) this.#changes.set(node, undefined);
    this.#tell();
  }

  #tell(): void {
    for (const [node, contact] of this.#changes) {
      this.#changes.delete(node);
      if (this.#told.get(node)?.run === contact?.run) continue;
      // A node that was restarted leaves and joins, since it has lost all that it knew.
      this.#leaver = this.#told.get(node);
      if (this.#told.delete(node)) this.#listener("onNodeLeave", node);
      if (!contact || this.#state === "closed") continue;
      this.#told.set(node, contact);
      this.#listener("onNodeJoin", node);
    }
  }
}
