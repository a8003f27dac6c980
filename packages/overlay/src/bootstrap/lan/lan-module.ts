import {
  Alarm,
  addressBits,
  canonicalAddress,
  type Endpoint,
  type Hashes,
  isIPv4,
  messageOf,
  printable,
  remember,
  scopeOf,
  sleep,
} from "@ariba/core";
import type { Discovery, LanAddress } from "@ariba/transport";
import type { BootstrapHost, BootstrapModule } from "../bootstrap-module.ts";
import { type LanProtocol, type ListeningPort, MAX_PORTS } from "./protocol.ts";
import { listeningTimeOf, SegmentDiscovery } from "./segment-discovery.ts";

export interface LanSettings {
  readonly network: Pick<Discovery, "addresses" | "openLan" | "loadDnsCodec">;
  readonly hashes: Hashes;
  /** As the config has it. */
  readonly listenOn: readonly Endpoint[];
}

/** Systems have no portable way to tell of a new interface, so they are asked. */
const POLL_MS = 1000;
const MAX_WARNINGS = 64;
const MAX_SEGMENTS = 32;
const MAX_ADDRESSES = 4;

/** Runs discovery on each segment, that is subnet, that the host is on, as those come and go. */
export class LanModule implements BootstrapModule {
  readonly #host: BootstrapHost;
  readonly #settings: LanSettings;
  readonly #loadProtocol: () => Promise<LanProtocol>;
  readonly #poll: Alarm;
  /** By all that describes the segment, so a change of address or port makes a new one. */
  readonly #running = new Map<string, SegmentDiscovery>();
  readonly #warned = new Map<string, true>();
  #protocol: LanProtocol | undefined;
  #refreshed: Promise<void> = Promise.resolve();
  #isStopped = false;

  constructor(host: BootstrapHost, settings: LanSettings, loadProtocol: () => Promise<LanProtocol>) {
    this.#host = host;
    this.#settings = settings;
    this.#loadProtocol = loadProtocol;
    this.#poll = new Alarm(host.clock, () => void this.#refresh());
  }

  async seek(): Promise<void> {
    if (this.#protocol) {
      if (this.#host.neighbors().length === 0) for (const discovery of this.#running.values()) discovery.askEveryone();
      return;
    }
    const protocol = await this.#loadProtocol();
    this.#protocol = protocol;
    await this.#refresh();
    if (this.#isStopped) return;
    await sleep(this.#host.clock, listeningTimeOf(protocol));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#poll.cancel();
    await this.#refreshed;
    for (const discovery of this.#running.values()) discovery.sayGoodbye();
    await Promise.all([...this.#running.values()].map((discovery) => discovery.close()));
  }

  #refresh(): Promise<void> {
    if (this.#isStopped) return this.#refreshed;
    this.#refreshed = this.#matchSegments()
      .catch((error: unknown) => this.#warn("any interface", error))
      .then(() => (this.#isStopped ? undefined : this.#poll.set(POLL_MS)));
    return this.#refreshed;
  }

  async #matchSegments(): Promise<void> {
    const { network, listenOn } = this.#settings;
    const wildcards = listenOn.filter(({ addr }) => canonicalAddress(addr) === "::").map(({ category }) => category);
    const segments = segmentsOf(network.addresses(), this.#host.self().endpoints, wildcards);
    const wanted = new Map(segments.map((segment) => [JSON.stringify(segment), segment]));
    for (const [key, discovery] of this.#running) {
      if (wanted.has(key)) continue;
      this.#running.delete(key);
      await discovery.close();
    }
    const opening = [...wanted].filter(([key]) => !this.#running.has(key));
    await Promise.all(
      opening.map(([key, segment]) =>
        this.#open(key, segment).catch((error: unknown) => this.#warn(segment.local.device, error)),
      ),
    );
  }

  async #open(key: string, { local, ports, addresses }: Segment): Promise<void> {
    const protocol = this.#protocol as LanProtocol;
    const isOnLink = onLinkTest(local);
    let discovery: SegmentDiscovery | undefined;
    const channel = protocol.channels[isIPv4(local.addr) ? "ipv4" : "ipv6"];
    const socket = await this.#settings.network.openLan(local, channel, (bytes, source) => {
      if (!this.#isStopped && this.#running.has(key) && isOnLink(source.addr)) discovery?.receive(bytes, source);
    });
    if (!socket) return;
    if (this.#isStopped) return socket.close();
    const presence = { run: this.#host.self().run, ports, addresses };
    discovery = new SegmentDiscovery(this.#host, protocol, socket, presence);
    this.#running.set(key, discovery);
  }

  #warn(device: string, error: unknown): void {
    const reason = printable(messageOf(error));
    if (this.#warned.has(`${device} ${reason}`)) return;
    remember(this.#warned, `${device} ${reason}`, true, MAX_WARNINGS);
    this.#host.logger.warn({ device, reason }, "cannot look for members on a network, and keeps trying");
  }
}

/** One subnet on one interface, and how the node can be dialled there. */
interface Segment {
  /** The address to send from. */
  readonly local: LanAddress;
  readonly ports: readonly ListeningPort[];
  readonly addresses: readonly string[];
}

/**
 * The segments of a host with these `addresses`, for a node at `endpoints`. A record leaves IPv6 link-local addresses
 * out, so `wildcards` names the categories that listen on `::`, whose ports show at `::1`.
 */
export function segmentsOf(
  addresses: readonly LanAddress[],
  endpoints: readonly Endpoint[],
  wildcards: readonly string[],
): Segment[] {
  const portsAt = (addr: string): ListeningPort[] =>
    endpoints
      .filter((endpoint) =>
        addr.includes("%") && endpoint.addr === "::1"
          ? wildcards.includes(endpoint.category)
          : canonicalAddress(endpoint.addr) === addr,
      )
      .slice(0, MAX_PORTS)
      .map(({ category, port }) => ({ category, port }));
  const listened = addresses.filter(({ addr }) => portsAt(addr).length > 0);
  const chosen: LanAddress[] = [];
  for (const address of [...listened, ...addresses].filter(hasNeighbors)) {
    const isCovered = chosen.some((other) => other.device === address.device && onLinkTest(other)(address.addr));
    if (!isCovered) chosen.push(address);
  }
  return chosen
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MAX_SEGMENTS)
    .map((local) => ({
      local,
      ports: portsAt(local.addr),
      addresses: [...new Set([local, ...listened.filter(({ device }) => device === local.device)])]
        .slice(0, MAX_ADDRESSES)
        .map(({ addr }) => withoutZone(addr)),
    }));
}

/** Tells whether an address is in the subnet of `local`, and for a link-local one also on its interface. */
export function onLinkTest({ addr: own, prefixLength }: LanAddress): (addr: string) => boolean {
  const prefix = addressBits(own).slice(0, prefixLength);
  return (addr) =>
    isIPv4(addr) === isIPv4(own) &&
    zoneOf(addr) === zoneOf(own) &&
    scopeOf(addr) === scopeOf(own) &&
    addressBits(addr).startsWith(prefix);
}

/** A point-to-point IPv4 link has no broadcast address, and a lone IPv6 address, such as `::1`, has no subnet. */
function hasNeighbors({ addr, prefixLength }: LanAddress): boolean {
  return prefixLength <= (isIPv4(addr) ? 30 : 127);
}

/** A host for containers has a link-local address for each, which must not crowd out the rest. */
function rankOf({ addr }: LanAddress): number {
  return ["host", "global", "link"].indexOf(scopeOf(addr));
}

const withoutZone = (addr: string): string => addr.split("%")[0] as string;
const zoneOf = (addr: string): string | undefined => addr.split("%")[1];
