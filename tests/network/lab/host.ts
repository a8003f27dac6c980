import { isIPv6 } from "node:net";
import type { ConfigInput } from "ariba";
import type { Bridge } from "./bridge.ts";
import { Cable } from "./cable.ts";
import { type Methods, Remote } from "./calls.ts";
import type { Filters } from "./filters.ts";
import { install } from "./install.ts";
import { LabNode } from "./lab-node.ts";
import type { Program } from "./program.ts";
import type { Sandbox } from "./sandbox.ts";
import type { Watch } from "./watch.ts";

const AGENT = new URL("./agent/agent.ts", import.meta.url);

/** A new namespace copies some of the machine's settings, so all that matter are set. */
const SETTINGS = `cd /proc/sys/net
echo "$0" >ipv4/ip_forward
for scope in all default; do
  echo 0 >ipv4/conf/$scope/rp_filter
  for key in disable_ipv6 forwarding accept_dad accept_ra; do echo 0 >ipv6/conf/$scope/$key; done
done
exec ip link set lo up`;

export interface Network {
  readonly bridge: Bridge;
  /** The NAT that it lies behind, whose `address` is the public one. */
  readonly router?: Host;
}

export interface HostParts {
  readonly sandbox: Sandbox;
  readonly filters: Filters;
  readonly watch: Watch;
}

export interface StartOptions {
  /** The level from which the node's log is kept. Default `"debug"`. */
  logLevel?: "debug" | "info" | "warn" | "error";
}

/** A network namespace, and what runs in it. */
export class Host {
  readonly name: string;
  readonly #cables = new Map<Network, Cable>();
  readonly #parts: HostParts;

  private constructor(parts: HostParts, name: string) {
    this.#parts = parts;
    this.name = name;
  }

  static async create(parts: HostParts, name: string, { forwards }: { forwards: boolean }): Promise<Host> {
    await parts.sandbox.ip(undefined, [`netns add ${name}`]);
    await parts.sandbox.run(name, ["sh", "-ec", SETTINGS, forwards ? "1" : "0"]);
    return new Host(parts, name);
  }

  get cables(): Cable[] {
    return [...this.#cables.values()];
  }

  /** In the order of its networks and their prefixes, without loopback and link-local ones. */
  get addresses(): string[] {
    return this.cables.flatMap((cable) => cable.addresses);
  }

  get address(): string {
    return this.addresses[0] as string;
  }

  /** The NATs that it lies behind. */
  get routers(): Host[] {
    return [...this.#cables.keys()].flatMap(({ router }) =>
      router && router !== this ? [router, ...router.routers] : [],
    );
  }

  addressOn(network: Network): string {
    const address = this.#cables.get(network)?.addresses[0];
    if (!address) throw new Error(`${this.name} is not on that network.`);
    return address;
  }

  /** `"address:port"` for `bootstrap.direct`, by default with its first address. */
  endpoint(port: number, network?: Network): string {
    const address = network ? this.addressOn(network) : this.address;
    return isIPv6(address) ? `[${address}]:${port}` : `${address}:${port}`;
  }

  async attach(network: Network): Promise<void> {
    const cable = new Cable(this.#parts.sandbox, this.name, this.#cables.size, network.bridge);
    this.#cables.set(network, cable);
    await cable.plugIn(network.router === this ? "gateway" : "host");
  }

  /** Swaps each address for a fresh one on the same network; a router keeps its inner one. Blocks follow. */
  async changeAddress(): Promise<void> {
    for (const [network, cable] of this.#cables) {
      if (network.router !== this) await cable.renumber(() => this.#parts.filters.refresh());
    }
  }

  /** Starts a node in a process of its own, and resolves when its `connect` has. */
  async start(config: ConfigInput, { logLevel = "debug" }: StartOptions = {}): Promise<LabNode> {
    const node = new LabNode(this.name, await this.drive(AGENT, { ARIBA_LOG: logLevel }), this.#parts.watch);
    await node.connect(config);
    return node;
  }

  /** Starts a TypeScript program, and resolves when it has called `serve`. */
  async drive<Served extends Methods, Notice>(
    entry: URL,
    env?: Record<string, string>,
  ): Promise<Remote<Served, Notice>> {
    return Remote.of(await this.launch(entry, [], env));
  }

  /** Starts a TypeScript program, and leaves its input and output to the caller. */
  async launch(entry: URL, args: readonly string[], env?: Record<string, string>): Promise<Program> {
    const path = await install(this.#parts.sandbox, entry);
    return this.spawn([process.execPath, "--expose-gc", path, ...args], env);
  }

  spawn(command: readonly string[], env?: Record<string, string>): Program {
    return this.#parts.sandbox.spawn(this.name, command, env);
  }

  /** Gives what `command` prints. Rejects unless its status is 0. */
  run(command: readonly string[]): Promise<string> {
    return this.#parts.sandbox.run(this.name, command);
  }
}
