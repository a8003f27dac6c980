import { randomBytes } from "node:crypto";
import { BRIDGE_MAC, type Bridge, type Station } from "./bridge.ts";
import { DelayLine } from "./delay-line.ts";
import type { Sandbox } from "./sandbox.ts";
import type { Subnet } from "./subnet.ts";
import { PLAIN_WIRE, type Wire } from "./wire.ts";

/** Small enough for a shaped link to be smooth, and large enough for a timer tick at high rates. */
const BURST_MS = 10;
const MIN_BURST_BYTES = 4000;
const QUEUE_MS = 100;

/** A veth pair from a host to a network, and the host's addresses on it. */
export class Cable implements Station {
  readonly bridge: Bridge;
  /** The end in the hub. */
  readonly port: string;
  /** The end in the host. */
  readonly device: string;
  readonly mac: string = `02:01:${randomBytes(4).toString("hex").match(/../g)?.join(":")}`;
  readonly formerAddresses: string[] = [];
  readonly #sandbox: Sandbox;
  readonly #namespace: string;
  readonly #index: number;
  readonly #addresses = new Map<Subnet, string>();
  #wire = PLAIN_WIRE;
  #delayLine: DelayLine | undefined;

  constructor(sandbox: Sandbox, namespace: string, index: number, bridge: Bridge) {
    this.bridge = bridge;
    this.port = `${namespace}-${index}`;
    this.device = `eth${index}`;
    this.#sandbox = sandbox;
    this.#namespace = namespace;
    this.#index = index;
  }

  get addresses(): string[] {
    return [...this.#addresses.values()];
  }

  get isDelayed(): boolean {
    return this.#delayLine !== undefined;
  }

  async plugIn(role: "host" | "gateway"): Promise<void> {
    const { bridge, port, device } = this;
    if (role === "gateway") bridge.hasGateway = true;
    for (const subnet of bridge.subnets) this.#addresses.set(subnet, role === "host" ? subnet.take() : subnet.gateway);
    await this.#sandbox.ip(undefined, [
      `link add ${port} type veth peer name ${device} address ${this.mac} netns ${this.#namespace}`,
      `link set ${port} master ${bridge.name} up`,
    ]);
    const hasIpv6 = bridge.subnets.some(({ family }) => family === 6);
    await this.#sandbox.ip(this.#namespace, [
      // Offloading would let filters see 64 KiB as one packet.
      `link set ${device} gso_max_segs 1 ${hasIpv6 ? "" : "addrgenmode none"}`,
      `link set ${device} up`,
      ...this.#addressLines("add"),
      ...(role === "host" ? this.#routeLines() : []),
    ]);
    bridge.stations.add(this);
    await bridge.introduce(this);
  }

  /** `prepare` runs when the new addresses are known, and before any packet has them. */
  async renumber(prepare: () => Promise<void>): Promise<void> {
    const removal = this.#addressLines("del");
    this.formerAddresses.push(...this.addresses);
    for (const subnet of this.bridge.subnets) this.#addresses.set(subnet, subnet.take());
    await prepare();
    await this.#sandbox.ip(this.#namespace, [...removal, ...this.#addressLines("add"), ...this.#routeLines()]);
    await this.bridge.introduce(this);
  }

  async learn(others: readonly Station[]): Promise<void> {
    const lines = others.flatMap(({ mac, addresses }) =>
      addresses.map((address) => `neigh replace ${address} lladdr ${mac} dev ${this.device} nud permanent`),
    );
    await this.#sandbox.ip(this.#namespace, lines);
  }

  /** Takes on the delay, the jitter and the rate of `wire`. What a wire drops is left to the filters. */
  async setTiming(wire: Required<Wire>): Promise<void> {
    if (wire.delayMs > 0 && !this.#delayLine) {
      this.#delayLine = await DelayLine.insert(this.#sandbox, this.port, this.bridge.name);
      await this.bridge.introduce(this);
    }
    await this.#delayLine?.set(wire.delayMs, wire.jitterMs);
    if (wire.bitsPerSecond !== this.#wire.bitsPerSecond) await this.#shape(wire.bitsPerSecond);
    this.#wire = wire;
  }

  async #shape(bitsPerSecond: number): Promise<void> {
    const burst = Math.max(MIN_BURST_BYTES, Math.ceil((bitsPerSecond / 8000) * BURST_MS));
    const bucket = `tbf rate ${Math.ceil(bitsPerSecond)}bit burst ${burst} latency ${QUEUE_MS}ms`;
    const qdisc = (bitsPerSecond === Infinity ? "pfifo" : bucket).split(" ");
    await this.#sandbox.run(undefined, ["tc", "qdisc", "replace", "dev", this.port, "root", ...qdisc]);
    await this.#sandbox.run(this.#namespace, ["tc", "qdisc", "replace", "dev", this.device, "root", ...qdisc]);
  }

  #addressLines(verb: "add" | "del"): string[] {
    return [...this.#addresses].map(
      ([subnet, address]) => `addr ${verb} ${subnet.withLength(address)} dev ${this.device}`,
    );
  }

  #routeLines(): string[] {
    return this.bridge.subnets.flatMap(({ gateway, family }) => [
      ...(this.bridge.hasGateway
        ? []
        : [`neigh replace ${gateway} lladdr ${BRIDGE_MAC} dev ${this.device} nud permanent`]),
      `route replace ${family === 4 ? "0.0.0.0/0" : "::/0"} via ${gateway} dev ${this.device} metric ${1 + this.#index}`,
    ]);
  }
}
