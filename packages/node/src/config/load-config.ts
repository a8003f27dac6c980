import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { quote } from "@ariba/core";
import type { ConfigFile } from "./config.ts";
import { configError, kindOf, type SourceFile } from "./config-error.ts";
import { parseSection } from "./parse-config.ts";
import { parseJson } from "./parse-json.ts";
import { namesDeclaredIn } from "./plugin-names.ts";
import { readTextFile } from "./text-file.ts";
import { isSection } from "./value-schemas.ts";

const PATH_KEYS = ["key_file", "secret_file"] as const;
const CURE = 'Write the settings as in { "ariba": { "spovnet_name": "demo" } }.';

/**
 * Reads a JSON config file, which may have comments and trailing commas. Returns the whole file, with its `ariba`
 * section checked and normalised, and with `key_file`, `secret_file` and `bootstrap.cache_file` resolved against the
 * file's folder. Rejects with `INVALID_CONFIG`.
 *
 * @example
 * const file = await loadConfig("node.json");
 * await node.connect(file.ariba);
 */
export async function loadConfig(path: string | URL): Promise<ConfigFile> {
  const file: SourceFile = { role: "config file", path: absolutePathOf(path) };
  const content = parseJson(await readTextFile(file), file);
  if (content === undefined) throw configError(file, `It is empty. ${CURE}`);
  if (!isSection(content)) throw configError(file, `It holds ${kindOf(content)} instead of an object. ${CURE}`);
  if (content.ariba === undefined) {
    const misspelt = Object.keys(content).find((key) => key.trim().toLowerCase() === "ariba");
    const cure = misspelt === undefined ? CURE : `Rename ${quote(misspelt)} to "ariba".`;
    throw configError(file, `It has no "ariba" section. ${cure}`);
  }

  const ariba = parseSection(content.ariba, file, namesDeclaredIn(content.ariba));
  for (const key of PATH_KEYS) {
    const given = ariba[key];
    if (given !== undefined) ariba[key] = resolve(dirname(file.path), given);
  }
  const { bootstrap } = ariba;
  if (bootstrap.cache_file !== undefined) bootstrap.cache_file = resolve(dirname(file.path), bootstrap.cache_file);
  return { ...content, ariba };
}

function absolutePathOf(path: string | URL): string {
  if (typeof path === "string" && path !== "") return resolve(path);
  try {
    return fileURLToPath(path);
  } catch (cause) {
    const given = path instanceof URL ? `a URL that names no local file (${path.protocol})` : quote(path);
    throw configError(undefined, `loadConfig got ${given}. Give it the path of a file, or a file: URL.`, cause);
  }
}
