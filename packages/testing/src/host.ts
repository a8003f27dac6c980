import { createNode, type Node, type NodeOptions } from "@ariba/node";
import type { NetworkEnvironment } from "@ariba/transport";
import { checkDuration } from "./arguments.ts";
import { EventLoop } from "./event-loop.ts";
import type { NameService } from "./name-service.ts";
import { SimulatedSecurity } from "./security.ts";
import { SeededRandom } from "./seeded-random.ts";
import type { TcpStack } from "./tcp/stack.ts";
import { SimulatedTcpUnderlay } from "./tcp/underlay.ts";
import type { VirtualTime } from "./virtual-time.ts";

/** What is still alive on a host. */
export interface PendingCounts {
  readonly timers: number;
  /** Open ends of streams, and dials under way. */
  readonly streams: number;
  readonly listeners: number;
}

export interface HostParts {
  /** Decides the host's random numbers. */
  readonly label: string;
  readonly time: VirtualTime;
  readonly names: NameService;
  readonly tcp: TcpStack;
  assignAddresses(addresses: readonly string[]): void;
}

/** One machine of a `SimulatedNetwork`. Any number of nodes can run on it; they share one event loop. */
export class SimulatedHost {
  readonly #parts: HostParts;
  readonly #keyFiles = new Map<string, Uint8Array>();
  #starts = 0;
  #loop: EventLoop;
  #environment: NetworkEnvironment;

  constructor(parts: HostParts) {
    this.#parts = parts;
    this.#loop = new EventLoop(parts.time);
    this.#environment = this.#createEnvironment(this.#loop);
  }

  /** The first of its addresses, or `127.0.0.1` if it has none. */
  get address(): string {
    return this.addresses[0] ?? "127.0.0.1";
  }

  /** Without the loopback addresses, which every host has. */
  get addresses(): readonly string[] {
    return this.#parts.tcp.card.addresses;
  }

  /** A fresh one after each crash. */
  get environment(): NetworkEnvironment {
    return this.#environment;
  }

  /** The payload that its streams have put on the wire or on loopback, across crashes. */
  get bytesSent(): number {
    return this.#parts.tcp.card.bytesSent;
  }

  createNode(options?: NodeOptions): Node {
    return createNode(this.#environment, options);
  }

  /**
   * Replaces its addresses, and tells no code of it. Listeners on a wildcard follow. Streams and dials that use an
   * address that is gone fall silent both ways, and go on if this host gets that address back.
   */
  setAddresses(addresses: readonly string[]): void {
    this.#parts.assignAddresses(addresses);
  }

  /** Kills all its processes: their code is not called again, and peers see resets. Key files stay. */
  crash(): void {
    this.#loop.kill();
    this.#parts.tcp.closeAll();
    this.#loop = new EventLoop(this.#parts.time);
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

  pending(): PendingCounts {
    const { tcp } = this.#parts;
    return { timers: this.#loop.timerCount, streams: tcp.streamCount, listeners: tcp.ports.size };
  }

  #createEnvironment(loop: EventLoop): NetworkEnvironment {
    const { label, names, tcp } = this.#parts;
    const random = new SeededRandom(`${label}/${this.#starts++}`);
    return {
      clock: loop.clock,
      random,
      underlays: [(host) => new SimulatedTcpUnderlay(tcp, loop, host)],
      security: new SimulatedSecurity(random, this.#keyFiles),
      lookup: (hostName) => names.lookup(hostName, loop),
    };
  }
}
