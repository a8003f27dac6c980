import { AribaError, BUILT_IN_SERVICES, type Logger, type NodeID } from "@ariba/core";
import {
  Bootstrap,
  BUILT_IN_OVERLAYS,
  broadcastModule,
  cacheModule,
  Directory,
  directModule,
  type HintSource,
  Holder,
  Home,
  Homes,
  HostedOverlay,
  mdnsModule,
  type OverlayFactory,
  RelayRouting,
  srvModule,
} from "@ariba/overlay";
import type { Contact, Discovery, Identity, Link, NetworkEnvironment, Transport } from "@ariba/transport";
import { type Config, optionsOf } from "./config/config.ts";
import { configError } from "./config/config-error.ts";
import type { Plugins } from "./plugins.ts";

interface MembershipOptions {
  readonly environment: NetworkEnvironment;
  readonly logger: Logger;
  readonly config: Config;
  readonly plugins: Plugins;
  readonly identity: Identity;
  readonly transport: Transport;
  /** `contact` is the run of `node` that is a neighbour now, or undefined if none is. */
  onNeighbor(node: NodeID, contact: Contact | undefined): void;
  onLinked(contact: Contact): void;
  onLeafUp(leaf: Contact): void;
  onLeafDown(leaf: Contact): void;
  onDuplicate(): void;
  /** Resolves when the run has joined. */
  readonly joined: Promise<void>;
}

/**
 * A run's place in its spovnet. A member has an overlay and serves leaves, and a leaf has its homes instead. Both have
 * the bootstrapping that finds that place, and relay routing.
 */
export class Membership {
  readonly relays: RelayRouting;
  /** The overlay and bootstrapping exist from `join` on. */
  overlay: HostedOverlay | undefined;
  bootstrap: Bootstrap | undefined;
  readonly #options: MembershipOptions;
  /** Only on a leaf. */
  readonly #homes: Homes | undefined;
  /** Only on a member. */
  readonly #home: Home | undefined;
  readonly #holder: Holder | undefined;
  /** On a leaf both are one, which asks a home. */
  readonly #members: Directory;
  readonly #leaves: Directory;
  readonly #neighbors = new Map<NodeID, Contact>();

  constructor(options: MembershipOptions) {
    const { environment, logger, identity, transport } = options;
    const { clock, random } = environment;
    const { max_circuits, max_bytes_per_second } = options.config.relay;
    const findClosest = (key: NodeID, count: number): Promise<Contact[]> => this.findClosest(key, count);
    this.#options = options;
    const host = { clock, random, logger, identity, transport, failureTimeoutMs: options.config.failure_timeout_ms };
    if (identity.contact.isLeaf) {
      const homes = new Homes({
        ...host,
        onHomeUp: (home) => this.#neighborUp(home),
        onHomeDown: (home) => this.#removeNeighbor(home, false),
      });
      this.#homes = homes;
      this.#members = this.#leaves = new Directory({ clock, logger, find: (node) => homes.locate(node) });
    } else {
      const home = new Home({
        ...host,
        maxLeaves: options.config.limits.max_leaves,
        findClosest: (key, count) => options.joined.then(() => findClosest(key, count)),
        locate: (node) => this.locate(node),
        locateMember: (node) => this.#members.locate(node),
        onLeafUp: options.onLeafUp,
        onLeafDown: options.onLeafDown,
      });
      const findMember = async (node: NodeID): Promise<Contact | undefined> =>
        (await findClosest(node, 1)).find((closest) => closest.node === node);
      this.#home = home;
      this.#holder = new Holder(host);
      this.#members = new Directory({ clock, logger, find: findMember });
      this.#leaves = new Directory({ clock, logger, find: (node) => home.directory.locate(node) });
    }
    this.relays = new RelayRouting({
      clock,
      random,
      logger,
      failureTimeoutMs: options.config.failure_timeout_ms,
      settings: {
        enabled: identity.contact.isRelay,
        maxCircuits: max_circuits,
        maxBytesPerSecond: max_bytes_per_second,
      },
      transport,
      self: () => identity.contact,
      announce: (reach) => {
        identity.renew(identity.contact.endpoints, reach);
        this.overlay?.announce();
      },
      locate: (node) => this.#members.locate(node),
      nameOf: (node) => this.#neighbors.get(node)?.name ?? transport.nameOf(node),
      findClosest,
    });
  }

  /** The first round of bootstrapping. Call it once the transport listens. */
  join(waitsForMember: boolean): Promise<void> {
    if (!this.#homes) this.overlay = this.#createOverlay();
    this.bootstrap = this.#createBootstrap(this.#homes ?? (this.overlay as HostedOverlay), waitsForMember);
    return this.bootstrap.start();
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    return (this.#homes ?? this.overlay)?.findClosest(key, count) ?? [this.#options.identity.contact];
  }

  /** Finds a node's record. A node that is `known` as a member is not sought among the leaves. Never rejects. */
  async locate(node: NodeID, known?: Contact): Promise<Contact | undefined> {
    if (this.#homes || (known && !known.isLeaf)) return this.#members.locate(node);
    const [first, second] = known ? [this.#leaves, this.#members] : [this.#members, this.#leaves];
    const found = this.#home?.leaf(node) ?? (await first.locate(node)) ?? (await second.locate(node));
    // OneHop finds members without any link, so it misses none when a full relay refuses the overlay's circuits.
    return found ?? (known || this.#options.config.overlay === "onehop" ? undefined : this.relays.recordOf(node));
  }

  homes(): Contact[] {
    return this.#homes?.all() ?? [];
  }

  leaves(): Iterable<Contact> {
    return this.#home?.leaves() ?? [];
  }

  hasLeaf(node: NodeID): boolean {
    return this.#home?.leaf(node) !== undefined;
  }

  get isHomeless(): boolean {
    return this.#homes?.all().length === 0;
  }

  /** Whether this run leaves if `informant` says that its id is taken. A leaf's word never counts. */
  heeds(informant: Contact): boolean {
    return !informant.isLeaf && (this.#homes?.heeds(informant) ?? true);
  }

  /** This node has a new record. */
  announce(): void {
    (this.#homes ?? this.overlay)?.announce();
  }

  /** A run is no longer where this node dialled it. `successor` is a new run of that node, if one has answered. */
  onVacated(contact: Contact, successor: Contact | undefined): void {
    (this.#homes ?? this.bootstrap)?.onVacated(contact, successor);
  }

  /** Takes a requested link if it is for the overlay, for leaves or for relay routing, and says whether it was. */
  accept(link: Link): boolean {
    const isFromLeaf = link.contact?.isLeaf;
    if (link.service === BUILT_IN_SERVICES.home && this.#home) (isFromLeaf ? this.#home : this.#holder)?.accept(link);
    else if (link.service !== BUILT_IN_SERVICES.overlay || !this.overlay) return this.relays.accept(link);
    else if (isFromLeaf) link.abort(new AribaError("LINK_REFUSED", "A leaf takes no part in the overlay."));
    else this.overlay.accept(link);
    return true;
  }

  async leave(): Promise<void> {
    for (const part of [this.relays, this.#homes, this.#home, this.#holder]) part?.stop();
    await this.overlay?.leave();
  }

  #createOverlay(): HostedOverlay {
    const { environment, config, plugins } = this.#options;
    const name = config.overlay;
    const create = (BUILT_IN_OVERLAYS.get(name) ?? plugins.overlays.get(name)) as OverlayFactory;
    const context = {
      ...this.#options,
      clock: environment.clock,
      random: environment.random,
      failureTimeoutMs: config.failure_timeout_ms,
      neighborUp: (contact: Contact) => this.#neighborUp(contact),
      neighborDown: (contact: Contact, lost: boolean) => this.#neighborDown(contact, lost),
    };
    return new HostedOverlay(context, { name, create, options: optionsOf(config, name) });
  }

  /** Bootstrapping with the modules that the config switches on, and all that the node was given. */
  #createBootstrap(overlay: HostedOverlay | Homes, waitsForMember: boolean): Bootstrap {
    const { environment, logger, config, plugins, identity, transport } = this.#options;
    const { clock, random } = environment;
    const given = [...plugins.bootstrapModules].map(([name, create]) => ({
      name,
      create,
      options: optionsOf(config, name),
    }));
    const outlastsRefusals = config.bootstrap.fail_if_refused === false;
    const isServed = (): boolean => this.#homes?.isServed ?? false;
    const context = {
      clock,
      random,
      logger,
      identity,
      dialler: transport.dialler,
      overlay,
      outlastsRefusals,
      waitsForMember,
      isServed,
    };
    return new Bootstrap(context, [...builtInSources(config, environment), ...given]);
  }

  #neighborUp(contact: Contact): void {
    const before = this.#neighbors.get(contact.node);
    if (before && before.run !== contact.run) this.#neighborDown(before, false);
    this.#neighbors.set(contact.node, contact);
    this.bootstrap?.neighborUp(contact);
    this.relays.onNeighbor(contact);
    this.#home?.onNeighbor(contact.node, contact);
    if (before?.run === contact.run) return;
    this.#onNeighborsChanged(contact.node, contact);
    this.#options.transport.learn(contact);
  }

  #neighborDown(contact: Contact, lost: boolean): void {
    if (!lost && this.#neighbors.get(contact.node)?.run === contact.run)
      this.#options.transport.partings.noteLeft(contact);
    this.#removeNeighbor(contact, lost);
  }

  #removeNeighbor(contact: Contact, lost: boolean): void {
    const known = this.#neighbors.get(contact.node);
    if (known?.run !== contact.run) return;
    this.#neighbors.delete(contact.node);
    this.#home?.onNeighbor(contact.node, undefined);
    this.#onNeighborsChanged(contact.node, undefined);
    this.bootstrap?.neighborDown(known.sequence > contact.sequence ? known : contact, lost);
  }

  #onNeighborsChanged(node: NodeID, contact: Contact | undefined): void {
    this.#home?.directory.onNeighborsChanged();
    this.#holder?.onNeighborsChanged();
    this.#options.onNeighbor(node, contact);
  }
}

function builtInSources(
  { bootstrap, listen_on: listenOn }: Config,
  { discovery, hashes }: NetworkEnvironment,
): HintSource[] {
  const { direct, broadcast, mdns, srv, cache_file } = bootstrap;
  const sources: HintSource[] = [];
  const add = (name: string, make: (world: Discovery) => HintSource["create"], namedBy?: "members"): void => {
    const problem = `bootstrap.${name} is on, but this node runs without a LAN, DNS or files. Remove it.`;
    if (!discovery) throw configError(undefined, problem);
    sources.push({ name, create: make(discovery), namedBy });
  };
  if (direct.length > 0) sources.push({ name: "direct", create: directModule(direct), namedBy: "config" });
  if (broadcast) add("broadcast", (network) => broadcastModule({ network, hashes, listenOn }));
  if (mdns) add("mdns", (network) => mdnsModule({ network, hashes, listenOn }));
  if (srv.length > 0) add("srv", (resolver) => srvModule(resolver, srv));
  if (cache_file !== undefined) add("cache_file", (files) => cacheModule(files, cache_file), "members");
  return sources;
}
