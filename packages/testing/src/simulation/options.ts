import type { ConfigInput, NodeOptions } from "@ariba/node";
import { checkFunction, checkKeys, invalid } from "../arguments.ts";
import type { SimulatedHost } from "../host.ts";
import { checkNatKind, type NatKind } from "../nat.ts";
import type { SimulatedNetworkOptions } from "../network.ts";
import type { SimulatedMember } from "./member.ts";

/** Keys of the `ariba` section. The name of a node is its member's. */
export type MemberConfig = Partial<Omit<ConfigInput, "node_name">>;

export interface SimulationOptions extends Pick<SimulatedNetworkOptions, "delayMs" | "loss"> {
  /** The names of the first members, or how many there are, named n0, n1 and so on. Each has a host of its own. */
  nodes: number | readonly string[];
  /** A whole number. One seed gives one history. Default: a new one each time. `ARIBA_SEED` overrides it. */
  seed?: number;
  /** For every member. Without `bootstrap`, each is given members that can be dialled as its hints. */
  config?: MemberConfig;
  /** For every member's `new Node`. */
  nodeOptions?: NodeOptions;
  /** Starts the application. Called for each new node before it connects, so also on a restart. */
  setup?(member: SimulatedMember): void | Promise<void>;
  /** The share of `nodes` that listen nowhere. They come before those behind NATs. Default 0. */
  privateShare?: number;
  /** The share of `nodes` that each have a NAT of their own. They are the last, and never the first. Default 0. */
  natShare?: number;
  /** The kind of those NATs. Default `"port-keeping"`. */
  natKind?: NatKind;
}

export interface JoinOptions {
  /** Default: a new host with no NAT. */
  host?: SimulatedHost;
  /** Keys that replace those of the simulation's `config`. */
  config?: MemberConfig;
}

/** One of the members that a simulation starts with. */
export interface FirstMember {
  readonly name: string;
  readonly place: "open" | "private" | "nat";
}

const MAX_NODES = 100_000;

/** Checks all but the seed, the delay and the loss, which are the network's. */
export function readFirstMembers(options: SimulationOptions): FirstMember[] {
  checkKeys("simulate", options, [
    "nodes",
    "seed",
    "delayMs",
    "loss",
    "config",
    "nodeOptions",
    "setup",
    "privateShare",
    "natShare",
    "natKind",
  ]);
  const { nodes, config, setup, privateShare = 0, natShare = 0, natKind } = options;
  checkConfig(config);
  if (setup !== undefined) checkFunction("setup", setup);
  if (natKind !== undefined) checkNatKind("natKind", natKind);
  for (const [name, share] of Object.entries({ privateShare, natShare })) {
    if (typeof share !== "number" || !(share >= 0 && share <= 1)) throw invalid(name, "from 0 to 1", share);
  }
  const hiddenShare = privateShare + natShare;
  if (hiddenShare > 1) throw invalid("The sum of privateShare and natShare", "at most 1", hiddenShare);
  const names = readNames(nodes);
  const firstOf = (share: number): number => Math.max(names.length - Math.round(share * names.length), 1);
  return names.map((name, index) => {
    if (index >= firstOf(natShare)) return { name, place: "nat" };
    return { name, place: index >= firstOf(hiddenShare) ? "private" : "open" };
  });
}

/** The keys and their values are checked by `connect`. */
export function checkConfig(config: MemberConfig | undefined): void {
  if (config === undefined) return;
  if (typeof config !== "object" || config === null || Array.isArray(config)) {
    throw invalid("config", "an object with keys of the ariba section", config);
  }
  if ("node_name" in config) throw invalid("config.node_name", "left out, since members have names", config.node_name);
}

function readNames(nodes: SimulationOptions["nodes"]): readonly string[] {
  if (Array.isArray(nodes)) return nodes;
  if (typeof nodes === "number" && Number.isInteger(nodes) && nodes >= 0 && nodes <= MAX_NODES) {
    return Array.from({ length: nodes }, (_, index) => `n${index}`);
  }
  throw invalid("nodes", `a list of names, or a whole number from 0 to ${MAX_NODES}`, nodes);
}
