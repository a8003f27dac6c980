import { AribaError, type Endpoint, type NodeID, quote, settlesWithin } from "@ariba/core";
import { checkDuration, checkKeys, invalid } from "../arguments.ts";
import { SimulatedHost } from "../host.ts";
import { DEFAULT_LIMIT_MS, SimulatedNetwork } from "../network.ts";
import { SimulationError } from "../virtual-time.ts";
import { findDisagreement, keysNear } from "./agreement.ts";
import { SimulatedMember } from "./member.ts";
import {
  checkConfig,
  type FirstMember,
  type JoinOptions,
  type MemberConfig,
  type SimulationOptions,
} from "./options.ts";

const HINTS = 2;
/** Members are asked once their neighbours have not changed for this long, or have kept changing for the longer time. */
const QUIET_MS = 250;
const MAX_UNREST_MS = 5000;
/** A lookup by a member that crashes meanwhile never ends. */
const ROUND_LIMIT_MS = 30_000;

/** A simulated network with a spovnet of real nodes on it. `simulate` makes one. */
export class Simulation extends SimulatedNetwork {
  readonly #options: SimulationOptions;
  readonly #members = new Map<string, SimulatedMember>();
  readonly #ids = new Set<NodeID>();

  /** @internal */
  constructor(seed: number, options: SimulationOptions) {
    super({ seed, delayMs: options.delayMs, loss: options.loss, splitBytes: false });
    this.#options = options;
  }

  /** All, in the order in which they were added, whether they are running or not. */
  get members(): SimulatedMember[] {
    return [...this.#members.values()];
  }

  member(name: string): SimulatedMember {
    const member = this.#members.get(name);
    if (!member) throw new AribaError("INVALID_ARGUMENT", `No member is named ${quote(name)}.`);
    return member;
  }

  /** Adds a member, and resolves as its `connect` does. */
  async join(name: string, options: JoinOptions = {}): Promise<SimulatedMember> {
    return this.run(this.#add(name, options));
  }

  /**
   * Lets time pass until the running members agree on who among them is responsible for keys, and gives the
   * milliseconds that took. Fails after `limitMs`, by default two minutes, and says how they differ.
   */
  async untilAgreed(limitMs: number = DEFAULT_LIMIT_MS): Promise<number> {
    checkDuration("limitMs", limitMs);
    const start = this.now();
    const left = (): number => Math.max(start + limitMs - this.now(), 0);
    let keys: string[] = [];
    let why: string | undefined = "they had no time to answer";
    do {
      await this.#waitForQuiet(Math.min(MAX_UNREST_MS, left() / 2));
      const { members } = this;
      if (keys.length !== members.length) keys = keysNear(members);
      const round = findDisagreement(this.#running(), keys, members);
      const isOver = settlesWithin(this.clock, Math.min(ROUND_LIMIT_MS, left()), round);
      if (await this.run(isOver)) why = await round;
      if (why === undefined) return this.now() - start;
    } while (left() > 1);
    throw new SimulationError(this.seed, this.now(), `the members do not agree after ${limitMs} ms: ${why}.`);
  }

  /** @internal The first founds the spovnet, and the others join it all at once. */
  async populate(firstMembers: readonly FirstMember[]): Promise<void> {
    const add = ({ name, place }: FirstMember): Promise<SimulatedMember> =>
      this.#add(name, {
        host: this.addHost({ nat: place === "nat" ? this.addNat(this.#options.natKind) : undefined }),
        config: place === "private" ? { listen_on: [] } : {},
      });
    for (const group of [firstMembers.slice(0, 1), firstMembers.slice(1)]) await this.run(Promise.all(group.map(add)));
    await this.untilAgreed();
  }

  /** If it rejects, no member was added. */
  async #add(name: string, options: JoinOptions): Promise<SimulatedMember> {
    checkKeys("join", options, ["host", "config"]);
    checkConfig(options.config);
    const { host = this.addHost() } = options;
    if (!(host instanceof SimulatedHost && this.has(host)))
      throw invalid("host", "what this network's addHost gave", host);
    const start = (): Promise<void> => this.#connect(member, { ...this.#options.config, ...options.config });
    const member: SimulatedMember = new SimulatedMember(name, host, this, this.#options.nodeOptions, start);
    if (this.#ids.has(member.id)) throw invalid("A member's name", "one that no other member has", name);
    this.#ids.add(member.id);
    this.#members.set(name, member);
    try {
      await member.connect();
    } catch (error) {
      this.#ids.delete(member.id);
      this.#members.delete(name);
      throw error;
    }
    return member;
  }

  async #connect(member: SimulatedMember, config: MemberConfig): Promise<void> {
    const { node, name } = member;
    await this.#options.setup?.(member);
    const bootstrap = config.bootstrap ?? { direct: this.#hintsFor(member) };
    await node.connect({ spovnet_name: "simulation", ...config, node_name: name, bootstrap });
  }

  /** Those of running members. Failing that, those of members that may come back. */
  #hintsFor(newcomer: SimulatedMember): Endpoint[] {
    for (const mustRun of [true, false]) {
      const hints: Endpoint[] = [];
      for (const member of this.#members.values()) {
        if (member.hint && member !== newcomer && (!mustRun || member.isRunning())) hints.push(member.hint);
        if (hints.length === HINTS) break;
      }
      if (hints.length > 0) return hints;
    }
    if (newcomer.hint || this.members[0] === newcomer) return [];
    const cure = "Let the first member listen on its host's address, with no NAT or firewall, or give config.bootstrap";
    throw new AribaError("INVALID_ARGUMENT", `There is no member that ${quote(newcomer.name)} could dial. ${cure}.`);
  }

  #running(): SimulatedMember[] {
    return this.members.filter((member) => member.isRunning());
  }

  async #waitForQuiet(limitMs: number): Promise<void> {
    const views = (): string[] => this.#running().map(({ node }) => node.getNeighborNodes().join());
    let before = views();
    for (let waitedMs = 0; waitedMs < limitMs; waitedMs += QUIET_MS) {
      await this.advance(Math.min(QUIET_MS, limitMs - waitedMs));
      const after = views();
      if (after.every((view, index) => view === before[index])) return;
      before = after;
    }
  }
}
