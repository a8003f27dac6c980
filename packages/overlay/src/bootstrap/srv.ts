import { isHost, messageOf, printable, type Random, remember, sample, TCP_CATEGORY, UDP_CATEGORY } from "@ariba/core";
import type { Discovery, SrvRecord } from "@ariba/transport";
import { type BootstrapHost, type BootstrapModule, type BootstrapModuleFactory, inTurn } from "./bootstrap-module.ts";

type Resolver = Pick<Discovery, "resolveSrv" | "resolveAddresses">;

/** How long a target has before the next is tried as well. */
const PATIENCE_MS = 1000;
const MAX_TARGETS = 12;
const MAX_ADDRESSES = 16;

/** Finds members through DNS SRV records (RFC 2782). A name with the label `_udp` gives UDP endpoints. */
export function srvModule(resolver: Resolver, names: readonly string[]): BootstrapModuleFactory {
  return (host) => new SrvModule(host, resolver, names);
}

class SrvModule implements BootstrapModule {
  readonly #host: BootstrapHost;
  readonly #resolver: Resolver;
  readonly #names: readonly string[];
  readonly #stopped = new AbortController();
  /** The last failure that was logged for each name. */
  readonly #warned = new Map<string, string>();
  /** For each name, the targets that have had their turn since one was a member or all had had theirs. */
  readonly #tried = new Map<string, Set<string>>();
  /** The addresses of each target at which a member was found the last time. */
  readonly #worked = new Map<string, string[]>();

  constructor(host: BootstrapHost, resolver: Resolver, names: readonly string[]) {
    this.#host = host;
    this.#resolver = resolver;
    this.#names = names;
  }

  async seek(): Promise<void> {
    await Promise.all(this.#names.map((name) => this.#seek(name).catch((error: unknown) => this.#warn(name, error))));
  }

  stop(): void {
    this.#stopped.abort();
  }

  async #seek(name: string): Promise<void> {
    const { clock, random } = this.#host;
    const records = await this.#resolver.resolveSrv(name, this.#stopped.signal);
    const usable = records.filter((record) => isHost(record.name) && record.port > 0);
    if (usable.length === 0) throw new Error("its records name no host and port");
    this.#warned.delete(name);
    const category = /^[^.]+\._udp\./i.test(name) ? UDP_CATEGORY : TCP_CATEGORY;
    const tryTarget = async (target: SrvRecord): Promise<boolean> => {
      const isMember = await this.#try(target, category);
      if (isMember) this.#tried.delete(name);
      return isMember;
    };
    await inTurn(
      clock,
      PATIENCE_MS,
      this.#nextTargets(name, inSrvOrder(usable, random)).map((target) => () => tryTarget(target)),
    );
  }

  /** A round goes on where the one before gave up, so that dead targets cannot hide those behind them. */
  #nextTargets(name: string, ordered: readonly SrvRecord[]): SrvRecord[] {
    const tried = this.#tried.get(name);
    const untried = ordered.filter((target) => !tried?.has(placeOf(target)));
    const due = untried.length > 0 ? untried : ordered;
    const postponed = new Set(due.slice(MAX_TARGETS));
    this.#tried.set(name, new Set(ordered.filter((target) => !postponed.has(target)).map(placeOf)));
    return due.slice(0, MAX_TARGETS);
  }

  async #try({ name, port }: SrvRecord, category: string): Promise<boolean> {
    try {
      const found = await this.#resolver.resolveAddresses(name, this.#stopped.signal);
      // The same hint as before costs no dial. So the addresses are sorted, and a sample that has worked is kept.
      const kept = found.length > MAX_ADDRESSES ? this.#worked.get(name) : undefined;
      const chosen = kept ?? sample(found.toSorted(), MAX_ADDRESSES, this.#host.random);
      // The hosts file may know what DNS does not.
      const addresses = chosen.length === 0 ? [name] : chosen;
      this.#worked.delete(name);
      const isMember = await this.#host.suggest({ endpoints: addresses.map((addr) => ({ category, addr, port })) });
      if (isMember) remember(this.#worked, name, chosen, MAX_TARGETS);
      return isMember;
    } catch (error) {
      this.#host.logger.debug({ target: name, reason: messageOf(error) }, "an SRV target does not resolve");
      return false;
    }
  }

  #warn(name: string, error: unknown): void {
    const reason = printable(messageOf(error));
    if (this.#stopped.signal.aborted || this.#warned.get(name) === reason) return;
    this.#warned.set(name, reason);
    this.#host.logger.warn({ srv: name, reason }, "a name in bootstrap.srv gives no members, and is asked for again");
  }
}

const placeOf = ({ name, port }: SrvRecord): string => `${name} ${port}`;

/** The lowest priority first. Within one, each is next with a chance by its weight, and those of weight 0 come last. */
export function inSrvOrder(records: readonly SrvRecord[], random: Random): SrvRecord[] {
  // Sorting by exponential draws is the same as drawing by weight one after the other.
  return records
    .map((record) => ({ record, draw: -Math.log(1 - random.fraction()) / (record.weight || 1) }))
    .sort(
      (a, b) =>
        a.record.priority - b.record.priority ||
        Number(a.record.weight === 0) - Number(b.record.weight === 0) ||
        a.draw - b.draw,
    )
    .map(({ record }) => record);
}
