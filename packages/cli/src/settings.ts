import { resolve } from "node:path";
import { type Config, type ConfigInput, type Endpoint, parseConfig } from "@ariba/node";
import { loadConfig } from "@ariba/node/system";
import type { Command } from "commander";
import * as read from "./arguments.ts";
import { type Console, Terminal, UsageError } from "./terminal.ts";

export interface Flags {
  readonly config?: string;
  readonly profile?: string;
  readonly spovnet?: string;
  readonly name?: string;
  readonly listen?: Endpoint[][];
  readonly advertise?: Endpoint[];
  readonly bootstrap?: Endpoint[];
  readonly overlay?: string;
  readonly secretFile?: string;
  readonly keyFile?: string;
  readonly json?: boolean;
}

/** Adds a command with the flags that all have. */
export function addCommand(parent: Command, name: string, description: string, ...examples: string[]): Command {
  const listen = (text: string): Endpoint[] => (text === "none" ? [] : [read.endpoint(text)]);
  return parent
    .command(name)
    .description(description)
    .addHelpText("after", `\nExample:\n${examples.map((example) => `  ariba ${example}`).join("\n")}`)
    .optionsGroup("Config (a flag goes before the file):")
    .option("--config <FILE>", "a config file: JSON, XML or .cnf", read.path)
    .option("--profile <NAME>", "the profile in that file to use")
    .option("--spovnet <NAME>", "the spovnet to join", read.name)
    .option("--name <NAME>", "this node's name", read.name)
    .option(
      "--listen <ENDPOINT>",
      'where to listen, as HOST:PORT or udp://HOST:PORT, or "none"; repeatable',
      read.each(listen),
    )
    .option("--advertise <ENDPOINT>", "an endpoint to announce as well; repeatable", read.each(read.endpoint))
    .option("--bootstrap <ENDPOINT>", "a member to dial; repeatable", read.each(read.endpoint))
    .option("--overlay <NAME>", "onehop, chord or kademlia")
    .option("--secret-file <FILE>", "the file with the spovnet's secret", read.path)
    .option("--key-file <FILE>", "keeps an unnamed node's id across restarts", read.path)
    .optionsGroup("Options:")
    .option("--json", "print each result as one line of JSON");
}

export const terminalFor = (console: Console, { json = false }: Flags): Terminal => new Terminal(console, json);

export async function readConfig(flags: Flags, { logger }: Pick<Terminal, "logger">): Promise<Config> {
  const { config, profile, spovnet, secretFile, keyFile } = flags;
  const overrides: Partial<ConfigInput> = {
    ...(spovnet !== undefined && { spovnet_name: spovnet }),
    node_name: flags.name,
    listen_on: flags.listen?.flat(),
    advertise: flags.advertise,
    bootstrap: flags.bootstrap && { direct: flags.bootstrap },
    overlay: flags.overlay,
    secret_file: secretFile && resolve(secretFile),
    key_file: keyFile && resolve(keyFile),
  };
  if (config !== undefined) return (await loadConfig(config, { profile, overrides, logger })).ariba;
  if (profile !== undefined) throw new UsageError("--profile chooses within a file, so it needs --config FILE.");
  if (spovnet === undefined) throw new UsageError("Name the spovnet, with --spovnet NAME or --config FILE.");
  try {
    return parseConfig(overrides);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
