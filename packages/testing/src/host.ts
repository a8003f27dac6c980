import type { Clock, Logger } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import { createNode, type Node, type NodeEnvironment, type NodeOptions } from "@ariba/node";
import { systemPlatform } from "@ariba/node/system";
import { systemMemory } from "@ariba/transport/system";
import { checkDuration, checkedClock, invalid } from "./arguments.ts";
import { EventLoop } from "./event-loop.ts";
import type { Kernel } from "./kernel.ts";
import type { SimulatedNat } from "./nat.ts";
import { SimulatedSecurity, simulatedEncryption } from "./security.ts";
import { SeededRandom } from "./seeded-random.ts";
import { SimulatedTcpUnderlay } from "./tcp/stack.ts";
import { SimulatedUdpUnderlay } from "./udp/stack.ts";

/** One machine of a simulation. Any number of nodes can run on it; they share one event loop. */
export class SimulatedHost {
  readonly #kernel: Kernel;
  readonly #label: string;
  readonly #defaultLogger: () => Logger;
  readonly #keyFiles = new Map<string, Uint8Array>();
  #starts = 0;
  #loop: EventLoop;
  #environment: NodeEnvironment;

  /** @internal `label` decides the host's random numbers. */
  constructor(kernel: Kernel, label: string, defaultLogger: () => Logger) {
    this.#kernel = kernel;
    this.#label = label;
    this.#defaultLogger = defaultLogger;
    this.#loop = new EventLoop(kernel.internet.wires.time);
    this.#environment = this.#createEnvironment(this.#loop);
  }

  /** The first of its addresses, or `127.0.0.1` if it has none. */
  get address(): string {
    return this.addresses[0] ?? "127.0.0.1";
  }

  /** Without the loopback addresses, which every host has. */
  get addresses(): readonly string[] {
    return this.#kernel.card.addresses;
  }

  /** The NAT that it is behind. */
  get nat(): SimulatedNat | undefined {
    return this.#kernel.card.nat;
  }

  /** For an application's timers, which stall and die with the host. After a crash, ask for it again. */
  get clock(): Clock {
    return checkedClock(this.#loop.clock);
  }

  /** @internal Whether hosts on any network can dial it. */
  get isDialable(): boolean {
    return !this.nat && !this.#kernel.card.firewalled;
  }

  /** @internal A fresh one after each crash. */
  get environment(): NodeEnvironment {
    return this.#environment;
  }

  /** The payload that it has put on the wire or on loopback, across crashes. */
  get bytesSent(): number {
    return this.#kernel.card.bytesSent;
  }

  /** A node that runs on this host, and is not connected yet. */
  createNode(options: NodeOptions = {}): Node {
    if (typeof options !== "object" || options === null) throw invalid("A node's options", "an object", options);
    return createNode(this.#environment, { ...options, logger: options.logger ?? this.#defaultLogger() });
  }

  /**
   * Replaces its addresses, and tells no code of it. Listeners on a wildcard follow. Streams and dials that use an
   * address that is gone fall silent both ways, and go on if this host gets that address back.
   */
  setAddresses(addresses: readonly string[]): void {
    this.#kernel.setAddresses(addresses);
  }

  /** Kills all its processes: their code is not called again, and peers see TCP resets. Files stay. */
  crash(): void {
    this.#loop.kill();
    this.#kernel.closeAll();
    this.#loop = new EventLoop(this.#kernel.internet.wires.time);
    this.#environment = this.#createEnvironment(this.#loop);
  }

  /**
   * Stops its event loop for `ms` from now, while its kernel goes on. Afterwards overdue timers fire first, then
   * comes the input that piled up, and then deferred calls.
   */
  stall(ms: number): void {
    checkDuration("A stall", ms);
    this.#loop.stall(ms);
  }

  /** @internal What is still alive on it. */
  pending(): { timers: number; streams: number; listeners: number } {
    return { timers: this.#loop.timerCount, ...this.#kernel.openCounts() };
  }

  #createEnvironment(loop: EventLoop): NodeEnvironment {
    const kernel = this.#kernel;
    const { discovery } = kernel.internet;
    const random = new SeededRandom(`${this.#label}/${this.#starts++}`);
    return {
      ...systemEnvironment,
      ...systemPlatform,
      clock: loop.clock,
      random,
      underlays: [
        (host) => new SimulatedTcpUnderlay(kernel.tcp, loop, host),
        (host) => new SimulatedUdpUnderlay(() => kernel.udp, loop, host, kernel.onDial),
      ],
      security: new SimulatedSecurity(random, this.#keyFiles),
      encryption: simulatedEncryption(random),
      memory: systemMemory,
      lookup: (hostName) => discovery.lookup(hostName, loop),
      platform: "linux",
      hostAddresses: () => kernel.card.allAddresses(),
      // 10.0.0.0/8 is the simulator's internet. With no route to go by, a node dials it from any address.
      sourceFor: async (addr) => (addr.startsWith("10.") ? undefined : kernel.card.sourceFor(addr)),
      discovery: discovery.forHost(kernel.card, loop),
    };
  }
}
