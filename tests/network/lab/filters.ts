import type { Sandbox } from "./sandbox.ts";

/** Gives nftables rules for the addresses that hosts have at that moment. */
export type Filter = () => string[];

/** Drops packets on the bridges. A filter in a host would fail the sender's call, which no real network does. */
export class Filters {
  readonly #sandbox: Sandbox;
  readonly #filters = new Map<unknown, Filter>();
  #applied: Promise<unknown> = Promise.resolve();

  constructor(sandbox: Sandbox) {
    this.#sandbox = sandbox;
  }

  /** Adds, replaces or removes the filter under `key`. */
  set(key: unknown, filter: Filter | undefined): Promise<void> {
    if (filter) this.#filters.set(key, filter);
    else this.#filters.delete(key);
    return this.refresh();
  }

  /** One at a time, so that the latest rules are the ones that stay. */
  refresh(): Promise<void> {
    const applied = this.#applied.then(() => this.#sandbox.nft(undefined, this.#ruleset()));
    this.#applied = applied.catch(() => {});
    return applied;
  }

  /** Drops all that passes `ports`, until the kernel lets their entries expire after `ms`. */
  async cut(ports: readonly string[], ms: number): Promise<void> {
    const elements = (options: string): string =>
      `element bridge lab cut { ${ports.map((port) => `"${port}" ${options}`).join(", ")} }`;
    // Adding an entry that is there would not renew it.
    const add = `add ${elements(`timeout ${Math.floor(ms / 1000)}s${ms % 1000}ms`)}`;
    await this.refresh();
    await this.#sandbox.nft(undefined, [add, `delete ${elements("")}`, add].join("\n"));
  }

  /**
   * Replaces the chain's rules, and leaves the set as it is. Neighbour discovery always passes: after a failed one,
   * hosts would get errors and be slow to recover.
   */
  #ruleset(): string {
    return `add table bridge lab
    flush table bridge lab
    table bridge lab {
      set cut { type ifname; flags timeout; }
      chain forward {
        type filter hook forward priority 0
        meta protocol arp accept
        icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert } accept
        iifname @cut drop
        oifname @cut drop
        ${[...this.#filters.values()].flatMap((filter) => filter()).join("\n")}
      }
    }`;
  }
}
