import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadConfig } from "ariba";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { runWithFixedPorts } from "./support/fixed-ports.ts";
import { anchorsOf, codeBlocksOf, linksOf, pages, readmeExamples } from "./support/markdown.ts";
import { scratchFolder } from "./support/scratch.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const blocks = pages().flatMap(codeBlocksOf);
const inLanguage = (pattern) => blocks.filter(({ language }) => pattern.test(language)).map((b) => [b.place, b.code]);

describe("the README", () => {
  it.each(readmeExamples())("has an example at $place that prints what it says, and ends", async ({ code, output }) => {
    const file = join(scratchFolder(), "example.mjs");
    writeFileSync(file, code);
    expect(await runWithFixedPorts(["--import", "tsx", file])).toEqual({ stdout: output, stderr: "" });
  });

  it("has an example", () => {
    expect(readmeExamples()).not.toEqual([]);
  });

  it("names the version of pnpm and the tarball that package.json does", () => {
    const { packageManager, name, version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    const text = readFileSync(join(ROOT, "README.md"), "utf8");
    expect(new Set(text.match(/pnpm@[\d.]+/g))).toEqual(new Set([packageManager]));
    expect(text).toContain(`${name}-${version}.tgz`);
  });
});

describe("the manual", () => {
  it.each([...pages(), "CONTRIBUTING.md"])("has no broken link in %s", (page) => {
    const broken = linksOf(page).filter(
      ({ path, anchor }) => !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor)),
    );
    expect(broken).toEqual([]);
  });

  it.each(pages().filter((page) => page.includes("internals/")))("names only files that exist in %s", (page) => {
    const tracked = execFileSync("git", ["ls-files"], { cwd: ROOT, encoding: "utf8" }).split("\n");
    const paths = tracked.flatMap((path) => [`/${path}`, `/${path.replace("/src/", "/")}`]);
    const named = readFileSync(join(ROOT, page), "utf8").match(/(?<=`)[\w/.-]*\w\.(ts|proto)(?=`)/g) ?? [];
    expect(named.filter((name) => !paths.some((path) => path.endsWith(`/${name}`)))).toEqual([]);
  });

  it("lists every page in its table of contents", () => {
    const listed = linksOf("docs/README.md").map(({ path }) => path);
    expect(pages().filter((page) => !listed.includes(page))).toEqual(["README.md", "docs/README.md"]);
  });
});

describe("the config example", () => {
  const configs = inLanguage(/^jsonc?$/).filter(([, code]) => /"(ariba|spovnet_name)"\s*:/.test(code));

  it.each(configs)("at %s loads", async (_place, code) => {
    const file = join(scratchFolder(), "example.json");
    writeFileSync(file, code);
    expect(code).toContain(`"${(await loadConfig(file)).ariba.spovnet_name}"`);
  });
});

describe("as a module of its own, the TypeScript", () => {
  const examples = [...inLanguage(/^(ts|typescript)$/), ...readmeExamples().map(({ place, code }) => [place, code])];
  const MISTAKE = ["a mistake", 'import { Node } from "ariba";\nnew Node().generateNodeId(7);'];
  /** In the repository, so that its imports resolve; the file is never written. */
  const fileOf = (place) => join(ROOT, `${place.replace(/\W/g, "-")}.mts`).replaceAll("\\", "/");
  let errorsAt: (place: string) => string[];

  beforeAll(() => {
    const sources = new Map([...examples, MISTAKE].map(([place, code]) => [fileOf(place), code]));
    const { config } = ts.readConfigFile(join(ROOT, "tsconfig.base.json"), ts.sys.readFile);
    // An example may show a value without going on to use it.
    const options = { ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options, noUnusedLocals: false };
    const host = ts.createCompilerHost(options);
    host.readFile = (file) => sources.get(file) ?? ts.sys.readFile(file);
    const program = ts.createProgram([...sources.keys()], options, host);
    errorsAt = (place) =>
      ts
        .getPreEmitDiagnostics(program, program.getSourceFile(fileOf(place)))
        .map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
  });

  it.each(examples)("at %s type-checks", (place) => {
    expect(errorsAt(place)).toEqual([]);
  });

  it("with a mistake does not", () => {
    expect(errorsAt(MISTAKE[0])).toEqual([expect.stringContaining("TS2345")]);
  });
});
