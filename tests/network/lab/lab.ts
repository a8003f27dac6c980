import { setTimeout as sleep } from "node:timers/promises";
import { Bridge } from "./bridge.ts";
import { now } from "./calls.ts";
import { Filters } from "./filters.ts";
import { Host, type HostParts, type Network } from "./host.ts";
import { dropAllUdp, dropBetween, dropOnWire, type Protocol } from "./impairments.ts";
import type { LabNode } from "./lab-node.ts";
import { type NatKind, natRuleset } from "./nat.ts";
import { Sandbox } from "./sandbox.ts";
import { type Condition, Watch } from "./watch.ts";
import { completeWire, type Wire } from "./wire.ts";

export interface HostOptions {
  /** Whether its UDP packets vanish, both ways. Default `"open"`. */
  udp?: "open" | "blocked";
  /** Lines of `ip -batch` that run before its cables are plugged in, for interfaces that are older than those. */
  setup?: readonly string[];
  /** As for `Lab.wire`. */
  wire?: Wire;
}

export interface Outage {
  /** Resolves once the outage has ended, on a busy machine some time after. */
  readonly over: Promise<void>;
}

export interface Block {
  lift(): Promise<void>;
}

/**
 * Networks, NATs and hosts in namespaces of their own. It needs no root and never touches the machine's network.
 *
 * @example
 * await using lab = await Lab.create();
 * const internet = await lab.network("198.51.100.0/24");
 * const server = await lab.host(internet);
 * const laptop = await lab.host(await lab.nat(internet, "port-keeping"));
 * const alice = await server.start({ spovnet_name: "lab", listen_on: ["0.0.0.0:5000"] });
 * const bob = await laptop.start({ spovnet_name: "lab", bootstrap: { direct: [server.endpoint(5000)] } });
 * const [atBob, atAlice] = await bob.linkTo(alice);
 * await bob.send(atBob, { bytes: 1e6 }).done();
 * await alice.received(atAlice); // { count: 1000, bytes: 1000000, faults: [], longestGapMs: ... }
 */
export class Lab implements AsyncDisposable {
  readonly #parts: HostParts;
  readonly #members = new WeakSet<Network | Host>();
  readonly #counts = { net: 0, nat: 0, host: 0 };

  private constructor(sandbox: Sandbox) {
    this.#parts = { sandbox, filters: new Filters(sandbox), watch: new Watch() };
  }

  static async create(): Promise<Lab> {
    return new Lab(await Sandbox.create());
  }

  /** Takes an IPv4 /24, an IPv6 /64, or one of each. Its hosts have no address of another family but loopback. */
  async network(...prefixes: string[]): Promise<Network> {
    return this.#admit({ bridge: await Bridge.create(this.#parts.sandbox, `net${++this.#counts.net}`, prefixes) });
  }

  /** A host on several networks forwards nothing between them. */
  async host(networks: Network | readonly Network[], options: HostOptions = {}): Promise<Host> {
    if ("bridge" in options) throw new Error("A host's networks go in one list.");
    const { udp = "open", setup, wire } = options;
    const all = [networks].flat();
    if (all.length === 0) throw new Error("A host needs a network.");
    this.#check(...all);
    if (udp !== "open" && udp !== "blocked") throw new Error(`udp is open or blocked, not ${JSON.stringify(udp)}.`);
    const host = await Host.create(this.#parts, `host${++this.#counts.host}`, { forwards: false });
    if (setup) await this.#parts.sandbox.ip(host.name, setup);
    for (const network of all) await host.attach(network);
    if (udp === "blocked") await this.#parts.filters.set(Symbol(), dropAllUdp(host));
    this.#admit(host);
    if (wire) await this.wire(host, wire);
    return host;
  }

  /**
   * Puts a router on `outside`, and gives the IPv4 network behind it: by default a 192.168.x.0/24 of its own. It lets
   * in only answers, from the very address and port that a packet went to, and does no hairpinning.
   */
  async nat(outside: Network, kind: NatKind, { prefix }: { prefix?: string } = {}): Promise<Network> {
    this.#check(outside);
    const ruleset = natRuleset(kind);
    const number = ++this.#counts.nat;
    const { bridge } = await this.network(prefix ?? `192.168.${number}.0/24`);
    if (![bridge, outside.bridge].every(({ subnets }) => subnets.some(({ family }) => family === 4))) {
      throw new Error("A NAT needs IPv4 on both sides.");
    }
    const router = await Host.create(this.#parts, `nat${number}`, { forwards: true });
    const inside = this.#admit({ bridge, router: this.#admit(router) });
    await this.#parts.sandbox.nft(router.name, ruleset);
    await router.attach(outside);
    await router.attach(inside);
    return inside;
  }

  /**
   * Makes the packets between two hosts vanish, or those of one protocol. Where each is behind a NAT of its own, one of
   * them is cut off from all that is behind the other's NAT.
   */
  async block(a: Host, b: Host, protocol?: Protocol): Promise<Block> {
    this.#check(a, b);
    if (protocol !== undefined && protocol !== "tcp" && protocol !== "udp") {
      throw new Error(`A protocol is tcp or udp, not ${JSON.stringify(protocol)}.`);
    }
    const key = Symbol();
    await this.#parts.filters.set(key, dropBetween(a, b, protocol));
    return { lift: () => this.#parts.filters.set(key, undefined) };
  }

  /**
   * Says what each of the host's cables does to packets from now on. What is left out goes back to its default, so `{}`
   * gives a plain wire again.
   *
   * @example
   * await lab.wire(laptop, { delayMs: 75, jitterMs: 5, lossPercent: 1, bitsPerSecond: 2e6 });
   */
  async wire(host: Host, wire: Wire): Promise<void> {
    this.#check(host);
    const complete = completeWire(wire);
    for (const cable of host.cables) await cable.setTiming(complete);
    await this.#parts.filters.set(host, dropOnWire(host, complete));
  }

  /**
   * Makes all packets to and from the host vanish for `ms`, and resolves when that has begun. The kernel ends the
   * outage, so a busy machine cannot make it longer.
   */
  async outage(host: Host, ms: number): Promise<Outage> {
    this.#check(host);
    if (!(Number.isInteger(ms) && ms > 0)) throw new Error(`An outage lasts 1 or more whole milliseconds, not ${ms}.`);
    const ports = host.cables.map(({ port }) => port);
    await this.#parts.filters.cut(ports, ms);
    return { over: sleep(ms, undefined, { ref: false }) };
  }

  /** Milliseconds on the clock of the nodes' events. */
  now(): number {
    return now();
  }

  /**
   * Gives the first truthy value of `condition`. Fails with `describe()` after `limitMs`, by default 30 s, or as soon
   * as a node's process ends unasked.
   */
  waitFor<T>(what: string, condition: Condition<T>, limitMs?: number): Promise<T> {
    return this.#parts.watch.waitFor(what, condition, limitMs);
  }

  /** Waits until each of `nodes` has all the others for neighbours. */
  async waitForNeighbors(nodes: readonly LabNode[], limitMs?: number): Promise<void> {
    const knowsAll = async (node: LabNode): Promise<boolean> => {
      const neighbors = await node.neighbors();
      return nodes.every((other) => other === node || neighbors.includes(other.id));
    };
    const allKnowAll = async (): Promise<boolean> => (await Promise.all(nodes.map(knowsAll))).every(Boolean);
    await this.waitFor(`${nodes.length} nodes to be neighbours`, allKnowAll, limitMs);
  }

  /** For each node its `inspect()`, and its last events and log lines. */
  describe(): Promise<string> {
    return this.#parts.watch.describe();
  }

  /** Kills all that runs in the lab. Rejects if a node has crashed and no wait has told of it. */
  async [Symbol.asyncDispose](): Promise<void> {
    const { sandbox, watch } = this.#parts;
    const crashes = watch.takeCrashes();
    const failure = crashes && (await watch.failure(crashes));
    await sandbox.close();
    // Those that the closing has just killed.
    watch.takeCrashes();
    if (failure) throw failure;
  }

  #admit<Member extends Network | Host>(member: Member): Member {
    this.#members.add(member);
    return member;
  }

  #check(...members: (Network | Host)[]): void {
    if (members.every((member) => this.#members.has(member))) return;
    throw new Error("Expected a network or host that this lab gave.");
  }
}
