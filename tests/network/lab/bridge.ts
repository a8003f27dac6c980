import type { Sandbox } from "./sandbox.ts";
import { Subnet } from "./subnet.ts";

/** Every bridge has this address. What is sent to it reaches the hub, which drops it without a word. */
export const BRIDGE_MAC = "02:00:00:00:00:01";

/** One end of a cable, as the others on its bridge know it. */
export interface Station {
  readonly mac: string;
  readonly addresses: readonly string[];
  readonly isDelayed: boolean;
  /** Spares it from asking for the Ethernet addresses of `others`. */
  learn(others: readonly Station[]): Promise<void>;
}

/** One Ethernet segment in the hub. */
export class Bridge {
  readonly name: string;
  readonly subnets: readonly Subnet[];
  /** Whether a router is plugged in. If not, packets for other networks vanish. */
  hasGateway = false;
  readonly stations = new Set<Station>();

  private constructor(name: string, subnets: readonly Subnet[]) {
    this.name = name;
    this.subnets = subnets;
  }

  static async create(sandbox: Sandbox, name: string, prefixes: readonly string[]): Promise<Bridge> {
    const subnets = prefixes.map((prefix) => new Subnet(prefix));
    if (subnets.length === 0 || new Set(subnets.map(({ family }) => family)).size < subnets.length) {
      throw new Error("A network needs an IPv4 prefix, an IPv6 prefix, or one of each.");
    }
    // Snooping would drop neighbour solicitations until the hosts have reported their groups.
    await sandbox.ip(undefined, [`link add ${name} address ${BRIDGE_MAC} up type bridge mcast_snooping 0`]);
    return new Bridge(name, subnets);
  }

  /**
   * Makes `station` and the others know each other, wherever a delay lies between them. On a real network ARP asks only
   * the next hop, but here it would add a whole round trip to the first packet.
   */
  async introduce(station: Station): Promise<void> {
    const others = [...this.stations].filter((other) => other !== station && (other.isDelayed || station.isDelayed));
    if (others.length > 0) await Promise.all([station.learn(others), ...others.map((other) => other.learn([station]))]);
  }
}
