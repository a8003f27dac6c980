import { runCommand } from "@ariba/cli";

/** Each command with its arguments, flags and their defaults, as its `--help` gives them. */
export async function reportCommands(path: readonly string[] = []): Promise<string[]> {
  let help = "";
  const print = (text: string): void => {
    help += text;
  };
  const status = await runCommand([...path, "--help"], {
    stdout: print,
    stderr: print,
    signal: new AbortController().signal,
  });
  const usage = /^Usage: (.+)/.exec(help)?.[1];
  if (status !== 0 || !usage) throw new Error(`ariba ${path.join(" ")} --help failed: ${help}`);
  const unwrapped = help.replace(/\n {3,}/g, " ");
  const flags = [...unwrapped.matchAll(/^ {2}(-\S+(?: \S+)*?)(?: {2}.*?( \(default: \S+\))?)?$/gm)];
  const lines = [usage, ...flags.map(([, flag, fallback = ""]) => `  ${flag}${fallback}`).sort(), ""];
  const commands = /^Commands:\n((?: .*\n)+)/m.exec(unwrapped)?.[1]?.match(/(?<=^ {2})\S+/gm) ?? [];
  for (const name of commands.sort()) if (name !== "help") lines.push(...(await reportCommands([...path, name])));
  return lines;
}
