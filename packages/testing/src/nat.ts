import type { Clock, Random } from "@ariba/core";
import type { UnderlayAddress } from "@ariba/transport";
import { invalid } from "./arguments.ts";
import { Mappings, type PortChoice } from "./udp/mappings.ts";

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
