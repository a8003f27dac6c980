import type { Clock } from "@ariba/core";
import type { UnderlayAddress } from "@ariba/transport";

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
export interface PortChoice {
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
