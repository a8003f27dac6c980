import { type Clock, type Logger, messageOf, type NodeID, remember } from "@ariba/core";
import type { Contact } from "@ariba/transport";

interface DirectoryHost {
  readonly clock: Clock;
  readonly logger: Logger;
  findClosest(key: NodeID, count: number): Promise<Contact[]>;
}

interface Lookup {
  readonly found: Promise<Contact | undefined>;
  /** Infinity while it is under way. */
  goodUntil: number;
}

/** An answer is reused for this many times as long as it took, so one that took no time is always asked for anew. */
const REUSE_FACTOR = 4;
const MAX_REUSE_MS = 400;
const REMEMBERED_LOOKUPS = 64;

/** Finds members' records. Those who wait for a node ask again and again, and on most overlays each lookup is traffic. */
export class Directory {
  readonly #host: DirectoryHost;
  readonly #lookups = new Map<NodeID, Lookup>();

  constructor(host: DirectoryHost) {
    this.#host = host;
  }

  /** Undefined if there is no such member, or the lookup failed. Never rejects. */
  locate(node: NodeID): Promise<Contact | undefined> {
    const { clock } = this.#host;
    const startedAt = clock.now();
    const earlier = this.#lookups.get(node);
    if (earlier && earlier.goodUntil > startedAt) return earlier.found;
    const found = this.#lookUp(node).finally(() => {
      lookup.goodUntil = clock.now() + Math.min(REUSE_FACTOR * (clock.now() - startedAt), MAX_REUSE_MS);
    });
    const lookup: Lookup = { found, goodUntil: Infinity };
    remember(this.#lookups, node, lookup, REMEMBERED_LOOKUPS);
    return found;
  }

  async #lookUp(node: NodeID): Promise<Contact | undefined> {
    try {
      const [closest] = await this.#host.findClosest(node, 1);
      return closest?.node === node ? closest : undefined;
    } catch (error) {
      this.#host.logger.debug({ remote: node, reason: messageOf(error) }, "a lookup failed");
      return undefined;
    }
  }
}
