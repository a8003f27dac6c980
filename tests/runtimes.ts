// Usage: node --import tsx tests/runtimes.ts RUNTIME... Each is a program: node, bun or deno, by name or by path.
// Installs the packed work tree in a scratch folder, runs every trial on each, and exits with 1 if one fails.
import { execFile, execFileSync, execSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { readmeExamples } from "./support/markdown.ts";
import { hasNamespaces, runInNamespace } from "./support/namespace.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TRIALS = ["tcp", "udp", "relayed", "secret", "certificates", "files", "ports", "testing", "ping"];
/** These broadcast or listen on every interface, so they run only in a namespace. */
const NAMESPACE_TRIALS = ["defaults", "lan"];
/** Where docs/reference/platforms.md says that a runtime lacks something. There ariba must say so, and not crash. */
const IS_REFUSED = { bun: (trial) => trial === "udp", deno: (trial) => trial !== "testing" };
const LIMIT_MS = 30_000;
const env = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1", TRIAL_NODE: process.execPath };

const runtimes = process.argv.slice(2).map((name) => (name === basename(name) ? name : resolve(name)));
if (runtimes.length === 0) {
  console.error("Usage: node --import tsx tests/runtimes.ts RUNTIME...");
  process.exit(2);
}

const cwd = mkdtempSync(join(tmpdir(), "ariba-runtimes-"));
process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));
execSync(`npm pack "${resolve(ROOT)}"`, { cwd, stdio: "pipe" });
execSync(`npm install --prefix . --no-audit --no-fund ./${readdirSync(cwd)[0]}`, { cwd, stdio: "pipe" });
const [example] = readmeExamples();
writeFileSync(join(cwd, "hello.mjs"), example.code);
copyFileSync(new URL("runtimes/trials.mjs", import.meta.url), join(cwd, "trials.mjs"));

/** A trial passes if it prints what it should, and ends by itself with status 0. */
async function attempt(name: string, command: string[], expected: string): Promise<void> {
  const isRefused = IS_REFUSED[/^(bun|deno)/.exec(basename(command[0]))?.[1]]?.(name);
  const [program, ...args] = command;
  try {
    const { stdout, stderr } = await (hasNamespaces
      ? runInNamespace(command, { cwd, env, timeoutMs: LIMIT_MS })
      : promisify(execFile)(program, args, { cwd, env: { ...process.env, ...env }, timeout: LIMIT_MS }));
    if (stdout !== expected) throw new Error(`It printed:\n${stdout}${stderr}`);
    console.log(`  ok      ${name}`);
  } catch (error) {
    const refusal = isRefused && /[eE]rror: [^\n`"]*(this runtime lacks [\w :]+)/.exec(error.message)?.[1];
    if (refusal) return console.log(`  refused ${name}: ${refusal}`);
    console.log(`  FAILED  ${name}\n${error.message.trimEnd().replace(/^/gm, "          ")}`);
    process.exitCode = 1;
  }
}

for (const runtime of runtimes) {
  const [version] = execFileSync(runtime, ["--version"], { encoding: "utf8" }).split("\n");
  console.log(`${basename(runtime)}: ${version}`);
  const start = version.startsWith("deno") ? [runtime, "run", "--allow-all"] : [runtime];
  await attempt("the README's example", [...start, "hello.mjs"], example.output);
  for (const trial of hasNamespaces ? [...TRIALS, ...NAMESPACE_TRIALS] : TRIALS) {
    await attempt(trial, [...start, "trials.mjs", trial, ...start], "passed\n");
  }
}
