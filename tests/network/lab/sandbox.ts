import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Program } from "./program.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** An ordinary user's PATH often lacks the folders of `ip`, `tc` and `nft`. */
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
/** New user, network, mount and process namespaces. */
const UNSHARE = ["-rnmpf", "sh", "-ec"];
/**
 * `cat` is the first process of its namespace, and reads a pipe from the test process. However that ends, `cat` ends,
 * the kernel kills the rest, and the namespaces go with the last of them.
 */
const HOLD = `mount -t tmpfs tmpfs /run
ln -s "$0/node_modules" /run/node_modules
echo 0 >/proc/sys/net/ipv4/ip_forward
echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
echo ready
exec cat`;
/** /proc is still the machine's, so it gives the id by which the test process knows this one. */
const LAUNCH = 'read pid _ </proc/self/stat; echo "$pid" >&3; cd "$0"; exec "$@" 3>&-';
const TRY_EVERYTHING = `mount -t tmpfs tmpfs /run
ip netns add probe
ip link add bridge0 type bridge
ip link add veth0 type veth peer name veth1
ip tuntap add tap0 mode tap
hash vde_switch wirefilter
nsenter --net=/run/netns/probe nft 'add table bridge probe; add table ip probe'`;

/** What this machine lacks for a sandbox, if anything. */
export function findObstacle(): string | undefined {
  const options = { env: { ...process.env, PATH }, encoding: "utf8" } as const;
  const { status, error, stderr } = spawnSync("unshare", [...UNSHARE, TRY_EVERYTHING], options);
  return status === 0 ? undefined : (error?.message ?? stderr.trim());
}

/**
 * The namespaces of one lab, with no way to the machine's network. Its own network namespace is the hub, which holds
 * the bridges; each host has a named one inside.
 */
export class Sandbox {
  readonly #holder: ChildProcessWithoutNullStreams;
  readonly #ended: Promise<unknown>;
  readonly #programs = new Set<Program>();

  private constructor(holder: ChildProcessWithoutNullStreams) {
    this.#holder = holder;
    this.#ended = once(holder, "close");
  }

  static async create(): Promise<Sandbox> {
    const holder = spawn("unshare", [...UNSHARE, HOLD, ROOT], { env: { ...process.env, PATH } });
    const complaint = text(holder.stderr);
    const sandbox = new Sandbox(holder);
    const isReady = await Promise.race([
      once(holder.stdout, "data").then(() => true),
      sandbox.#ended.then(() => false),
    ]);
    if (!isReady) throw new Error(`Cannot make the lab's namespaces: ${await complaint}`);
    return sandbox;
  }

  /** Starts `command` at the root of the repository, in a host's namespace or else in the hub. */
  spawn(namespace: string | undefined, command: readonly string[], env: Record<string, string> = {}): Program {
    const proc = this.#proc();
    const sandbox = [`--user=${proc}/ns/user`, `--mount=${proc}/ns/mnt`, `--net=${proc}/ns/net`];
    const host = namespace === undefined ? [] : ["nsenter", `--net=/run/netns/${namespace}`];
    const launch = ["sh", "-ec", LAUNCH, ROOT, ...host, ...command];
    const child = spawn(
      "nsenter",
      [...sandbox, `--pid=${proc}/ns/pid_for_children`, "--preserve-credentials", ...launch],
      {
        env: { ...process.env, PATH, ...env },
        stdio: ["pipe", "pipe", "pipe", "pipe"],
      },
    );
    const program = new Program(child);
    this.#programs.add(program);
    program.ended.then(() => this.#programs.delete(program));
    return program;
  }

  /** Gives what `command` prints. Rejects unless its status is 0. */
  async run(namespace: string | undefined, command: readonly string[], input = ""): Promise<string> {
    const program = this.spawn(namespace, command);
    program.stdin.end(input);
    const [output, status] = await Promise.all([text(program.stdout), program.ended]);
    if (status === 0) return output;
    const headline = `${command.join(" ")} ended with ${status} in ${namespace ?? "the hub"}`;
    throw new Error([headline, ...program.log, input].join("\n"));
  }

  /** Runs lines of `ip -batch`. */
  async ip(namespace: string | undefined, lines: readonly string[]): Promise<void> {
    await this.run(namespace, ["ip", "-batch", "-"], `${lines.join("\n")}\n`);
  }

  /** Runs lines of `nft` in one step. */
  async nft(namespace: string | undefined, script: string): Promise<void> {
    await this.run(namespace, ["nft", script]);
  }

  /** Puts a file on the sandbox's /run, where imports find the repository's node_modules. Gives its path in there. */
  async write(name: string, content: string): Promise<string> {
    const outside = `${this.#proc()}/root/run/${name}`;
    await mkdir(dirname(outside), { recursive: true });
    await writeFile(outside, content);
    return `/run/${name}`;
  }

  /** Resolves when every process in it is gone. */
  async close(): Promise<void> {
    this.#holder.stdin.destroy();
    for (const program of this.#programs) program.stdout.resume();
    await Promise.all([this.#ended, ...[...this.#programs].map((program) => program.ended)]);
  }

  #proc(): string {
    // The id of a process that has ended may be somebody else's by now.
    if (this.#holder.stdin.destroyed) throw new Error("The lab is closed.");
    return `/proc/${this.#holder.pid}`;
  }
}
