import { hostname } from "node:os";
import { dirname, extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type AribaError, holdsKey, type Logger, quote, quoteSetting } from "@ariba/core";
import type { Config, ConfigFile, ConfigInput } from "../../config/config.ts";
import { configError, kindOf, type SourceFile } from "../../config/config-error.ts";
import { parseSection } from "../../config/parse-config.ts";
import { isSection, plainKey } from "../../config/value-schemas.ts";
import { safeLogger } from "../../logging.ts";
import { checkOptions } from "../../options.ts";
import { stderrLogger } from "../stderr-logger.ts";
import { parseCnf } from "./parse-cnf.ts";
import { loadLazily, readTextFile } from "./text-file.ts";

export interface LoadOptions {
  /** The profile to use, in place of the one that the file or the host name chooses. */
  profile?: string | undefined;
  /** Keys to lay over the file's, as from a command line. A relative path in them starts at the file's folder too. */
  overrides?: Partial<ConfigInput> | undefined;
  /** Gets warnings, as for a part of the file that is skipped. By default they go to stderr. */
  logger?: Logger | undefined;
}

const CURE = 'Write the settings as in { "ariba": { "spovnet_name": "demo" } }.';

/**
 * Reads a config file: JSON, which may have comments and trailing commas, XML, or Ariba's older `key = value` lines.
 * Returns the whole file, with its `ariba` section checked and normalised, its profile applied, and the paths in it
 * resolved against the file's folder. Rejects with `INVALID_CONFIG`.
 *
 * @example
 * const file = await loadConfig("node.json");
 * await node.connect(file.ariba);
 */
export async function loadConfig(path: string | URL, options: LoadOptions = {}): Promise<ConfigFile> {
  checkOptions("loadConfig", options, ["profile", "overrides", "logger"]);
  const file: SourceFile = { role: "config file", path: absolutePathOf(path) };
  const logger = safeLogger(options.logger === undefined ? stderrLogger() : options.logger);
  return readConfig(await readTextFile(file), file, { ...options, logger });
}

/** What {@link loadConfig} makes of the text of a file. */
export async function readConfig(
  text: string,
  file: SourceFile,
  options: LoadOptions & { logger: Logger },
): Promise<ConfigFile> {
  const { profile, overrides, logger } = options;
  const warn = (message: string): void => logger.warn({ file: file.path }, message);
  if (text.trimStart().startsWith("-----BEGIN ")) {
    throw configError(file, `It holds a key or a certificate, and no settings. ${CURE}`);
  }
  const content = await parse(text, file, warn);
  if (content === undefined) throw configError(file, `It is empty. ${CURE}`);
  if (!isSection(content)) throw configError(file, `It holds ${kindOf(content)} instead of an object. ${CURE}`);
  const [key, rival] = Object.keys(content).filter((name) => plainKey(name) === "ariba");
  if (key === undefined) throw configError(file, `It has no "ariba" section. ${CURE}`);
  if (rival !== undefined) throw configError(file, `It has both ${quote(key)} and ${quote(rival)}. Keep one.`);

  const { [key]: section, ...rest } = content;
  const onProfile = (name: string): void =>
    logger.info({ file: file.path }, `the profile ${quoteSetting(name)} is used`);
  const ariba = parseSection(section, { file, profile, overrides, onProfile, hostName: hostname });
  const stray = Object.keys(rest).find((name) => /^(secret|secret_file|certificates)$/.test(plainKey(name)));
  if (stray && !(ariba.secret ?? ariba.secret_file ?? ariba.certificates)) {
    warn(`${quote(stray)} stands outside the ariba section, so it is the application's, and the spovnet is open`);
  }
  resolvePaths(ariba, dirname(file.path));
  return { ariba, ...rest };
}

/** The first character tells the form. Where it does not, a file that is not called .json may hold `key = value`. */
async function parse(text: string, file: SourceFile, warn: (message: string) => void): Promise<unknown> {
  const first = text.trimStart().charAt(0);
  const refuse = (problem: string, cause: unknown): AribaError => configError(file, problem, cause);
  if (first === "<") return (await loadLazily(() => import("./parse-xml.ts"), refuse)).parseXml(text, file);
  const isJson = first === "{" || first === "/" || /^\.jsonc?$/i.test(extname(file.path));
  if (isJson) return (await loadLazily(() => import("./parse-json.ts"), refuse)).parseJson(text, file);
  return parseCnf(text, file, warn);
}

function resolvePaths(config: Config, folder: string): void {
  const inPlace = <Key extends string>(section: { [key in Key]?: string } | undefined, ...keys: Key[]): void => {
    for (const key of keys) if (section?.[key] !== undefined) section[key] = resolve(folder, section[key]);
  };
  inPlace(config, "key_file", "secret_file");
  inPlace(config.bootstrap, "cache_file");
  inPlace(config.certificates, "authority", "cert", "key");
}

function absolutePathOf(path: string | URL): string {
  if (typeof path === "string" && holdsKey(path))
    throw configError(undefined, "loadConfig got a key or a certificate. Give it the path of a config file.");
  if (typeof path === "string" && path !== "") return resolve(path);
  try {
    return fileURLToPath(path);
  } catch {
    const given = path instanceof URL ? `a URL that names no local file (${path.protocol})` : quoteSetting(path);
    throw configError(undefined, `loadConfig got ${given}. Give it the path of a file, or a file: URL.`);
  }
}
