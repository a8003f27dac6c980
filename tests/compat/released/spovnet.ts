// Nodes of two versions in one spovnet, on loopback. Each version has its own code and libraries, so all that they share
// is what crosses the sockets.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import type { BootstrapHint, BootstrapHost, ConfigInput, Node, NodeID, ServiceID } from "ariba";
import type { Ports } from "ariba/ports";
import type { Version } from "./build.ts";

export const OVERLAYS = ["onehop", "chord", "kademlia"] as const;
export const SIDES = ["released", "today"] as const;
export type Side = (typeof SIDES)[number];
export type Versions = Record<Side, Version>;

/** Twice the default, since many nodes share one process, and perhaps a busy machine. */
const FAILURE_TIMEOUT_MS = 20_000;
/** Waits are counted in ticks of a timer, which come later on a busy machine and so give it longer. */
const TICK_MS = 50;
/** Longer than the failure timeout, so that a node's own error comes first. */
const PATIENCE_TICKS = (FAILURE_TIMEOUT_MS + 5000) / TICK_MS;
export const [TCP, UDP] = ["tcp://127.0.0.1:0", "udp://127.0.0.1:0"];

/** Where each kind of member listens. A spovnet has one hub, and one of each other kind from each version. */
const LISTEN_ON = { hub: [TCP, UDP], tcp: [TCP], udp: [UDP], private: [] };
type Role = keyof typeof LISTEN_ON;

export const namesOn = (side: Side): string[] => Object.keys(LISTEN_ON).map((role) => `${side}-${role}`);
export const otherThan = (side: Side): Side => (side === "today" ? "released" : "today");

export interface Member {
  readonly label: string;
  readonly version: Version;
  readonly node: Node;
  readonly ports: Ports;
  readonly id: NodeID;
  /** The codes that `onJoinFailed` was called with. */
  readonly joinFailures: string[];
  /** Hands the node a bootstrap hint while it runs. */
  dial(other: Member): void;
}

/** Starts nodes under one spovnet name, and has them leave at the end. */
export class Spovnet {
  readonly members: Member[] = [];
  /** What the members have logged as a warning or an error. */
  readonly problems: string[] = [];
  readonly #config: ConfigInput;
  #lastService = 0;

  constructor(overlay: string) {
    this.#config = { spovnet_name: randomUUID(), overlay, failure_timeout_ms: FAILURE_TIMEOUT_MS };
  }

  /** Resolves once the node has joined. If it is refused, it is among `members` all the same. */
  async join(version: Version, label: string, config: Partial<ConfigInput>, underlays = {}): Promise<Member> {
    const note = (...values: unknown[]) =>
      this.problems.push(`${label}: ${inspect(values, { breakLength: Infinity })}`);
    const logger = { debug() {}, info() {}, warn: note, error: note, child: () => logger };
    let bootstrap: BootstrapHost;
    let hint: BootstrapHint | undefined;
    const seek = () => void (hint && bootstrap.suggest(hint));
    const hints = (host: BootstrapHost) => {
      bootstrap = host;
      return { seek };
    };
    const node = new version.Node({ logger, underlays, bootstrapModules: { hints } });
    const ports = new version.Ports(node);
    const joinFailures: string[] = [];
    node.bind({ onJoinFailed: (_spovnet, error) => joinFailures.push(error.code) });
    const connected = node.connect({ ...this.#config, ...config });
    const dial = (other: Member) => {
      hint = { endpoints: other.node.getEndpoints() };
      seek();
    };
    const member = { label, version, node, ports, id: node.getNodeId(), joinFailures, dial };
    this.members.push(member);
    await connected;
    return member;
  }

  /** A service that no member has bound yet. */
  newService(): ServiceID {
    return ++this.#lastService as ServiceID;
  }

  /** Runs `work`. If that fails or hangs, the error says which step it was, and what the members have logged. */
  async step<T>(name: string, work: () => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout;
    const hang = new Promise<never>((_, reject) => {
      let ticks = 0;
      timer = setInterval(() => ++ticks > 2 * PATIENCE_TICKS && reject(new Error("It did not finish.")), TICK_MS);
    });
    try {
      return await Promise.race([work(), hang]);
    } catch (cause) {
      throw new Error([`${name}: ${cause.message}`, ...this.problems.slice(-10)].join("\n"), { cause });
    } finally {
      clearInterval(timer);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // After a failed check, `leave` would wait for links that can deliver nothing.
    for (const { node } of this.members) for (const { link } of node.inspect().links) node.abortLink(link);
    await Promise.all(this.members.map(({ node }) => node.leave()));
  }
}

export interface Layout {
  readonly overlay: string;
  /** Whose node is the hub, which is also the only relay. */
  readonly hub: Side;
  readonly access: "a secret" | "certificates";
  /** The folder of the secret and the certificates. */
  readonly credentials: string;
}

export type Cast = { readonly hub: Member } & Record<Side, Record<Exclude<Role, "hub">, Member>>;

/** Fills the spovnet with a hub, and with a node on TCP, one on UDP and a private one from each version. */
export async function joinAll(spovnet: Spovnet, versions: Versions, layout: Layout): Promise<Cast> {
  const start = (side: Side, role: Role, direct: ReturnType<Node["getEndpoints"]>) =>
    spovnet.join(versions[side], `${side}-${role}`, {
      ...credentialsOf(side, role, layout),
      listen_on: LISTEN_ON[role],
      bootstrap: { direct },
      relay: { enabled: role === "hub" },
    });
  const hub = await start(layout.hub, "hub", []);
  const hubOn = (category: string) => hub.node.getEndpoints().filter((endpoint) => endpoint.category === category);
  const startSide = async (side: Side) => ({
    tcp: await start(side, "tcp", hubOn("TCPIP")),
    udp: await start(side, "udp", hubOn("UDPIP")),
    private: await start(side, "private", hubOn("TCPIP")),
  });
  const [released, today] = await Promise.all(SIDES.map(startSide));
  return { hub, released, today };
}

function credentialsOf(side: Side, role: Role, { access, credentials }: Layout): Partial<ConfigInput> {
  const name = `${side}-${role}`;
  const file = (path: string) => join(credentials, path);
  // The nodes on UDP go unnamed where they can, so that ids made from a key are tried too.
  if (access === "a secret") return { secret_file: file("secret"), node_name: role === "udp" ? undefined : name };
  return { certificates: { authority: file("authority.pem"), cert: file(`${name}.pem`), key: file(`${name}.key`) } };
}

/** Repeats `attempt` until it no longer throws, and in the end fails as it last did. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  for (let ticks = 0; ; ticks++) {
    try {
      return await attempt();
    } catch (error) {
      if (ticks > PATIENCE_TICKS) throw error;
      await sleep(TICK_MS);
    }
  }
}
