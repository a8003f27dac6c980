// Runs the code of docs/guide. tests/support/guide.ts says how a page marks its files, commands and output.
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { commandsIn, fileNameOf, followGuide, guidePages, isShownAs } from "./support/guide.ts";
import { codeBlocksOf } from "./support/markdown.ts";
import { needNamespaces, needProgram } from "./support/namespace.ts";
import { scratchFolder } from "./support/scratch.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

describe("a reader who follows", () => {
  let modules: string;

  // Lays the source out as an installed package. One bundle starts much sooner than the source does in each process.
  beforeAll(async () => {
    modules = mkdtempSync(join(tmpdir(), "ariba-guide-"));
    const installed = join(modules, "ariba");
    await build({
      absWorkingDir: ROOT,
      entryPoints: {
        ariba: "packages/node/src/ariba.ts",
        ports: "packages/ports/src/index.ts",
        testing: "packages/testing/src/testing.ts",
        cli: "packages/cli/src/main.ts",
      },
      outdir: join(installed, "dist"),
      tsconfig: "tsconfig.base.json",
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      packages: "external",
    });
    copyFileSync(join(ROOT, "package.json"), join(installed, "package.json"));
    symlinkSync(join(ROOT, "node_modules"), join(installed, "node_modules"));
    chmodSync(join(installed, "dist/cli.js"), 0o755);
    mkdirSync(join(modules, ".bin"));
    symlinkSync("../ariba/dist/cli.js", join(modules, ".bin/ariba"));
  });
  afterAll(() => rmSync(modules, { recursive: true, force: true }));

  it.for(guidePages())("%s sees what it shows", async (page, context) => {
    const commands = commandsIn(codeBlocksOf(page));
    expect(commands).not.toEqual([]);
    needNamespaces(context);
    if (commands.some(({ line }) => line.startsWith("curl "))) needProgram("curl", context);
    const folder = scratchFolder();
    symlinkSync(modules, join(folder, "node_modules"));
    await followGuide(page, folder);
  });
});

/** The blocks that need npm's registry or root. Each has this text, by which that file picks it for `pnpm test:install`. */
const RUN_ON_INSTALL = {
  "npm init": "tests/install.test.ts",
  "--banner:js=": "tests/install.test.ts",
  "[Service]": "tests/support/recipes.ts",
  "FROM ": "tests/support/recipes.ts",
  "docker run": "tests/support/recipes.ts",
  cache_file: "tests/support/recipes.ts",
};

/** The places of the blocks that are neither commands, nor files that a command reaches, nor run on install. */
function unusedAmong(blocks) {
  const used = new Set(
    blocks.filter(
      ({ language, code }) => language === "console" || Object.keys(RUN_ON_INSTALL).some((text) => code.includes(text)),
    ),
  );
  const users = commandsIn(blocks).map(({ line }) => line);
  for (const user of users) {
    for (const block of blocks) {
      if (used.has(block) || !user.split(/[^\w.-]/).includes(fileNameOf(block))) continue;
      used.add(block);
      users.push(block.code);
    }
  }
  return blocks.filter((block) => !used.has(block)).map(({ place }) => place);
}

describe("the guide", () => {
  const blocks = guidePages().flatMap(codeBlocksOf);

  it("has no block that nothing runs", () => {
    expect(unusedAmong(blocks)).toEqual([]);
  });

  it.each([
    ["a program without a name", "js", "console.log(1);\n"],
    ["a file that no command reaches", "js", "// forgotten.mjs\nconsole.log(1);\n"],
    ["commands without their output", "sh", "node client.mjs\n"],
    ["output without its command", "text", "hello\n"],
  ])("may not have %s", (place, language, code) => {
    expect(unusedAmong([...blocks, { place, language, code }])).toContain(place);
  });

  it("gives each file a name of its own", () => {
    const names = blocks.flatMap((block) => fileNameOf(block) ?? []);
    expect(names).toEqual([...new Set(names)]);
  });

  it.each(Object.entries(RUN_ON_INSTALL))("has one block with %j, which %s picks", (text, file) => {
    expect(blocks.filter(({ code }) => code.includes(text))).toHaveLength(1);
    expect(readFileSync(join(ROOT, file), "utf8").includes(text)).toBe(true);
  });

  it.each([
    ["took 3 ms\n", "took … ms\n", true],
    ["a\nb\nc\n", "a\n…\n", true],
    ["a\nb\n", "a\n", false],
    ["b\na\n", "a\n", false],
    ["took 3\n4 ms\n", "took … ms\n", false],
    ["axb\n", "a.b\n", false],
  ])("takes the output %j for %j: %s", (printed, shown, verdict) => {
    expect(isShownAs(printed, shown)).toBe(verdict);
  });
});
