// TypeScript programs with all that they import from this repository, as JavaScript. That starts sooner and runs faster
// than under tsx.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "tsdown";

type Files = readonly { readonly name: string; readonly code: string }[];

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** From here the libraries are found. */
const CACHE = join(ROOT, "node_modules/.cache");
const built = new Map<string, Promise<Files>>();
const written = new Map<string, Promise<string>>();

/** Once for each process. The program starts at `main.mjs`. */
export function compile(entry: URL): Promise<Files> {
  if (!built.has(entry.href)) built.set(entry.href, buildFiles(fileURLToPath(entry)));
  return built.get(entry.href);
}

/** Gives the path of the program, which lasts as long as this process. */
export function bundle(entry: URL): Promise<string> {
  if (!written.has(entry.href)) written.set(entry.href, compile(entry).then(write));
  return written.get(entry.href);
}

/** Runs the program in place of this one: with its streams, and to its exit status. */
export async function runBundled(entry: URL, args: readonly string[], flags: readonly string[] = []): Promise<void> {
  const program = spawn(process.execPath, [...flags, await bundle(entry), ...args], { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => program.kill(signal));
  process.exitCode = (await once(program, "exit"))[0] ?? 1;
}

function write(files: Files): string {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, "bundle-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const { name, code } of files) writeFileSync(join(folder, name), code);
  return join(folder, "main.mjs");
}

async function buildFiles(source: string): Promise<Files> {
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
    deps: {
      // Or else "ariba" would be whatever was last built into dist/.
      alwaysBundle: [/^ariba(\/|$)/],
      // Bundling it takes the care that tsdown.config.ts has.
      neverBundle: ["jsonc-parser"],
    },
  });
  return bundles
    .flatMap(({ chunks }) => chunks)
    .flatMap((chunk) => (chunk.type === "chunk" ? [{ name: chunk.fileName, code: chunk.code }] : []));
}
