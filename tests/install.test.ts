// Installs the package as the README says, with npm and its registry. `pnpm test:install` runs this file.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runWithFixedPorts } from "./support/fixed-ports.ts";
import { readmeExamples } from "./support/markdown.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const INSTALL_LIMIT_MS = 400_000;
const [example] = readmeExamples();
const scratch = mkdtempSync(join(tmpdir(), "ariba-install-"));

/** A user's shell has neither the settings that pnpm hands to a script, nor this repository's tools and modules. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !/^(npm_(?!config_registry)|NODE_PATH$)/.test(key)),
  ),
  PATH: process.env.PATH.split(":")
    .filter((folder) => !folder.startsWith(ROOT))
    .join(":"),
};

function run(cwd, command, ...args) {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env, timeout: INSTALL_LIMIT_MS }, (error, stdout) => {
      if (error) reject(new Error(`${error.message}${stdout}`));
      else resolve(stdout);
    });
  });
}

async function pack() {
  await run(ROOT, "npm", "pack", "--pack-destination", scratch);
  const tarball = readdirSync(scratch).find((name) => name.endsWith(".tgz"));
  return join(scratch, tarball);
}

function nodesOf(node) {
  return [
    node,
    ...node
      .getChildren()
      .filter((child) => !ts.isJSDoc(child))
      .flatMap(nodesOf),
  ];
}

function exportsOf(file) {
  const program = ts.createProgram([file], { noResolve: true, noLib: true });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return exported.map(({ name }) => name).sort();
}

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each([
  ["git", async () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`],
  ["tarball", pack],
])("installed from %s into an empty folder", (kind, source) => {
  const folder = join(scratch, kind);
  const installed = (path) => join(folder, "node_modules/ariba", path);
  const read = (path) => readFileSync(installed(path), "utf8");
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const install = (...specs) => run(folder, "npm", "install", "--prefix", ".", "--no-audit", "--no-fund", ...specs);
  const typeCheck = (...args) =>
    run(folder, process.execPath, "node_modules/typescript/bin/tsc", "--noEmit", "--strict", ...args);
  const MODERN = ["--skipLibCheck", "false", "--target", "es2022", "--module", "nodenext"];

  beforeAll(async () => {
    mkdirSync(folder);
    await install(await source(), `typescript@${ts.version}`);
    write("hello.mjs", example.code);
    write("hello.mts", example.code);
  }, INSTALL_LIMIT_MS);

  it("the README's first example prints hello and ends by itself", async () => {
    expect(await runWithFixedPorts(["hello.mjs"], folder)).toEqual({ stdout: "hello\n", stderr: "" });
  });

  it("the example type-checks with nothing but TypeScript, for Node and for a bundler", async () => {
    expect(await typeCheck(...MODERN, "hello.mts")).toBe("");
    expect(await typeCheck(...MODERN, "--module", "preserve", "hello.mts")).toBe("");
  });

  it("a wrong call does not type-check", async () => {
    write("wrong.mts", 'import { Node } from "ariba";\nnew Node().sendMessage("hello", "alice", 111);');
    await expect(typeCheck(...MODERN, "wrong.mts")).rejects.toThrow(/wrong\.mts\(2,\d+\): error TS2345/);
  });

  it("import and require give the same values, and just those of the entry point", async () => {
    write(
      "both.cjs",
      `const required = require("ariba");
       import("ariba").then((imported) => {
         console.log(JSON.stringify(Object.keys(imported).filter((name) => imported[name] === required[name])));
       });`,
    );
    const names = JSON.parse(await run(folder, process.execPath, "both.cjs"));
    expect(names).toEqual(Object.keys(await import("ariba")).sort());
  });

  it("the declarations export just what the entry point does, and hold no any", () => {
    expect(exportsOf(installed("dist/ariba.d.ts"))).toEqual(exportsOf(join(ROOT, "packages/node/src/ariba.ts")));
    const declarations = ts.createSourceFile("ariba.d.ts", read("dist/ariba.d.ts"), ts.ScriptTarget.Latest, true);
    const anys = nodesOf(declarations).filter(({ kind }) => kind === ts.SyntaxKind.AnyKeyword);
    expect(anys.map(({ parent }) => parent.getText())).toEqual([]);
  });

  it("the package imports just its dependencies, and nothing of the workspace is left", () => {
    expect(readdirSync(installed(".")).sort()).toEqual(["README.md", "dist", "docs", "package.json"]);
    const built = readdirSync(installed("dist")).map((name) => read(`dist/${name}`));
    const { dependencies, optionalDependencies = {} } = JSON.parse(read("package.json"));
    const libraries = built
      .flatMap((text) => ts.preProcessFile(text).importedFiles)
      .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
      .filter((name) => !name.startsWith("node:") && name !== "." && !(name in optionalDependencies));
    expect(new Set(libraries)).toEqual(new Set(Object.keys(dependencies)));
    expect([read("package.json"), ...built].join().match(/@ariba\/\w+|workspace:/g)).toBeNull();
  });

  // Last, since pino's own declarations need @types/node.
  it("a pino logger fits the logger option", async () => {
    const { dependencies, devDependencies } = JSON.parse(read("package.json"));
    await install(`pino@${dependencies.pino}`, `@types/node@${devDependencies["@types/node"]}`);
    write("logger.mts", 'import { Node } from "ariba";\nimport { pino } from "pino";\nnew Node({ logger: pino() });');
    expect(await typeCheck(...MODERN, "--lib", "es2022", "logger.mts", "hello.mts")).toBe("");
  });
});
