import { compile } from "../../support/bundle.ts";
import type { Sandbox } from "./sandbox.ts";

const installed = new WeakMap<Sandbox, Map<string, Promise<string>>>();

/** Puts a TypeScript program into `sandbox`, once, and gives its path in there. */
export function install(sandbox: Sandbox, entry: URL): Promise<string> {
  const paths = installed.get(sandbox) ?? new Map<string, Promise<string>>();
  installed.set(sandbox, paths);
  const path = paths.get(entry.href) ?? copy(entry, sandbox, `program${paths.size}`);
  paths.set(entry.href, path);
  return path;
}

async function copy(entry: URL, sandbox: Sandbox, folder: string): Promise<string> {
  for (const { name, code } of await compile(entry)) await sandbox.write(`${folder}/${name}`, code);
  return `/run/${folder}/main.mjs`;
}
