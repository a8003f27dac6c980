import { type LinkID, type Node, type NodeID, ServiceID } from "ariba";
import type { SimulatedHost } from "ariba/testing";
import { Population } from "./population.ts";

const MEMBERS = 20;
const SERVICE = ServiceID(100);
const PROBE_EVERY_MS = 50;
/** The first leaves start in groups of this size, one group every `PROBE_EVERY_MS`. */
const JOINS_AT_ONCE = 5;
/** Longer than a link may take to come up or fail. */
const SETTLING_MS = 60_000;

export const LEAF_COLUMNS = ["Overlay", "Leaves", "Replaced", "Links that came up", "Slowest 1%, s", "Failures"];

interface Peer {
  readonly id: NodeID;
  readonly node: Node;
  readonly host: SimulatedHost;
}

interface Probe {
  readonly ends: readonly Peer[];
  readonly since: number;
}

/** Leaves that come and go around the members of a population, and the links that are opened to them. */
class Fleet {
  /** Those whose `connect` has resolved, and that have not begun to go. */
  readonly leaves: Peer[] = [];
  /** How long each link that came up took. */
  readonly times: number[] = [];
  /** By error code. A link is not counted at all if one of its ends went before it came up. */
  readonly failures = new Map<string, number>();
  readonly #population: Population;
  readonly #gone = new WeakSet<Peer>();
  readonly #pending = new Map<Node, Map<LinkID, Probe>>();
  #started = 0;

  constructor(population: Population) {
    this.#population = population;
    for (const { node } of population.members) this.#serve(node);
  }

  /** Starts a leaf behind a NAT of its own, with two random members as hints. Every second NAT allows no punching. */
  async add(): Promise<void> {
    const population = this.#population;
    const { network, members, overlay } = population;
    const name = `leaf ${this.#started++}`;
    const host = network.addHost({ nat: network.addNat(this.#started % 2 ? "port-keeping" : "random") });
    const node = host.createNode({ logger: population.logger });
    const direct = [...new Set([1, 2].flatMap(() => population.pick(members).endpoint ?? []))];
    this.#serve(node);
    await node.connect(
      { spovnet_name: "bench", node_name: name, overlay, leaf: true, bootstrap: { direct } },
      { waitForMember: true },
    );
    this.leaves.push({ id: node.getNodeId(), node, host });
  }

  /** Every second one crashes. Of those, every second one's host falls silent too, so that no reset tells of it. */
  replaceOne(turn: number): void {
    const gone = this.#population.pick(this.leaves);
    this.leaves.splice(this.leaves.indexOf(gone), 1);
    this.#gone.add(gone);
    this.#pending.delete(gone.node);
    if (turn % 2 === 0) void gone.node.leave();
    else {
      if (turn % 4 === 1) gone.host.setAddresses([]);
      gone.host.crash();
    }
    void this.add();
  }

  /** Opens a link from one of `openers` to another node that is a leaf. */
  probe(openers: readonly Peer[]): void {
    const from = this.#population.pick(openers);
    let to = from;
    while (to === from) to = this.#population.pick(this.leaves);
    const link = from.node.establishLink(to.id, SERVICE);
    this.#pending.get(from.node)?.set(link, { ends: [from, to], since: this.#population.network.now() });
  }

  /** Counts the links that have neither come up nor failed as failures. */
  giveUp(): void {
    for (const probes of this.#pending.values()) for (const probe of probes.values()) this.#fail(probe, "no answer");
  }

  #serve(node: Node): void {
    const probes = new Map<LinkID, Probe>();
    this.#pending.set(node, probes);
    node.bind(
      {
        onLinkUp: (link) => {
          const probe = probes.get(link);
          if (!probe) return;
          probes.delete(link);
          this.times.push(this.#population.network.now() - probe.since);
          node.dropLink(link).catch(() => {});
        },
        onLinkFail: (link, _, { code }) => {
          const probe = probes.get(link);
          probes.delete(link);
          if (probe) this.#fail(probe, code);
        },
      },
      SERVICE,
    );
  }

  #fail({ ends }: Probe, code: string): void {
    if (!ends.some((end) => this.#gone.has(end))) this.failures.set(code, (this.failures.get(code) ?? 0) + 1);
  }
}

/** Opens links to leaves while a tenth of them are replaced each minute, and gives a row for {@link LEAF_COLUMNS}. */
export async function measureLeaves(overlay: string, size: number, minutes: number, seed: number): Promise<string[]> {
  if (size < 10) throw new Error("It takes at least 10 leaves to replace a tenth of them.");
  const population = await Population.create(overlay, seed);
  const { network, members } = population;
  await population.grow(MEMBERS);
  const fleet = new Fleet(population);
  const joins: Promise<void>[] = [];
  while (joins.length < size) {
    joins.push(fleet.add());
    if (joins.length % JOINS_AT_ONCE === 0) await network.advance(PROBE_EVERY_MS);
  }
  await network.run(Promise.all(joins));

  let replaced = 0;
  for (let step = 1; step * PROBE_EVERY_MS <= minutes * 60_000; step++) {
    const due = Math.floor((step * PROBE_EVERY_MS * size) / 600_000);
    while (replaced < due) fleet.replaceOne(replaced++);
    fleet.probe(step % 2 ? fleet.leaves : members);
    await network.advance(PROBE_EVERY_MS);
  }
  await network.advance(SETTLING_MS);
  fleet.giveUp();

  const { times, failures } = fleet;
  const counted = [...failures.values()].reduce((sum, count) => sum + count, times.length);
  const slowest = times.sort((a, b) => a - b)[Math.floor(0.99 * times.length)] ?? NaN;
  return [
    overlay,
    String(size),
    String(replaced),
    `${times.length} of ${counted} (${((100 * times.length) / counted).toFixed(2)}%)`,
    (slowest / 1000).toFixed(1),
    [...failures].map(([code, count]) => `${count} ${code}`).join(", ") || "none",
  ];
}
