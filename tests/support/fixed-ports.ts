import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { hasNamespaces, type Output, runInNamespace } from "./namespace.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Runs Node on a program that fixes its loopback ports. Where there are namespaces it gets one, so that nothing else
 * can hold those ports. Rejects unless it ends by itself with status 0.
 */
export function runWithFixedPorts(args: readonly string[], cwd = ROOT): Promise<Output> {
  if (hasNamespaces) return runInNamespace([process.execPath, ...args], { cwd });
  return promisify(execFile)(process.execPath, args, { cwd, timeout: 60_000, killSignal: "SIGKILL" });
}
