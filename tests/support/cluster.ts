import type { ConfigInput, Node, NodeID } from "@ariba/node";
import { type SimulatedHost, SimulatedNetwork, type SimulatedNetworkOptions } from "@ariba/testing";
import { pino } from "pino";
import { isOneSpovnet } from "./views.ts";

/** The default failure timeout. */
export const T = 10_000;
const PORT = 5000;

export interface Member {
  readonly name: string;
  readonly id: NodeID;
  readonly node: Node;
  readonly host: SimulatedHost;
  readonly endpoint: string;
  readonly overlay: string;
  readonly connected: Promise<void>;
  /** Such as "+n1", "-n1" and "failed DUPLICATE_NODE". */
  readonly events: string[];
  readonly log: { level: number; msg: string; [field: string]: unknown }[];
}

/** Simulated nodes for tests of membership. */
export class Cluster {
  readonly network: SimulatedNetwork;
  readonly #overlay: string;
  readonly #names = new Map<NodeID, string>();

  constructor({ overlay = "onehop", ...options }: SimulatedNetworkOptions & { overlay?: string }) {
    this.#overlay = overlay;
    this.network = new SimulatedNetwork(options);
  }

  /** Starts a node that bootstraps from `via`, and does not wait for it. */
  start(
    name: string,
    via: (Member | string)[],
    config: Partial<ConfigInput> = {},
    host = this.network.addHost(),
  ): Member {
    const log: Member["log"] = [];
    const events: string[] = [];
    const node = host.createNode({ logger: pino({ level: "info" }, { write: (line) => log.push(JSON.parse(line)) }) });
    const id = node.generateNodeId(name);
    this.#names.set(id, name);
    node.bind({
      onNodeJoin: (other) => events.push(`+${this.#names.get(other)}`),
      onNodeLeave: (other) => events.push(`-${this.#names.get(other)}`),
      onJoinFailed: (_, error) => events.push(`failed ${error.code}`),
    });
    const endpoint = `${host.address}:${PORT}`;
    const overlay = config.overlay ?? this.#overlay;
    const connected = node.connect({
      spovnet_name: "test",
      node_name: name,
      listen_on: [endpoint],
      bootstrap: { direct: via.map((hint) => (typeof hint === "string" ? hint : hint.endpoint)) },
      overlay,
      ...config,
    });
    return { name, id, node, host, endpoint, overlay, connected, events, log };
  }

  /** A settled spovnet of n0, n1 and so on, which all joined through n0. Their events are cleared. */
  async settle(size: number, configOf: (index: number) => Partial<ConfigInput> = () => ({})): Promise<Member[]> {
    const first = this.start("n0", [], configOf(0));
    await this.network.run(first.connected);
    const rest = Array.from({ length: size - 1 }, (_, index) =>
      this.start(`n${index + 1}`, [first], configOf(index + 1)),
    );
    const members = [first, ...rest];
    await this.untilOne(members);
    await this.network.advance(3 * T);
    for (const { events } of members) events.length = 0;
    return members;
  }

  /** Runs until these members are one spovnet, with nobody else. Resolves with the time that took. */
  async untilOne(members: Member[], limitMs = 120_000): Promise<number> {
    const start = this.network.now();
    while (!isOneSpovnet(members[0].overlay, members)) {
      if (this.network.now() - start > limitMs) throw new Error(`Seed ${this.network.seed}: the views still differ.`);
      await this.network.advance(50);
    }
    return this.network.now() - start;
  }
}

export const hostsOf = (members: Member[]): SimulatedHost[] => members.map(({ host }) => host);
export const without = (members: Member[], ...gone: Member[]): Member[] => members.filter((m) => !gone.includes(m));
