// Builds a release or the work tree into a package folder, and loads such a folder as a user's program would.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Release } from "./releases.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
/** Outside the repository, so that a release can never resolve one of today's libraries. */
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ariba", "releases");

/** The public API of one build. */
export type Version = typeof import("ariba") & typeof import("ariba/ports");

/** Gives the folder of the release, which is built from its own lockfile by its own pnpm unless `cache` has it. */
export async function buildRelease(release: Release, { repository = ROOT, cache = CACHE } = {}): Promise<string> {
  // Also with a cached build, so that a clone which cannot run this test says so on every machine.
  await requireCommit(release, repository);
  const folder = join(cache, `${release.commit}-${process.platform}-${process.arch}`);
  if (existsSync(folder)) return folder;

  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, "draft-"));
  try {
    await run(repository, "git", "archive", "--output", join(draft, "source.tar"), release.commit);
    await run(draft, "tar", "-xf", "source.tar");
    // The install runs the release's `prepare` script, which builds it.
    await run(draft, "npx", "-y", manifestOf(draft).packageManager, "install", "--frozen-lockfile", "--prod=false");
    // The cache only ever holds whole builds.
    renameSync(draft, folder);
  } catch (error) {
    // Another run may have been quicker.
    if (!existsSync(folder)) throw new Error(`Cannot build release ${release.version}: ${error.message}`);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

async function requireCommit({ version, commit }: Release, repository: string): Promise<void> {
  try {
    await run(repository, "git", "cat-file", "-e", `${commit}^{commit}`);
  } catch (error) {
    const need = `Release ${version} is built from commit ${commit}, but`;
    if (error.cause.code === "ENOENT") throw new Error(`${need} git is not on the PATH. Install git.`);
    const isShallow = await run(repository, "git", "rev-parse", "--is-shallow-repository").catch(() => "");
    if (isShallow.trim() === "true") throw new Error(`${need} this clone is shallow. Run "git fetch --unshallow".`);
    throw new Error(`${need} git cannot find it in ${repository}. Use a full clone. ${error.message}`);
  }
}

/** Builds the work tree as `pnpm prepare` does, less the declarations. `folder` must be inside the repository. */
export async function buildToday(folder: string): Promise<string> {
  const tsdown = join(ROOT, "node_modules/.bin/tsdown");
  await run(ROOT, tsdown, "--no-dts", "--log-level", "error", "--out-dir", join(folder, "dist"));
  cpSync(join(ROOT, "package.json"), join(folder, "package.json"));
  return folder;
}

/** Goes through the package's own `exports`, and past vitest, which would map "ariba" to today's source. */
export function load(folder: string): Version {
  const require = createRequire(join(folder, "package.json"));
  return { ...require("ariba"), ...require("ariba/ports") };
}

/** Runs the `ariba` command of the package in `folder`. */
export function runCommand(folder: string, ...args: string[]): Promise<string> {
  return run(folder, process.execPath, manifestOf(folder).bin.ariba, ...args);
}

const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Without what pnpm hands to a script: its settings, and the way to today's tools and modules. */
function plainEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([key]) => !/^(npm_(?!config_registry)|NODE_PATH$)/.test(key));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.startsWith(ROOT));
  return { ...Object.fromEntries(kept), PATH: path.join(delimiter) };
}

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: plainEnvironment() })).stdout;
  } catch (cause) {
    throw new Error(`${cause.message}${cause.stdout ?? ""}`, { cause });
  }
}
