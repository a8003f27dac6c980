import { resolve } from "node:path";
import type { Discovery, SrvRecord } from "@ariba/transport";
import dnsPacket from "dns-packet";
import { checkHostName, checkKeys, invalid } from "./arguments.ts";
import { SimulatedLan } from "./discovery-lan.ts";
import type { EventLoop } from "./event-loop.ts";
import { keyOf, type NameService } from "./name-service.ts";
import type { NetworkCard } from "./network-card.ts";
import type { Wires } from "./wires.ts";

/** One record of a simulated SRV name. */
export interface SrvTarget {
  /** A host name, as `setName` defines it. */
  readonly target: string;
  readonly port: number;
  /** Lower ones are tried first. Default 0. */
  readonly priority?: number;
  /** Its share within one priority. Default 0. */
  readonly weight?: number;
}

/** The LAN, the SRV records and the files that the built-in bootstrap modules find in a simulation. */
export class SimulatedDiscovery {
  readonly #wires: Wires;
  readonly #names: NameService;
  readonly #lan: SimulatedLan;
  readonly #records = new Map<string, readonly SrvRecord[]>();
  readonly #disks = new WeakMap<NetworkCard, Map<string, Uint8Array>>();

  constructor(wires: Wires, names: NameService) {
    this.#wires = wires;
    this.#names = names;
    this.#lan = new SimulatedLan(wires);
  }

  setSrv(name: string, targets: readonly SrvTarget[]): void {
    checkHostName("An SRV name", name);
    if (!Array.isArray(targets)) throw invalid("The targets of an SRV name", "a list", targets);
    this.#records.set(keyOf(name), targets.map(readTarget));
  }

  /** For the processes of one host, until they crash. Its files outlast that. */
  forHost(card: NetworkCard, loop: EventLoop): Discovery {
    const soon = <T>(work: () => T): Promise<T> => new Promise((done) => loop.inputSoon(() => done(work())));
    return {
      addresses: () => this.#lan.addressesOf(card),
      openLan: async ({ addr }, channel, onPacket) => this.#lan.open({ card, loop, addr, onPacket }, channel),
      loadDnsCodec: async () => ({ encode: dnsPacket.encode, decode: (bytes) => dnsPacket.decode(Buffer.from(bytes)) }),
      resolveSrv: (name) => this.#resolveSrv(name, loop),
      resolveAddresses: (name) => this.#names.lookup(name, loop).catch(() => []),
      readFile: (path, maxBytes) => soon(() => this.#diskOf(card).get(resolve(path))?.slice(0, maxBytes)),
      replaceFile: (path, bytes) => soon(() => void this.#diskOf(card).set(resolve(path), new Uint8Array(bytes))),
    };
  }

  #diskOf(card: NetworkCard): Map<string, Uint8Array> {
    const disk = this.#disks.get(card) ?? new Map();
    this.#disks.set(card, disk);
    return disk;
  }

  /** Answers after one round trip. */
  #resolveSrv(name: string, loop: EventLoop): Promise<SrvRecord[]> {
    return new Promise((found, fail) => {
      this.#wires.time.after(this.#wires.delay() + this.#wires.delay(), () => {
        const records = this.#records.get(keyOf(name));
        loop.input(() => (records?.length ? found([...records]) : fail(new Error("no such SRV record"))));
      });
    });
  }
}

function readTarget(given: SrvTarget): SrvRecord {
  checkKeys("setSrv", given, ["target", "port", "priority", "weight"]);
  const { target, port, priority = 0, weight = 0 } = given;
  checkHostName("An SRV target", target);
  for (const [field, value] of Object.entries({ port, priority, weight })) {
    if (!Number.isInteger(value) || value < 0 || value > 65535) throw invalid(field, "from 0 to 65535", value);
  }
  return { name: target, port, priority, weight };
}
