import { guard, messageOf } from "@ariba/core";
import { readCredentials, readSecret } from "@ariba/node";
import type { Command } from "commander";
import { addCommand, type Flags, readConfig, terminalFor } from "../settings.ts";
import { type Console, jsonText, UsageError } from "../terminal.ts";

const HIDDEN = "(hidden)";
/** What a plug-in's options mean is unknown, so their names have to tell. */
const SENSITIVE = /secret|pass|token|credential|key/i;

export function addConfig(program: Command, console: Console): void {
  const config = program.command("config").description("work with config files");
  config.addHelpText("after", "\nExample:\n  ariba config show node.json");
  addCommand(
    config,
    "show",
    "check a file, and print its effective ariba section as JSON, with secrets hidden",
    "config show node.json --profile staging",
  )
    .argument("[FILE]", "in place of --config")
    .action(async (file: string | undefined, flags: Flags) => {
      const path = file ?? flags.config;
      if (path === undefined) throw new UsageError("Name the config file to show.");
      const terminal = terminalFor(console, flags);
      const logger = { ...terminal.logger, info: (_: object, message: string) => terminal.note(message) };
      const section = await readConfig({ ...flags, config: path }, { logger });
      // Only a warning: the file may be meant for another machine.
      for (const read of [readSecret, readCredentials])
        guard(
          () => read(section),
          (error) => terminal.note(`warning: ${messageOf(error)}`),
        );
      const shown = { ...section, secret: section.secret && HIDDEN, plugins: hideWithin(section.plugins, false) };
      console.stdout(`${jsonText(shown, flags.json ? undefined : 2)}\n`);
    });
}

function hideWithin(value: unknown, hasOptions = true): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => hideWithin(item));
  const hide = ([key, item]: [string, unknown]): [string, unknown] => [
    key,
    hasOptions && SENSITIVE.test(key) ? HIDDEN : hideWithin(item),
  ];
  return Object.fromEntries(Object.entries(value).map(hide));
}
