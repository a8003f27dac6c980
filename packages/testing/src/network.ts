import { AribaError, type Clock, type Endpoint, type Logger, Queue, type Random } from "@ariba/core";
import { levels, pino } from "pino";
import {
  checkBoolean,
  checkDuration,
  checkedClock,
  checkFunction,
  checkKeys,
  checkLoss,
  invalid,
} from "./arguments.ts";
import { SimulatedDiscovery, type SrvTarget } from "./discovery.ts";
import { EventLoop } from "./event-loop.ts";
import { SimulatedHost } from "./host.ts";
import { type Internet, Kernel } from "./kernel.ts";
import { checkNatKind, type NatKind, SimulatedNat } from "./nat.ts";
import { AddressBook, NetworkCard } from "./network-card.ts";
import { SeededRandom } from "./seeded-random.ts";
import type { SimulatedSocket } from "./tcp/socket.ts";
import { VirtualTime } from "./virtual-time.ts";
import { type Cut, Wires } from "./wires.ts";

export const DEFAULT_LIMIT_MS = 120_000;
const MAX_LOGGED_DIALS = 10_000;

export interface SimulatedNetworkOptions {
  /** A whole number. One seed gives one history. */
  seed: number;
  /** One way: a fixed delay, or the bounds between which each packet draws its own. Default `[1, 5]`. */
  delayMs?: number | readonly [min: number, max: number];
  /** @internal Whether writes arrive cut and joined at random. Default true. */
  splitBytes?: boolean;
  /** @internal Whether what a cut has stopped is sent again on TCP's timers, and not as soon as it heals. Default false. */
  backOff?: boolean;
  /**
   * The fraction of packets that are lost between two hosts. A stream sends a lost one again after a round trip and
   * 200 ms (a SYN after 1 s), twice as late each further time, and it holds up what follows. Default 0.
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
  /** Whether it drops what comes in unasked. Its own dials work. Default false. */
  firewalled?: boolean;
  /** The NAT that it is behind, from `addNat`. Default: none. */
  nat?: SimulatedNat;
}

export interface DialRecord {
  readonly at: number;
  readonly from: SimulatedHost;
  readonly to: Endpoint;
}

/** One host or several. A member stands for its host. */
export type Hosts = HostLike | readonly HostLike[];
type HostLike = SimulatedHost | { readonly host: SimulatedHost };

/**
 * Hosts on which real nodes run under virtual time. Time passes only during `run`, `advance` and `until`. These
 * reject with a `SimulationError` when an event throws, and do not wait for real timers or real I/O.
 */
export class SimulatedNetwork {
  readonly seed: number;
  /** For the test's own choices. Drawing from it changes nothing else. */
  readonly random: Random;
  /** For the test's own timers. It belongs to no host, so it never stalls or crashes. */
  readonly clock: Clock;
  /** @internal */
  readonly time: VirtualTime;
  readonly #internet: Internet;
  readonly #kernels = new Map<SimulatedHost, Kernel>();
  readonly #dials = new Queue<DialRecord>();
  #logger: Logger | undefined;

  /** @internal */
  constructor({ seed, delayMs = [1, 5], splitBytes = true, backOff = false, loss = 0 }: SimulatedNetworkOptions) {
    if (!Number.isSafeInteger(seed)) throw invalid("seed", "a whole number", seed);
    if (Array.isArray(delayMs) && delayMs.length !== 2) throw invalid("delayMs", "a number or [min, max]", delayMs);
    const [min, max] = Array.isArray(delayMs) ? delayMs : [delayMs, delayMs];
    checkDuration("delayMs", min);
    checkDuration("delayMs", max);
    if (max < min) throw invalid("The upper bound of delayMs", `at least ${min}`, max);
    checkLoss(loss);
    this.seed = seed;
    this.random = new SeededRandom(`${seed}/test`);
    this.time = new VirtualTime(seed);
    this.clock = checkedClock(new EventLoop(this.time).clock);
    const wires = new Wires(this.time, new SeededRandom(`${seed}/wires`), {
      delayMs: [min, max],
      loss,
      splitBytes,
      backOff,
    });
    this.#internet = {
      wires,
      addresses: new AddressBook(),
      discovery: new SimulatedDiscovery(wires),
      halfOpen: new Map(),
    };
  }

  /** @internal The latest 10,000 dials, oldest first, whatever became of them. */
  get dials(): readonly DialRecord[] {
    return Array.from({ length: this.#dials.length }, (_, index) => this.#dials.at(index) as DialRecord);
  }

  /** Virtual milliseconds since the network was made. */
  now(): number {
    return this.time.now;
  }

  addHost(options: HostOptions = {}): SimulatedHost {
    checkKeys("addHost", options, ["addresses", "bytesPerSecond", "loss", "firewalled", "nat"]);
    const { addresses } = this.#internet;
    const { bytesPerSecond = Infinity, loss = 0, firewalled = false, nat } = options;
    if (typeof bytesPerSecond !== "number" || !(bytesPerSecond > 0)) {
      throw invalid("bytesPerSecond", "above 0", bytesPerSecond);
    }
    checkLoss(loss);
    checkBoolean("firewalled", firewalled);
    if (nat !== undefined && addresses.nats.get(nat?.address) !== nat)
      throw invalid("nat", "what this network's addNat gave", nat);
    const card = new NetworkCard({ bytesPerSecond, loss, firewalled, nat });
    const kernel = new Kernel(card, this.#internet, (to) => this.#logDial(host, to));
    addresses.assign(kernel, options.addresses ?? [addresses.fresh(nat !== undefined)]);
    const label = `${this.seed}/host/${this.#kernels.size}`;
    const host = new SimulatedHost(kernel, label, this.#defaultLogger);
    this.#kernels.set(host, kernel);
    return host;
  }

  /** A NAT with a fresh outside address. Any number of hosts can be put behind it with `addHost`. */
  addNat(kind: NatKind = "port-keeping"): SimulatedNat {
    checkNatKind("The kind of a NAT", kind);
    const address = this.#internet.addresses.fresh(false);
    const nat = new SimulatedNat(kind, address, this.clock, new SeededRandom(`${this.seed}/nat/${address}`));
    this.#internet.addresses.nats.set(address, nat);
    return nat;
  }

  /** @internal */
  has(host: SimulatedHost): boolean {
    return this.#kernels.has(host);
  }

  /** Sets what a host name resolves to. With no addresses it is unknown again. */
  setName(hostName: string, addresses: readonly string[]): void {
    this.#internet.discovery.setName(hostName, addresses);
  }

  /** Sets the records of a name for `bootstrap.srv`. With no targets it is unknown again. */
  setSrv(name: string, targets: readonly SrvTarget[]): void {
    this.#internet.discovery.setSrv(name, targets);
  }

  /**
   * Makes packets between `a` and `b` vanish, or with `oneWay` those from `a` to `b`. Streams send them again, so
   * bytes, dials, closes and resets all get through after healing.
   */
  cut(a: Hosts, b: Hosts, options: { oneWay?: boolean } = {}): Cut {
    checkKeys("cut", options, ["oneWay"]);
    const { oneWay = false } = options;
    checkBoolean("oneWay", oneWay);
    return this.#internet.wires.cut(this.#cardsOf(a), this.#cardsOf(b), oneWay);
  }

  /** Resets every stream between `a` and `b` at both its ends, now and whatever is cut. Bytes in flight are lost. */
  reset(a: Hosts, b: Hosts): void {
    for (const socket of this.#socketsBetween(a, b)) socket.sever();
  }

  /** @internal How many streams between `a` and `b` are open at one end or both. */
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
    await this.time.until(() => settled, limitMs);
    return outcome;
  }

  /** Lets `ms` pass, and runs all that is due by then. */
  advance(ms: number): Promise<void> {
    return this.time.advance(ms);
  }

  /**
   * Lets time pass until `condition` holds, which is asked after every event, and gives the milliseconds that took.
   * Fails after `limitMs`, by default two minutes, or when nothing is left to happen.
   */
  async until(condition: () => boolean, limitMs: number = DEFAULT_LIMIT_MS): Promise<number> {
    checkFunction("The condition", condition);
    const start = this.now();
    await this.time.until(condition, limitMs);
    return this.now() - start;
  }

  readonly #defaultLogger = (): Logger => (this.#logger ??= createSimulatedLogger(this.seed, this.time));

  #logDial(from: SimulatedHost, to: Endpoint): void {
    this.#dials.push({ at: this.now(), from, to });
    if (this.#dials.length > MAX_LOGGED_DIALS) this.#dials.shift();
  }

  /** One socket for each stream. */
  #socketsBetween(a: Hosts, b: Hosts): Set<SimulatedSocket> {
    const sockets = new Set<SimulatedSocket>();
    const collect = (from: Hosts, to: Hosts): void => {
      const cards = new Set(this.#cardsOf(to));
      for (const socket of this.#kernelsOf(from).flatMap((kernel) => kernel.socketsTo(cards))) {
        if (!sockets.has(socket.peer)) sockets.add(socket);
      }
    };
    collect(a, b);
    collect(b, a);
    return sockets;
  }

  #cardsOf(hosts: Hosts): NetworkCard[] {
    return this.#kernelsOf(hosts).map(({ card }) => card);
  }

  #kernelsOf(hosts: Hosts): Kernel[] {
    return [hosts].flat().map((given) => {
      const kernel = this.#kernels.get(given instanceof SimulatedHost ? given : given?.host);
      if (!kernel) throw new AribaError("INVALID_ARGUMENT", "Expected a host or a member of this network.");
      return kernel;
    });
  }
}

/** Nobody can join a simulated spovnet from outside. */
const isOpenWarning = (message: unknown): boolean => String(message).startsWith("this spovnet is open");

/** As a node's default logger, but on virtual time, and with the seed in each line. */
function createSimulatedLogger(seed: number, time: VirtualTime): Logger {
  const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() ?? "";
  return pino(
    {
      level: wanted === "silent" || Object.hasOwn(levels.values, wanted) ? wanted : "warn",
      base: { name: "ariba", seed },
      timestamp: () => `,"time":${Math.floor(time.now)}`,
      hooks: {
        logMethod(args, log) {
          if (!isOpenWarning(args[1])) log.apply(this, args);
        },
      },
    },
    { write: (line) => void process.stderr.write(line) },
  );
}
