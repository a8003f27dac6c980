import { AribaError, type Clock, type Endpoint, Queue, type Random, scopeOf } from "@ariba/core";
import { checkAddresses, checkDuration, checkLoss, invalid } from "./arguments.ts";
import { EventLoop } from "./event-loop.ts";
import { SimulatedHost } from "./host.ts";
import { NameService } from "./name-service.ts";
import { NetworkCard } from "./network-card.ts";
import { SeededRandom } from "./seeded-random.ts";
import type { SimulatedSocket } from "./tcp/socket.ts";
import { TcpStack } from "./tcp/stack.ts";
import { VirtualTime } from "./virtual-time.ts";
import { type Cut, Wires } from "./wires.ts";

const DEFAULT_LIMIT_MS = 120_000;
const MAX_LOGGED_DIALS = 10_000;

export interface SimulatedNetworkOptions {
  /** A whole number. One seed gives one history. */
  seed: number;
  /** One way: a fixed delay, or the bounds between which each packet draws its own. Default `[1, 5]`. */
  delayMs?: number | readonly [min: number, max: number];
  /** Whether writes arrive cut and joined at random. Default true. */
  splitBytes?: boolean;
  /**
   * The fraction of packets that are lost between two hosts. As with TCP, a lost one is sent again after a round trip
   * and 200 ms (a SYN after 1 s), twice as late each further time, and holds up what follows. Default 0.
   */
  loss?: number;
}

export interface HostOptions {
  /** Default: one fresh IPv4 address. */
  addresses?: readonly string[];
  /** The rate of the uplink, which the host's streams take turns on. Default: no limit. */
  bytesPerSecond?: number;
  /** The fraction of packets to and from this host that are lost, on top of the network's `loss`. Default 0. */
  loss?: number;
  /** Whether dials from other hosts vanish. Its own dials work. Default false. */
  firewalled?: boolean;
}

export interface DialRecord {
  readonly at: number;
  readonly from: SimulatedHost;
  readonly to: Endpoint;
}

export type Hosts = SimulatedHost | readonly SimulatedHost[];

/**
 * Hosts on which real nodes run under virtual time. Time passes only during `run`, `advance` and `until`. These
 * reject with a `SimulationError` when an event throws, and do not wait for real timers or real I/O.
 *
 * @example
 * const network = new SimulatedNetwork({ seed: 1 });
 * const node = network.addHost().createNode();
 * await network.run(node.connect({ spovnet_name: "demo" }));
 */
export class SimulatedNetwork {
  readonly seed: number;
  /** For the test's own choices. Drawing from it changes nothing else. */
  readonly random: Random;
  /** For the test's own timers. It belongs to no host, so it never stalls or crashes. */
  readonly clock: Clock;
  readonly #time: VirtualTime;
  readonly #wires: Wires;
  readonly #names: NameService;
  readonly #stacks = new Map<SimulatedHost, TcpStack>();
  readonly #stacksByAddress = new Map<string, TcpStack>();
  readonly #dials = new Queue<DialRecord>();
  #lastAddress = 0;

  constructor({ seed, delayMs = [1, 5], splitBytes = true, loss = 0 }: SimulatedNetworkOptions) {
    if (!Number.isSafeInteger(seed)) throw invalid("seed", "a whole number", seed);
    const [min, max] = Array.isArray(delayMs) ? delayMs : [delayMs, delayMs];
    checkDuration("delayMs", min);
    checkDuration("delayMs", max);
    if (max < min) throw invalid("The upper bound of delayMs", `at least ${min}`, max);
    checkLoss(loss);
    this.seed = seed;
    this.random = new SeededRandom(`${seed}/test`);
    this.#time = new VirtualTime(seed);
    this.clock = new EventLoop(this.#time).clock;
    this.#wires = new Wires(this.#time, new SeededRandom(`${seed}/wires`), { delayMs: [min, max], loss, splitBytes });
    this.#names = new NameService(this.#wires);
  }

  /** The latest 10,000 dials, oldest first, whatever became of them. */
  get dials(): readonly DialRecord[] {
    return Array.from({ length: this.#dials.length }, (_, index) => this.#dials.at(index) as DialRecord);
  }

  /** Virtual milliseconds since the network was made. */
  now(): number {
    return this.#time.now;
  }

  addHost(options: HostOptions = {}): SimulatedHost {
    const { addresses = [this.#freshAddress()], bytesPerSecond = Infinity, loss = 0, firewalled = false } = options;
    if (!(bytesPerSecond > 0)) throw invalid("bytesPerSecond", "above 0", bytesPerSecond);
    checkLoss(loss);
    if (typeof firewalled !== "boolean") throw invalid("firewalled", "true or false", firewalled);
    const tcp = new TcpStack(new NetworkCard({ bytesPerSecond, loss, firewalled }), {
      wires: this.#wires,
      stackAt: (address) => this.#stacksByAddress.get(address),
      onDial: (to) => this.#logDial(host, to),
    });
    this.#assignAddresses(tcp, addresses);
    const assignAddresses = (wanted: readonly string[]): void => {
      this.#assignAddresses(tcp, wanted);
      this.#wires.retryStranded();
    };
    const label = `${this.seed}/host/${this.#stacks.size}`;
    const host = new SimulatedHost({ label, time: this.#time, names: this.#names, tcp, assignAddresses });
    this.#stacks.set(host, tcp);
    return host;
  }

  /** Sets what a host name resolves to. With no addresses it is unknown again. */
  setName(hostName: string, addresses: readonly string[]): void {
    this.#names.set(hostName, addresses);
  }

  /**
   * Makes packets between `a` and `b` vanish, or with `oneWay` those from `a` to `b`. TCP sends them again, so bytes,
   * dials, closes and resets all get through after healing.
   */
  cut(a: Hosts, b: Hosts, { oneWay = false }: { oneWay?: boolean } = {}): Cut {
    return this.#wires.cut(this.#cardsOf(a), this.#cardsOf(b), oneWay);
  }

  /** Resets every stream between `a` and `b` at both its ends, now and whatever is cut. Bytes in flight are lost. */
  reset(a: Hosts, b: Hosts): void {
    for (const socket of this.#socketsBetween(a, b)) socket.sever();
  }

  /** How many streams between `a` and `b` are open at one end or both. */
  streamsBetween(a: Hosts, b: Hosts): number {
    return this.#socketsBetween(a, b).size;
  }

  /** Lets time pass until `promise` settles, and gives its outcome. Fails as `until` does. */
  async run<T>(promise: PromiseLike<T>, limitMs: number = DEFAULT_LIMIT_MS): Promise<T> {
    if (typeof promise?.then !== "function") throw invalid("What to run", "a promise", promise);
    const outcome = Promise.resolve(promise);
    let settled = false;
    const onSettled = (): void => {
      settled = true;
    };
    outcome.then(onSettled, onSettled);
    await this.#time.until(() => settled, limitMs);
    return outcome;
  }

  /** Lets `ms` pass, and runs all that is due by then. */
  advance(ms: number): Promise<void> {
    return this.#time.advance(ms);
  }

  /**
   * Lets time pass until `condition` holds, which is asked after every event, and gives the milliseconds that took.
   * Fails after `limitMs`, by default two minutes, or when nothing is left to happen.
   */
  async until(condition: () => boolean, limitMs: number = DEFAULT_LIMIT_MS): Promise<number> {
    if (typeof condition !== "function") throw invalid("The condition", "a function", condition);
    const start = this.now();
    await this.#time.until(condition, limitMs);
    return this.now() - start;
  }

  /** Changes nothing if it throws. */
  #assignAddresses(tcp: TcpStack, wanted: readonly string[]): void {
    const addresses = checkAddresses(wanted);
    for (const address of addresses) {
      if (scopeOf(address) === "host") throw invalid("A host's address", "neither loopback nor a wildcard", address);
      const holder = this.#stacksByAddress.get(address) ?? tcp;
      if (holder !== tcp) throw invalid("A host's address", "one that no other host has", address);
    }
    for (const address of tcp.card.addresses) this.#stacksByAddress.delete(address);
    for (const address of addresses) this.#stacksByAddress.set(address, tcp);
    tcp.card.addresses = addresses;
  }

  #freshAddress(): string {
    for (;;) {
      const count = ++this.#lastAddress;
      const address = `10.${count >> 16}.${(count >> 8) & 255}.${count & 255}`;
      if (!this.#stacksByAddress.has(address)) return address;
    }
  }

  #logDial(from: SimulatedHost, to: Endpoint): void {
    this.#dials.push({ at: this.now(), from, to });
    if (this.#dials.length > MAX_LOGGED_DIALS) this.#dials.shift();
  }

  /** One socket for each stream. */
  #socketsBetween(a: Hosts, b: Hosts): Set<SimulatedSocket> {
    const sockets = new Set<SimulatedSocket>();
    const collect = (from: Hosts, to: Hosts): void => {
      const cards = new Set(this.#cardsOf(to));
      for (const socket of this.#stacksOf(from).flatMap((stack) => stack.socketsTo(cards))) {
        if (!sockets.has(socket.peer)) sockets.add(socket);
      }
    };
    collect(a, b);
    collect(b, a);
    return sockets;
  }

  #cardsOf(hosts: Hosts): NetworkCard[] {
    return this.#stacksOf(hosts).map((stack) => stack.card);
  }

  #stacksOf(hosts: Hosts): TcpStack[] {
    return [hosts].flat().map((host) => {
      const stack = this.#stacks.get(host);
      if (!stack) throw new AribaError("INVALID_ARGUMENT", "Expected a host that this network's addHost gave.");
      return stack;
    });
  }
}
