import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Program } from "../../scripts/program.ts";
import { scratchFolder } from "./scratch.ts";

/** Runs a program with `args` and then a config file for a node on loopback. It is killed when the test is over. */
export function startWithConfig(main: URL | string, args: string[], settings: object): Program {
  const file = join(scratchFolder(), "node.json");
  writeFileSync(file, JSON.stringify({ ariba: { spovnet_name: "sample", listen_on: ["127.0.0.1:0"], ...settings } }));
  const program = new Program(main, [...args, file]);
  onTestFinished(() => program.kill());
  return program;
}

/** The `bootstrap` that leads to a program. */
export async function through(program: Program) {
  const [, port] = await program.line(/^listening on 127\.0\.0\.1 port (\d+)$/);
  return { direct: [`127.0.0.1:${port}`] };
}
