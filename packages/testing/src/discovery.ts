// The simulated DNS, LAN and files: what host names and the built-in bootstrap modules find.

import { isIP, isIPv4 } from "node:net";
import { resolve } from "node:path";
import { scopeOf } from "@ariba/core";
import { dnsCodecOf } from "@ariba/overlay/system";
import type { Discovery, LanAddress, LanChannel, LanSocket, PacketSource, SrvRecord } from "@ariba/transport";
import dnsPacket from "dns-packet";
import { checkAddresses, checkHostName, checkKeys, invalid } from "./arguments.ts";
import type { EventLoop } from "./event-loop.ts";
import { LOOPBACK_ADDRESSES, type NetworkCard } from "./network-card.ts";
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

/** One spelling for each name. */
const keyOf = (hostName: string): string => hostName.toLowerCase().replace(/\.$/, "");

/** Where simulated nodes look for each other. The DNS is no host, so no cut hides it. */
export class SimulatedDiscovery {
  readonly #wires: Wires;
  readonly #lan: SimulatedLan;
  readonly #names = new Map([["localhost", LOOPBACK_ADDRESSES]]);
  readonly #records = new Map<string, readonly SrvRecord[]>();
  readonly #disks = new WeakMap<NetworkCard, Map<string, Uint8Array>>();

  constructor(wires: Wires) {
    this.#wires = wires;
    this.#lan = new SimulatedLan(wires);
  }

  setName(hostName: string, addresses: readonly string[]): void {
    checkHostName("hostName", hostName);
    this.#names.set(keyOf(hostName), checkAddresses(addresses));
  }

  setSrv(name: string, targets: readonly SrvTarget[]): void {
    checkHostName("An SRV name", name);
    if (!Array.isArray(targets)) throw invalid("The targets of an SRV name", "a list", targets);
    this.#records.set(keyOf(name), targets.map(readTarget));
  }

  lookup(name: string, loop: EventLoop): Promise<string[]> {
    return this.#askDns(loop, "host name", () => (isIP(name) === 0 ? this.#names.get(keyOf(name)) : [name]));
  }

  /** For the processes of one host, until they crash. Its files outlast that. */
  forHost(card: NetworkCard, loop: EventLoop): Discovery {
    const soon = <T>(work: () => T): Promise<T> => new Promise((done) => loop.inputSoon(() => done(work())));
    return {
      addresses: () => this.#lan.addressesOf(card),
      openLan: async ({ addr }, channel, onPacket) => this.#lan.open({ card, loop, addr, onPacket }, channel),
      loadDnsCodec: async () => dnsCodecOf(dnsPacket),
      resolveSrv: (name) => this.#askDns(loop, "SRV record", () => this.#records.get(keyOf(name))),
      resolveAddresses: (name) => this.lookup(name, loop).catch(() => []),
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
  #askDns<T>(loop: EventLoop, what: string, read: () => readonly T[] | undefined): Promise<T[]> {
    return new Promise((found, fail) => {
      this.#wires.time.after(this.#wires.delay() + this.#wires.delay(), () => {
        const records = read();
        loop.input(() => (records?.length ? found([...records]) : fail(new Error(`no such ${what}`))));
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

interface Station {
  readonly card: NetworkCard;
  readonly loop: EventLoop;
  readonly addr: string;
  onPacket(bytes: Uint8Array, source: PacketSource): void;
}

/** All hosts outside of NATs are on one LAN, whatever their addresses, and those behind a NAT on one of their own. */
class SimulatedLan {
  readonly #wires: Wires;
  readonly #channels = new Map<string, Set<Station>>();

  constructor(wires: Wires) {
    this.#wires = wires;
  }

  addressesOf(card: NetworkCard): LanAddress[] {
    const loopback = { device: "lo", addr: "127.0.0.1", prefixLength: 8 };
    return [loopback, ...card.addresses.map((addr) => ({ device: "eth0", addr, prefixLength: 0 }))];
  }

  open(station: Station, { port, group }: LanChannel): LanSocket {
    const isLoopback = scopeOf(station.addr) === "host";
    const key = [isIPv4(station.addr), isLoopback, group, port].join();
    const stations = this.#channels.get(key) ?? new Set();
    this.#channels.set(key, stations.add(station));
    const source = { addr: station.addr, port };
    const send = (bytes: Uint8Array, only?: PacketSource): void => {
      if (!stations.has(station)) return;
      station.card.bytesSent += bytes.length;
      for (const other of stations) {
        if (!other.loop.isAlive) stations.delete(other);
        const sharesLan = isLoopback ? other.card === station.card : other.card.nat === station.card.nat;
        const isMeant = !only || (only.addr === other.addr && only.port === port);
        if (sharesLan && isMeant)
          this.#carry(station, other, () => stations.has(other) && other.onPacket(bytes, source));
      }
    };
    return { send, close: async () => void stations.delete(station) };
  }

  #carry(from: Station, to: Station, arrive: () => void): void {
    const wires = this.#wires;
    wires.time.after(from.card === to.card ? 0 : wires.delay(), () => {
      const way = { from: from.card, source: from.addr, to: to.card, destination: to.addr };
      if (wires.passes(way)) to.loop.input(arrive);
    });
  }
}
