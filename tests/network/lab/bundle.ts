import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "tsdown";
import { ROOT, type Sandbox } from "./sandbox.ts";

type Files = readonly { readonly name: string; readonly code: string }[];

const built = new Map<string, Promise<Files>>();
const installed = new WeakMap<Sandbox, Map<string, Promise<string>>>();

/**
 * Compiles a TypeScript program with all it imports from this repository, once for each test process, which makes its
 * starts quicker than with tsx. Gives the path of the result in `sandbox`.
 */
export function install(sandbox: Sandbox, entry: URL): Promise<string> {
  const source = fileURLToPath(entry);
  const paths = installed.get(sandbox) ?? new Map<string, Promise<string>>();
  installed.set(sandbox, paths);
  const path = paths.get(source) ?? copy(source, sandbox, `${paths.size}-${basename(source, ".ts")}`);
  paths.set(source, path);
  return path;
}

async function copy(source: string, sandbox: Sandbox, folder: string): Promise<string> {
  const files = built.get(source) ?? compile(source);
  built.set(source, files);
  for (const { name, code } of await files) await sandbox.write(`${folder}/${name}`, code);
  return `/run/${folder}/main.mjs`;
}

async function compile(source: string): Promise<Files> {
  const bundles = await build({
    config: false,
    cwd: ROOT,
    entry: { main: source },
    tsconfig: "tsconfig.base.json",
    platform: "node",
    fixedExtension: true,
    dts: false,
    write: false,
    clean: false,
    report: false,
    logLevel: "error",
    // Or else "ariba" would be whatever was last built into dist/.
    deps: { alwaysBundle: [/^ariba(\/|$)/] },
  });
  return bundles
    .flatMap(({ chunks }) => chunks)
    .flatMap((chunk) => (chunk.type === "chunk" ? [{ name: chunk.fileName, code: chunk.code }] : []));
}
