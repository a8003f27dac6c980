import { BUILT_IN_SERVICES, type Logger, type NodeID } from "@ariba/core";
import {
  Bootstrap,
  BUILT_IN_OVERLAYS,
  broadcastModule,
  cacheModule,
  Directory,
  directModule,
  type HintSource,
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
  onDuplicate(): void;
}

/** What makes a run a member: its overlay, the bootstrapping that feeds it, and the relay routing under it. */
export class Membership {
  readonly directory: Directory;
  readonly relays: RelayRouting;
  /** The overlay and bootstrapping exist from `join` on. */
  overlay: HostedOverlay | undefined;
  bootstrap: Bootstrap | undefined;
  readonly #options: MembershipOptions;
  readonly #neighbors = new Map<NodeID, Contact>();

  constructor(options: MembershipOptions) {
    const { environment, logger, identity, transport } = options;
    const { clock, random } = environment;
    const { enabled, max_circuits, max_bytes_per_second } = options.config.relay;
    const findClosest = (key: NodeID, count: number): Promise<Contact[]> => this.findClosest(key, count);
    this.#options = options;
    this.directory = new Directory({ clock, logger, findClosest });
    this.relays = new RelayRouting({
      clock,
      random,
      logger,
      failureTimeoutMs: options.config.failure_timeout_ms,
      settings: { enabled, maxCircuits: max_circuits, maxBytesPerSecond: max_bytes_per_second },
      transport,
      self: () => identity.contact,
      announce: (reach) => {
        identity.renew(identity.contact.endpoints, reach);
        this.overlay?.announce();
      },
      locate: (node) => this.directory.locate(node),
      nameOf: (node) => (this.#neighbors.get(node) ?? transport.connectionTo(node)?.contact)?.name,
      findClosest,
    });
  }

  /** The first round of bootstrapping. Call it once the transport listens. */
  join(): Promise<void> {
    this.overlay = this.#createOverlay();
    this.bootstrap = this.#createBootstrap(this.overlay);
    return this.bootstrap.start();
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    return this.overlay?.findClosest(key, count) ?? [this.#options.identity.contact];
  }

  /** Takes a requested link if it is for the overlay or for relay routing, and says whether it was. */
  accept(link: Link): boolean {
    if (link.service !== BUILT_IN_SERVICES.overlay || !this.overlay) return this.relays.accept(link);
    this.overlay.accept(link);
    return true;
  }

  async leave(): Promise<void> {
    this.relays.stop();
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
  #createBootstrap(overlay: HostedOverlay): Bootstrap {
    const { environment, logger, config, plugins, identity, transport } = this.#options;
    const { clock, random } = environment;
    const given = [...plugins.bootstrapModules].map(([name, create]) => ({
      name,
      create,
      options: optionsOf(config, name),
    }));
    const outlastsRefusals = config.bootstrap.fail_if_refused === false;
    const context = { clock, random, logger, identity, dialler: transport.dialler, overlay, outlastsRefusals };
    return new Bootstrap(context, [...builtInSources(config, environment), ...given]);
  }

  #neighborUp(contact: Contact): void {
    const before = this.#neighbors.get(contact.node);
    if (before && before.run !== contact.run) this.#neighborDown(before, false);
    this.#neighbors.set(contact.node, contact);
    this.bootstrap?.neighborUp(contact);
    if (before?.run === contact.run) return;
    this.#options.onNeighbor(contact.node, contact);
    this.#options.transport.learn(contact);
  }

  #neighborDown(contact: Contact, lost: boolean): void {
    const known = this.#neighbors.get(contact.node);
    if (known?.run !== contact.run) return;
    this.#neighbors.delete(contact.node);
    if (!lost) this.#options.transport.partings.noteLeft(contact);
    this.#options.onNeighbor(contact.node, undefined);
    this.bootstrap?.neighborDown(known.sequence > contact.sequence ? known : contact, lost);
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
