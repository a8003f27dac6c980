import { HIDDEN, mayBeSecret, messageOf, printable } from "@ariba/core";
import { Command, CommanderError } from "commander";
import { addConfig } from "./commands/config.ts";
import { addCredentials } from "./commands/credentials.ts";
import { addPeers } from "./commands/peers.ts";
import { addPing } from "./commands/ping.ts";
import { addPorts } from "./commands/ports.ts";
import { addRun } from "./commands/run.ts";
import { addTunnels } from "./commands/tunnels.ts";
import { type Console, UsageError } from "./terminal.ts";

/** A test holds it to the one in package.json. */
const VERSION = "0.1.0";
const [FAILURE, WRONG_USAGE] = [1, 2];

/** Runs the `ariba` command, and gives its exit status. */
export async function runCommand(args: readonly string[], console: Console): Promise<number> {
  const program = new Command("ariba")
    .description("Run, look into and use a spovnet. NODE is a node's name or its id.")
    .version(VERSION)
    .addHelpText(
      "after",
      "\nExample:\n  ariba run --spovnet demo --listen 127.0.0.1:5000\n\nEach command has a --help.",
    )
    .showHelpAfterError("(--help shows the usage)")
    .configureOutput({
      writeOut: console.stdout,
      writeErr: console.stderr,
      outputError: (text, write) =>
        write(`${printable(hideSecrets(text, args).trimEnd().replaceAll("\n", " "), 1000)}\n`),
    })
    .exitOverride();
  for (const add of [addRun, addPeers, addPing, addTunnels, addPorts, addConfig, addCredentials]) add(program, console);
  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
    console.stderr(`error: ${printable(messageOf(error), 4000)}\n`);
    return error instanceof UsageError ? WRONG_USAGE : FAILURE;
  }
}

/** Commander repeats the argument that it refuses, also when that is a whole `--flag=value`. */
function hideSecrets(message: string, args: readonly string[]): string {
  return args
    .map((arg) => arg.replace(/^--[a-z][a-z-]*(=|$)/, ""))
    .filter(mayBeSecret)
    .sort((a, b) => b.length - a.length)
    .reduce((rest, value) => rest.replaceAll(value, HIDDEN), message);
}
