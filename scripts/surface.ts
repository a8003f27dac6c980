// Usage: tsx scripts/surface.ts [--check]. Writes the report of the public surface to compat/surface, from the built
// package in dist. With --check it only prints how the checked-in report differs, and exits with 1 if it does.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { reportCommands } from "./surface/commands.ts";
import { reportDeclarations } from "./surface/declarations.ts";
import { reportOutput } from "./surface/output.ts";
import { entryPointsOf, reportPackage } from "./surface/package.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const { check } = parseArgs({ options: { check: { type: "boolean" } } }).values;
const entryPoints = entryPointsOf(ROOT);
const unbuilt = entryPoints.find(({ types }) => !existsSync(types));
if (unbuilt) throw new Error(`${unbuilt.types} is missing. Build the package with pnpm prepare.`);

const reports = new Map([
  ...reportDeclarations(entryPoints),
  ["package", await reportPackage(ROOT)],
  ["commands", await reportCommands()],
  ["output", await reportOutput()],
]);
for (const [name, lines] of reports) {
  const file = join("compat", "surface", `${name.replace("/", "-")}.txt`);
  const [path, text] = [join(ROOT, file), `${lines.join("\n").trimEnd()}\n`];
  if (!check) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    const diff = ["--no-pager", "diff", "--no-index", file, "-"];
    spawnSync("git", diff, { cwd: ROOT, input: text, stdio: ["pipe", "inherit", "inherit"] });
    console.error(
      `${file}: the public surface has changed. If docs/internals/compatibility.md allows that, run pnpm surface.`,
    );
    process.exitCode = 1;
  }
}
