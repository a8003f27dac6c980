import { type Clock, keepNewest, type NodeID, type RunID } from "@ariba/core";
import type { Connection, Ending } from "../connection/connection.ts";
import type { Contact } from "../identity/record.ts";

interface PartingsHost {
  readonly clock: Clock;
  readonly timeoutMs: number;
  connections(): Connection[];
  /** Whether a handshake is under way at a place that a hint has named. */
  isEntering(): boolean;
}

const REMEMBERED_NODES = 1024;
/** Thousands of searches may ask at once, and each verdict looks at every connection. */
const VERDICT_LIFETIME_MS = 50;

/** Who has parted from this node of late. It tells a search whether to believe that a node is no member. */
export class Partings {
  readonly #host: PartingsHost;
  readonly #left = new Map<NodeID, Pick<Contact, "run" | "name"> & { readonly at: number }>();
  /** When a connection last ended that may have been this node's way into the spovnet. */
  #lostAt = -Infinity;
  #verdict = { isCutOff: false, at: -Infinity };

  constructor(host: PartingsHost) {
    this.#host = host;
  }

  /** This run has gone in good order: from the spovnet, or on some overlays only from among the neighbours. */
  noteLeft({ node, run, name }: Contact): void {
    this.#left.delete(node);
    keepNewest(this.#left.set(node, { run, name, at: this.#host.clock.now() }), REMEMBERED_NODES);
  }

  onConnectionEnd({ contact, paths }: Connection, { orderly, successor }: Ending): void {
    if (orderly) this.noteLeft(contact);
    if ((orderly || successor) && paths.proven) this.#lostAt = this.#host.clock.now();
  }

  /** Whether that was less than the timeout ago. Without a run, any of the node's counts. */
  hasLeft(node: NodeID, run: RunID | undefined): boolean {
    const left = this.#left.get(node);
    return (
      left !== undefined && (run ?? left.run) === left.run && this.#host.clock.now() - left.at < this.#host.timeoutMs
    );
  }

  nameOf(node: NodeID): string | undefined {
    return this.#left.get(node)?.name;
  }

  /** Whether it has no way into the spovnet now, but had one less than the timeout ago or is about to have one. */
  isCutOff(): boolean {
    const now = this.#host.clock.now();
    if (now - this.#verdict.at >= VERDICT_LIFETIME_MS) this.#verdict = { isCutOff: this.#judge(), at: now };
    return this.#verdict.isCutOff;
  }

  #judge(): boolean {
    const connections = this.#host.connections();
    if (connections.some(({ paths }) => paths.isDirect)) return false;
    return (
      connections.length > 0 || this.#host.isEntering() || this.#host.clock.now() - this.#lostAt < this.#host.timeoutMs
    );
  }
}
