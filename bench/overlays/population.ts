import type { Logger, NodeID } from "ariba";
import { type SimulatedHost, type Simulation, simulate } from "ariba/testing";
import { isOneSpovnet, positionOf, type Viewer } from "./views.ts";

export interface Member extends Viewer {
  readonly host: SimulatedHost;
  /** Undefined for a private node. */
  readonly endpoint: string | undefined;
}

/** While the spovnet is built, it grows by this share in each step. */
const GROWTH = { share: 0.015, stepMs: 100 };
const POLL_MS = 100;

/** The members of one simulated spovnet, each on a host of its own. */
export class Population {
  readonly network: Simulation;
  readonly overlay: string;
  readonly members: Member[] = [];
  /** The nodes that are joining or leaving. */
  readonly inTransit = new Set<NodeID>();
  /** Of each watched lookup that an overlay has logged. */
  readonly hops: number[] = [];
  readonly #logger: Logger;
  #watched = new Set<unknown>();
  #started = 0;

  static async create(overlay: string, seed: number): Promise<Population> {
    return new Population(overlay, await simulate({ nodes: 0, seed, delayMs: [10, 30] }));
  }

  private constructor(overlay: string, network: Simulation) {
    this.network = network;
    this.overlay = overlay;
    const ignore = (): void => {};
    this.#logger = {
      debug: (fields) =>
        "hops" in fields && "key" in fields && this.#watched.has(fields.key) && this.hops.push(fields.hops as number),
      info: ignore,
      warn: ignore,
      error: (fields, message) => console.error(message, fields),
      child: () => this.#logger,
    };
  }

  watchLookups(keys: readonly string[]): void {
    this.#watched = new Set(keys.map(positionOf));
  }

  /** The large runs take long, so they show how far they are. */
  report(what: string): void {
    if (this.members.length > 1000)
      console.error(
        `${this.overlay}: ${what} at ${(this.network.now() / 1000).toFixed(1)} virtual s, after ${process.uptime().toFixed(0)} s`,
      );
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.network.random.fraction() * items.length)] as Item;
  }

  /** Starts a node whose hints are `hints` public members, and counts it as a member once it has joined. */
  async add(isPrivate: boolean, hints: number): Promise<void> {
    const host = this.network.addHost();
    const node = host.createNode({ logger: this.#logger });
    const name = `n${this.#started++}`;
    const endpoint = isPrivate ? undefined : `${host.address}:5000`;
    const direct = new Set<string>();
    for (let tries = 0; tries < 20 && direct.size < Math.min(hints, this.members.length); tries++) {
      const hint = this.pick(this.members).endpoint;
      if (hint) direct.add(hint);
    }
    const id = node.generateNodeId(name);
    this.inTransit.add(id);
    await node.connect({
      spovnet_name: "bench",
      node_name: name,
      overlay: this.overlay,
      listen_on: endpoint ? [endpoint] : [],
      bootstrap: { direct: [...direct] },
    });
    this.inTransit.delete(id);
    this.members.push({ id, node, host, endpoint });
  }

  /** Resolves with the time from the start of the last node until all have the neighbours that they need. */
  async grow(size: number, isPrivate: (index: number) => boolean = () => false): Promise<number> {
    const { network, members } = this;
    let steps = 0;
    await network.run(this.add(false, 0));
    while (this.#started < size) {
      await network.advance(GROWTH.stepMs);
      if (++steps % 20 === 0) this.report(`${members.length} nodes`);
      const goal = Math.min(size, Math.ceil(this.#started * (1 + GROWTH.share)));
      while (this.#started < goal) void this.add(isPrivate(this.#started), 1);
    }
    const since = network.now();
    while (members.length < size || !isOneSpovnet(this.overlay, members)) {
      if (network.now() - since > 120_000) throw new Error(`Seed ${network.seed}: ${this.overlay} does not converge.`);
      await network.advance(POLL_MS);
    }
    return network.now() - since;
  }
}
