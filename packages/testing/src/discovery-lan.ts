import { isIPv4 } from "node:net";
import { scopeOf } from "@ariba/core";
import type { LanAddress, LanChannel, LanSocket, PacketSource } from "@ariba/transport";
import type { EventLoop } from "./event-loop.ts";
import type { NetworkCard } from "./network-card.ts";
import type { Wires } from "./wires.ts";

export interface Station {
  readonly card: NetworkCard;
  readonly loop: EventLoop;
  readonly addr: string;
  onPacket(bytes: Uint8Array, source: PacketSource): void;
}

/** All hosts outside of NATs are on one LAN, whatever their addresses, and those behind a NAT on one of their own. */
export class SimulatedLan {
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
