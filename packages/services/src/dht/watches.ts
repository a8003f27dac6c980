import { idToBytes, type NodeID } from "@ariba/core";
import type { Link } from "@ariba/transport";
import { Reply } from "./generated/dht.js";
import type { Ledger } from "./ledger.ts";
import { MAX_MEETINGS } from "./limits.ts";

/** Who wants to hear of the next change to a key. A watch ends with that notice, or with its link. */
export class Watches {
  readonly #byKey = new Map<NodeID, Set<Link>>();
  /** Oldest first. */
  readonly #byLink = new Map<Link, Set<NodeID>>();

  add(position: NodeID, link: Link): void {
    this.#remove(position, link);
    const positions = this.#byLink.get(link) ?? new Set();
    const [oldest] = positions;
    if (oldest && positions.size >= MAX_MEETINGS) this.#remove(oldest, link);
    this.#byLink.set(link, positions.add(position));
    this.#byKey.set(position, (this.#byKey.get(position) ?? new Set()).add(link));
  }

  end(link: Link): void {
    for (const position of this.#byLink.get(link) ?? []) this.#remove(position, link);
    this.#byLink.delete(link);
  }

  onMerged(position: NodeID, before: Ledger, after: Ledger): void {
    const links = this.#byKey.get(position);
    if (!links || haveSameValues(before, after)) return;
    const notice = Reply.encode({ changed: idToBytes(position) }).finish();
    for (const link of links) {
      this.#remove(position, link);
      if (!link.isClosing) link.send(notice);
    }
  }

  #remove(position: NodeID, link: Link): void {
    const links = this.#byKey.get(position);
    links?.delete(link);
    if (links?.size === 0) this.#byKey.delete(position);
    this.#byLink.get(link)?.delete(position);
  }
}

function haveSameValues(a: Ledger, b: Ledger): boolean {
  const [first, second] = [a.values(), b.values()];
  return first.size === second.size && [...first.keys()].every((digest) => second.has(digest));
}
