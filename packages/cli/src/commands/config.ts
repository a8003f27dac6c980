import { existsSync } from "node:fs";
import { guard, HIDDEN, holdsKey, messageOf, printablePath } from "@ariba/core";
import type { Config } from "@ariba/node";
import { readCredentials, readSecret } from "@ariba/node/system";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { addCommand, type Flags, readConfig, terminalFor } from "../settings.ts";
import { type Console, jsonText, UsageError } from "../terminal.ts";

/** What a plug-in's options mean is unknown, so their names have to tell. */
const SENSITIVE = /secret|pass|token|credential|key/i;
/** As `ariba secret` makes them. */
const MADE_SECRET = /^\s*[0-9a-f]{64}\s*$/;

export function addConfig(program: Command, console: Console): void {
  const config = program.command("config").description("work with config files");
  config.addHelpText("after", "\nExample:\n  ariba config show node.json");
  addCommand(
    config,
    "show",
    "check a file, and print its effective ariba section as JSON, with secrets hidden",
    "config show node.json --profile staging",
  )
    .argument("[FILE]", "in place of --config", read.path)
    .action(async (file: string | undefined, flags: Flags) => {
      const path = file ?? flags.config;
      if (path === undefined) throw new UsageError("Name the config file to show.");
      const terminal = terminalFor(console, flags);
      const logger = { ...terminal.logger, info: (_: object, message: string) => terminal.note(message) };
      const section = await readConfig({ ...flags, config: path }, { logger });
      // Only a warning: the file may be meant for another machine.
      for (const check of [readSecret, readCredentials])
        guard(
          () => check(section),
          (error) => terminal.note(`warning: ${messageOf(error)}`),
        );
      console.stdout(`${jsonText(withoutSecrets(section), flags.json ? undefined : 2)}\n`);
    });
}

function withoutSecrets(config: Config): object {
  const { secret, secret_file, key_file, certificates, bootstrap, plugins } = config;
  // What names no file may be the content of one.
  const shown = (path: string | undefined): string | undefined =>
    path && (existsSync(path) ? path : printablePath(path));
  return {
    ...config,
    secret: secret && HIDDEN,
    secret_file: shown(secret_file),
    key_file: shown(key_file),
    certificates: certificates && {
      authority: shown(certificates.authority),
      cert: shown(certificates.cert),
      key: shown(certificates.key),
    },
    bootstrap: { ...bootstrap, cache_file: shown(bootstrap.cache_file) },
    plugins: hideWithin(plugins, false),
  };
}

function hideWithin(value: unknown, hasOptions = true): unknown {
  if (typeof value === "string") return holdsKey(value) || MADE_SECRET.test(value) ? HIDDEN : value;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => hideWithin(item));
  const hide = ([key, item]: [string, unknown]): [string, unknown] => [
    hideWithin(key) as string,
    hasOptions && SENSITIVE.test(key) ? HIDDEN : hideWithin(item),
  ];
  return Object.fromEntries(Object.entries(value).map(hide));
}
