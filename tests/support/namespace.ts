import { execFile, spawnSync } from "node:child_process";
import { networkInterfaces } from "node:os";
import { fileURLToPath } from "node:url";
import type { TestContext } from "vitest";
import { argumentsToRun } from "../../scripts/program.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** New user, network and mount namespaces: root in there, with no rights on the host and no way to its network. */
const UNSHARE_FLAGS = "-rnm";
/** An ordinary user's PATH often lacks the folders of `ip` and `sysctl`. */
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

/** Whether this user can make namespaces, and veth interfaces in them. */
export const hasNamespaces: boolean =
  spawnSync("unshare", [UNSHARE_FLAGS, "ip", "link", "add", "veth0", "type", "veth", "peer", "name", "veth1"], {
    env: { ...process.env, PATH },
  }).status === 0;

export const hasIpv6Loopback: boolean = Object.values(networkInterfaces())
  .flat()
  .some((entry) => entry?.address === "::1");

/** Skips the test on a machine without namespaces, except in CI, where it fails. Also fits `beforeEach`. */
export function needNamespaces({ skip }: Pick<TestContext, "skip">): void {
  need(hasNamespaces, `network namespaces (unshare ${UNSHARE_FLAGS}, ip and veth)`, skip);
}

/** Like {@link needNamespaces}, for `::1`. */
export function needIpv6Loopback({ skip }: Pick<TestContext, "skip">): void {
  need(hasIpv6Loopback, "IPv6 on loopback", skip);
}

/** Like {@link needNamespaces}, for a program that takes `--version`. */
export function needProgram(name: string, { skip }: Pick<TestContext, "skip">): void {
  need(spawnSync(name, ["--version"]).status === 0, name, skip);
}

function need(present: boolean, what: string, skip: TestContext["skip"]): void {
  if (present) return;
  if (process.env.CI === "true") throw new Error(`This test needs ${what}, and CI may not skip it.`);
  skip(`needs ${what}`);
}

export interface NamespaceOptions {
  /** Shell commands that run first, once loopback is up. One that fails ends the run. */
  setup?: readonly string[];
  env?: Record<string, string>;
  /** By default the root of the repository. */
  cwd?: string;
  /** When the command is killed. By default a minute. */
  timeoutMs?: number;
}

export interface Output {
  stdout: string;
  stderr: string;
}

/** Runs `command` in fresh namespaces. Rejects, with all its output, unless it ends by itself with status 0. */
export function runInNamespace(command: readonly string[], options: NamespaceOptions = {}): Promise<Output> {
  const { setup = [], env, cwd = ROOT, timeoutMs = 60_000 } = options;
  const script = ["ip link set lo up", ...setup, 'exec "$@"'].join("\n");
  return new Promise((resolve, reject) => {
    execFile(
      "unshare",
      [UNSHARE_FLAGS, "sh", "-ec", script, "sh", ...command],
      { cwd, env: { ...process.env, PATH, ...env }, timeout: timeoutMs, killSignal: "SIGKILL", maxBuffer: 2 ** 26 },
      (error, stdout, stderr) => {
        if (!error) return resolve({ stdout, stderr });
        const how = error.killed ? `did not end within ${timeoutMs} ms` : `ended with ${error.signal ?? error.code}`;
        reject(new Error(`${command.join(" ")} ${how}\n${stdout}${stderr}`));
      },
    );
  });
}

/** {@link runInNamespace} for a TypeScript file or a bundle, on the Node that runs the tests. */
export function runScriptInNamespace(
  file: string | URL,
  args: readonly string[] = [],
  options: NamespaceOptions = {},
): Promise<Output> {
  return runInNamespace([process.execPath, ...argumentsToRun(file), ...args], options);
}
