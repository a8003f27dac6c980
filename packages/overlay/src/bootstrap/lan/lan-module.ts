import { isIPv4 } from "node:net";
import { Alarm, canonicalAddress, type Endpoint, keepNewest, messageOf, printable } from "@ariba/core";
import type { Discovery, LanSocket } from "@ariba/transport";
import type { BootstrapHost, BootstrapModule } from "../bootstrap-module.ts";
import type { Dialect } from "./dialect.ts";
import { listeningTimeOf, RollCall } from "./roll-call.ts";
import { onLinkTest, type Segment, segmentsOf } from "./segments.ts";

export interface LanSettings {
  readonly network: Pick<Discovery, "addresses" | "openLan" | "loadDnsCodec">;
  /** As the config has it. */
  readonly listenOn: readonly Endpoint[];
}

interface Post {
  readonly socket: LanSocket;
  readonly rollCall: RollCall;
}

/** Systems have no portable way to tell of a new interface, so they are asked. */
const POLL_MS = 1000;
const MAX_WARNINGS = 64;

/** Keeps a roll call going on each segment that the host is on, as those come and go. */
export class LanModule implements BootstrapModule {
  readonly #host: BootstrapHost;
  readonly #settings: LanSettings;
  readonly #loadDialect: () => Promise<Dialect>;
  readonly #poll: Alarm;
  /** By all that describes the segment, so a change of address or port makes a new one. */
  readonly #posts = new Map<string, Post>();
  readonly #warned = new Map<string, true>();
  #dialect: Dialect | undefined;
  #refreshed: Promise<void> = Promise.resolve();
  #isStopped = false;

  constructor(host: BootstrapHost, settings: LanSettings, loadDialect: () => Promise<Dialect>) {
    this.#host = host;
    this.#settings = settings;
    this.#loadDialect = loadDialect;
    this.#poll = new Alarm(host.clock, () => void this.#refresh());
  }

  async seek(): Promise<void> {
    if (this.#dialect) {
      if (this.#host.neighbors().length === 0) for (const { rollCall } of this.#posts.values()) rollCall.askEveryone();
      return;
    }
    const dialect = await this.#loadDialect();
    this.#dialect = dialect;
    await this.#refresh();
    if (this.#isStopped) return;
    await new Promise<void>((resolve) => this.#host.clock.after(listeningTimeOf(dialect), resolve));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#poll.cancel();
    await this.#refreshed;
    await Promise.all(
      [...this.#posts.values()].map(async ({ socket, rollCall }) => {
        rollCall.stop();
        rollCall.sayGoodbye();
        await socket.close();
      }),
    );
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
    for (const [key, { socket, rollCall }] of this.#posts) {
      if (wanted.has(key)) continue;
      this.#posts.delete(key);
      rollCall.stop();
      await socket.close();
    }
    const opening = [...wanted].filter(([key]) => !this.#posts.has(key));
    await Promise.all(
      opening.map(([key, segment]) =>
        this.#open(key, segment).catch((error: unknown) => this.#warn(segment.local.device, error)),
      ),
    );
  }

  async #open(key: string, { local, ports, addresses }: Segment): Promise<void> {
    const dialect = this.#dialect as Dialect;
    const isOnLink = onLinkTest(local);
    let rollCall: RollCall | undefined;
    const channel = dialect.channels[isIPv4(local.addr) ? "ipv4" : "ipv6"];
    const socket = await this.#settings.network.openLan(local, channel, (bytes, source) => {
      if (!this.#isStopped && this.#posts.has(key) && isOnLink(source.addr)) rollCall?.receive(bytes, source);
    });
    if (!socket) return;
    if (this.#isStopped) return socket.close();
    const presence = { run: this.#host.self().run, ports, addresses };
    rollCall = new RollCall(this.#host, dialect, dialect.createVoice(socket, presence), presence);
    this.#posts.set(key, { socket, rollCall });
  }

  #warn(device: string, error: unknown): void {
    const reason = printable(messageOf(error));
    if (this.#warned.has(`${device} ${reason}`)) return;
    this.#warned.set(`${device} ${reason}`, true);
    keepNewest(this.#warned, MAX_WARNINGS);
    this.#host.logger.warn({ device, reason }, "cannot look for members on a network, and keeps trying");
  }
}
