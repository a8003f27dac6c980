// Simulated NATs, and the table of UDP mappings that both they and firewalls keep.
import type { Clock, Random } from "@ariba/core";
import type { UnderlayAddress } from "@ariba/transport";
import { invalid } from "./arguments.ts";

/**
 * A `"port-keeping"` NAT gives a socket one outside port, its own if that is free, so holes can be punched. A
 * `"random"` one draws a port for each destination. A `"udp-blocked"` one lets only TCP out.
 */
export type NatKind = "port-keeping" | "random" | "udp-blocked";

export function checkNatKind(name: string, kind: NatKind): void {
  if (["port-keeping", "random", "udp-blocked"].includes(kind)) return;
  throw invalid(name, '"port-keeping", "random" or "udp-blocked"', kind);
}

const FIRST_PORT = 1024;
const PORTS = 65_536 - FIRST_PORT;

/** A home router. It drops whatever comes in unasked, also from its own hosts. Those reach each other directly. */
export class SimulatedNat {
  readonly kind: NatKind;
  /** Where its hosts appear to be from outside. */
  readonly address: string;
  /** @internal */
  readonly udp: Mappings;
  readonly #random: Random;

  /** @internal */
  constructor(kind: NatKind, address: string, clock: Pick<Clock, "now">, random: Random) {
    this.kind = kind;
    this.address = address;
    this.#random = random;
    const drawn: PortChoice = { take: (_, isFree) => firstFree(this.#drawPort(), isFree) };
    const choices = { "port-keeping": keptPorts(), random: drawn, "udp-blocked": { take: () => undefined } };
    this.udp = new Mappings(clock, choices[kind]);
  }

  /** @internal Where a TCP dial from `port` appears to come from. */
  translateDial(port: number): UnderlayAddress {
    return { addr: this.address, port: this.kind === "random" ? this.#drawPort() : port };
  }

  #drawPort(): number {
    return FIRST_PORT + Math.floor(this.#random.fraction() * PORTS);
  }
}

function firstFree(wanted: number, isFree: (port: number) => boolean): number | undefined {
  for (let step = 0; step < PORTS; step++) {
    const port = wanted + step > 65_535 ? wanted + step - PORTS : wanted + step;
    if (isFree(port)) return port;
  }
  return undefined;
}

/** A socket has its outside port to itself for as long as it has a mapping. */
function keptPorts(): PortChoice {
  const sockets = new Map<string, { readonly port: number; mappings: number }>();
  const taken = new Set<number>();
  return {
    take({ addr, port: wanted }) {
      const known = sockets.get(`${addr} ${wanted}`);
      const port = known?.port ?? firstFree(wanted, (candidate) => !taken.has(candidate));
      if (port === undefined) return undefined;
      sockets.set(`${addr} ${wanted}`, { port, mappings: (known?.mappings ?? 0) + 1 });
      taken.add(port);
      return port;
    },
    release({ addr, port }) {
      const socket = sockets.get(`${addr} ${port}`);
      if (!socket || --socket.mappings > 0) return;
      sockets.delete(`${addr} ${port}`);
      taken.delete(socket.port);
    },
  };
}

/** Linux's time-out for a UDP flow. */
const LAPSE_MS = 30_000;
const FIRST_SWEEP = 64;

export interface Mapping {
  readonly inside: UnderlayAddress;
  readonly remote: UnderlayAddress;
  /** The port that `remote` sees. */
  readonly port: number;
  usedAt: number;
  /** The streams that run through it. Their packets skip this table, so it does not lapse under them. */
  streams: number;
}

/** Chooses the outside port of a new mapping, and hears when that has lapsed. */
interface PortChoice {
  take(inside: UnderlayAddress, isFree: (port: number) => boolean): number | undefined;
  release?(inside: UnderlayAddress): void;
}

const outwardKey = (inside: UnderlayAddress, remote: UnderlayAddress): string =>
  `${inside.addr} ${inside.port} ${remote.addr} ${remote.port}`;
const inwardKey = (port: number, remote: UnderlayAddress): string => `${port} ${remote.addr} ${remote.port}`;

/** What a NAT or a firewall remembers of UDP: a packet gets in only from where one went out to, not long ago. */
export class Mappings {
  readonly #clock: Pick<Clock, "now">;
  readonly #ports: PortChoice;
  readonly #outward = new Map<string, Mapping>();
  readonly #inward = new Map<string, Mapping>();
  #sweepAt = FIRST_SWEEP;

  constructor(clock: Pick<Clock, "now">, ports: PortChoice) {
    this.#clock = clock;
    this.#ports = ports;
  }

  /** Undefined if no port is to be had. */
  outward(inside: UnderlayAddress, remote: UnderlayAddress): Mapping | undefined {
    return this.#use(this.#outward.get(outwardKey(inside, remote))) ?? this.#create(inside, remote);
  }

  inward(port: number, remote: UnderlayAddress): Mapping | undefined {
    return this.#use(this.#inward.get(inwardKey(port, remote)));
  }

  /** Keeps the mapping from lapsing until the result is called. */
  hold(inside: UnderlayAddress, remote: UnderlayAddress): () => void {
    const mapping = this.outward(inside, remote);
    if (mapping) mapping.streams++;
    return () => {
      if (this.#use(mapping) && mapping) mapping.streams--;
    };
  }

  #create(inside: UnderlayAddress, remote: UnderlayAddress): Mapping | undefined {
    if (this.#outward.size >= this.#sweepAt) {
      for (const mapping of this.#outward.values()) this.#dropIfLapsed(mapping);
      this.#sweepAt = 2 * this.#outward.size + FIRST_SWEEP;
    }
    const port = this.#ports.take(inside, (candidate) => {
      const other = this.#inward.get(inwardKey(candidate, remote));
      return !other || this.#dropIfLapsed(other);
    });
    if (port === undefined) return undefined;
    const mapping = { inside, remote, port, usedAt: this.#clock.now(), streams: 0 };
    this.#outward.set(outwardKey(inside, remote), mapping);
    this.#inward.set(inwardKey(port, remote), mapping);
    return mapping;
  }

  #use(mapping: Mapping | undefined): Mapping | undefined {
    if (!mapping || this.#dropIfLapsed(mapping)) return undefined;
    mapping.usedAt = this.#clock.now();
    return mapping;
  }

  #dropIfLapsed({ inside, remote, port, usedAt, streams }: Mapping): boolean {
    if (streams > 0 || this.#clock.now() - usedAt <= LAPSE_MS) return false;
    this.#outward.delete(outwardKey(inside, remote));
    this.#inward.delete(inwardKey(port, remote));
    this.#ports.release?.(inside);
    return true;
  }
}
