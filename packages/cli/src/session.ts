import { setTimeout as sleep } from "node:timers/promises";
import { deferred, isWildcardAddress } from "@ariba/core";
import { type AribaError, type Config, Node } from "@ariba/node";
import { Ports } from "@ariba/ports";
import type { Terminal } from "./terminal.ts";

/** As long as discovery on a LAN may take. */
const DISCOVERY_MS = 3000;
const POLL_MS = 50;

/** The node of a command, from `connect` to `leave`. It has ports, so that its node port answers. */
export class Session {
  readonly node: Node;
  readonly ports: Ports;
  readonly #terminal: Terminal;

  /** Leaves when `work` is over, however it ends. */
  static async run(terminal: Terminal, work: (session: Session) => Promise<void>): Promise<void> {
    const session = new Session(terminal);
    try {
      await work(session);
    } finally {
      const late = setTimeout(() => terminal.note("delivering what was sent; a second signal gives up"), 2000);
      await session.node.leave();
      clearTimeout(late);
    }
  }

  private constructor(terminal: Terminal) {
    this.#terminal = terminal;
    this.node = new Node({ logger: terminal.logger });
    this.ports = new Ports(this.node);
  }

  /** Joins, calls `onJoined`, and goes on until the command is stopped. Rejects if the node loses its name. */
  async stay(config: Config, onJoined: () => void): Promise<void> {
    const evicted = deferred();
    this.node.bind({ onJoinFailed: (_, error) => evicted.reject(error) });
    try {
      await this.#connect(config);
    } catch (error) {
      if (this.#terminal.signal.aborted) return;
      throw error;
    }
    onJoined();
    await this.#terminal.unlessStopped(evicted.promise);
  }

  /**
   * Joins for a short while, and rejects if it finds nobody. Where the config is that of a running node, this one comes
   * without its name and ports, and through it.
   */
  async visit(config: Config): Promise<void> {
    const { cache_file: _, ...bootstrap } = config.bootstrap;
    const visitor: Config = { ...config, relay: { ...config.relay, enabled: false } };
    try {
      await this.#connect(visitor);
    } catch (error) {
      const { code, message } = error as AribaError;
      if (code !== "ADDRESS_IN_USE" && code !== "DUPLICATE_NODE") throw error;
      if (config.certificates) throw new Error(`${message} This command needs a config and a certificate of its own.`);
      const { node_name: _name, key_file: _key, ...rest } = visitor;
      const own = config.listen_on.filter(({ port }) => port > 0);
      const hints = own.map((each) => (isWildcardAddress(each.addr) ? { ...each, addr: "127.0.0.1" } : each));
      await this.#connect({
        ...rest,
        listen_on: config.listen_on.map((each) => ({ ...each, port: 0 })),
        advertise: [],
        bootstrap: { ...bootstrap, direct: [...hints, ...bootstrap.direct].slice(0, 64) },
      });
    }
    const limitMs = bootstrap.broadcast || bootstrap.mdns ? DISCOVERY_MS : 0;
    await this.#terminal.wait("another member", this.#findCompany(limitMs));
  }

  #connect(config: Config): Promise<void> {
    return this.#terminal.wait("the spovnet", this.node.connect(config));
  }

  async #findCompany(limitMs: number): Promise<void> {
    const { node } = this;
    const hasCompany = (): boolean => node.getNeighborNodes().length > 0;
    // A member that has answered may still be introducing the others.
    const until = performance.now() + (node.inspect().paths.length > 0 ? DISCOVERY_MS : limitMs);
    while (!hasCompany() && node.isJoined() && performance.now() < until) await sleep(POLL_MS);
    if (hasCompany()) return;
    const failures = node.inspect().dialFailures.map(({ endpoint, reason }) => `${endpoint}: ${reason}`);
    throw new Error(
      `No member of the spovnet answered. ${failures.join("; ") || "Name one with --bootstrap HOST:PORT."}`,
    );
  }
}
