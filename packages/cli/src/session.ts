import { setTimeout as sleep } from "node:timers/promises";
import { deferred, formatEndpoint, isWildcardAddress } from "@ariba/core";
import { type AribaError, type Config, type ConfigInput, createNode, type Node } from "@ariba/node";
import { systemNodeEnvironment } from "@ariba/node/system";
import { Ports } from "@ariba/ports";
import { type Flags, readConfig, terminalFor } from "./settings.ts";
import type { Console, Terminal } from "./terminal.ts";

/** As long as discovery on a LAN may take. */
const DISCOVERY_MS = 3000;
const POLL_MS = 50;
const OWN_CERTIFICATE = "This command needs a certificate of its own.";

/** The node of a command, from `connect` to `leave`. It has ports, so that its node port answers. */
export class CommandSession {
  readonly node: Node;
  readonly ports: Ports;
  readonly config: Config;
  readonly terminal: Terminal;
  readonly #flags: Flags;

  /** Reads the config and calls `work`. Leaves when that is over, however it ends. */
  static async run(console: Console, flags: Flags, work: (session: CommandSession) => Promise<void>): Promise<void> {
    const terminal = terminalFor(console, flags);
    const session = new CommandSession(terminal, flags, await readConfig(flags, terminal));
    try {
      await work(session);
    } finally {
      const late = setTimeout(() => terminal.note("delivering what was sent; a second signal gives up"), 2000);
      await session.node.leave();
      clearTimeout(late);
    }
  }

  private constructor(terminal: Terminal, flags: Flags, config: Config) {
    this.terminal = terminal;
    this.#flags = flags;
    this.config = config;
    this.node = createNode(systemNodeEnvironment, { logger: terminal.logger });
    this.ports = new Ports(this.node);
  }

  /** Has the node's errors name `target` as the user did, and not by its id. */
  rememberName(target: { readonly name?: string | undefined }): void {
    if (target.name !== undefined) this.node.generateNodeId(target.name);
  }

  /** Joins, calls `onJoined`, and goes on until the command is stopped. Rejects if the node loses its name. */
  async stay(onJoined?: () => void): Promise<void> {
    const { config } = this;
    const evicted = deferred();
    this.terminal.console.outliveOutput?.();
    this.node.bind({ onJoinFailed: (_, error) => evicted.reject(error) });
    // While a new secret is handed out, the first hub to get it is refused by the others, and must wait for them.
    const bootstrap = { ...config.bootstrap, fail_if_refused: config.bootstrap.fail_if_refused ?? false };
    try {
      await this.#connect({ ...config, bootstrap });
    } catch (error) {
      if (this.terminal.signal.aborted) return;
      throw error;
    }
    onJoined?.();
    await this.terminal.unlessStopped(evicted.promise);
  }

  /** Joins for a short while, and rejects if it finds nobody, or if `target` is this node itself. */
  async visit(target?: string): Promise<void> {
    const { node, config } = this;
    let hasJoined = false;
    node.bind({ onJoinFailed: (_, { message }) => hasJoined && this.terminal.note(`warning: ${message}`) });
    await this.#connect(visitorConfig(config, this.#flags)).catch((error: AribaError) => {
      const isInUse = error.code === "ADDRESS_IN_USE" || error.code === "DUPLICATE_NODE";
      throw isInUse && config.certificates ? new Error(`${error.message} ${OWN_CERTIFICATE}`) : error;
    });
    hasJoined = true;
    if (target?.startsWith(node.getNodeId())) {
      throw new Error(
        `That is the name under which this command has joined. ${config.certificates ? OWN_CERTIFICATE : "Leave --name out."}`,
      );
    }
    const { broadcast, mdns } = config.bootstrap;
    await this.terminal.wait("another member", this.#waitForNeighbor(broadcast || mdns ? DISCOVERY_MS : 0));
  }

  /** Prints the result of a command that stays: `line`, and where the node listens. `after` follows the endpoints. */
  announce(result: object, line: string, after: object = {}, ...more: string[]): void {
    const endpoints = this.node.getEndpoints().map(formatEndpoint);
    const listening = endpoints.map((endpoint) => `listening on ${endpoint}`);
    this.terminal.result({ ...result, endpoints, ...after }, line, ...listening, ...more);
  }

  #connect(config: ConfigInput): Promise<void> {
    return this.terminal.wait("the spovnet", this.node.connect(config));
  }

  async #waitForNeighbor(limitMs: number): Promise<void> {
    const { node } = this;
    const hasNeighbor = (): boolean => node.getNeighborNodes().length > 0;
    // A member that has answered may still be introducing the others.
    const until = performance.now() + (node.inspect().paths.length > 0 ? DISCOVERY_MS : limitMs);
    while (!hasNeighbor() && node.isJoined() && performance.now() < until) await sleep(POLL_MS);
    if (hasNeighbor()) return;
    const failures = node.inspect().dialFailures.map(({ endpoint, reason }) => `${endpoint}: ${reason}`);
    throw new Error(
      `No member of the spovnet answered. ${failures.join("; ") || "Name one with --bootstrap HOST:PORT."}`,
    );
  }
}

/**
 * The file may be that of a node which is running, or about to. So a visitor takes its name, key and ports only from
 * flags, and tries that node first. A certificate brings the name with it; there the ports stay, to show that it is in use.
 */
function visitorConfig(config: Config, flags: Flags): ConfigInput {
  const keepsPorts = Boolean(flags.listen ?? config.certificates);
  const fixed = keepsPorts ? [] : config.listen_on.filter(({ port }) => port > 0);
  const hints = fixed.map((each) => (isWildcardAddress(each.addr) ? { ...each, addr: "127.0.0.1" } : each));
  return {
    ...config,
    node_name: flags.name,
    key_file: flags.keyFile && config.key_file,
    listen_on: keepsPorts ? config.listen_on : config.listen_on.map((each) => ({ ...each, port: 0 })),
    advertise: flags.advertise,
    bootstrap: {
      ...config.bootstrap,
      cache_file: undefined,
      fail_if_refused: true,
      direct: [...hints, ...config.bootstrap.direct].slice(0, 64),
    },
    relay: { enabled: false },
  };
}
