// Installs the package as the README says, with npm and its registry. `pnpm test:install` runs this file.
import { execFile } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { needLab } from "./network/lab/need.ts";
import { downloadThroughNats } from "./network/tunnel.ts";
import { runWithFixedPorts } from "./support/fixed-ports.ts";
import { followGuide, saveGuideFiles } from "./support/guide.ts";
import { codeBlocksOf, readmeExamples } from "./support/markdown.ts";
import { needNamespaces, runInNamespace } from "./support/namespace.ts";
import { needRoot, tryContainer, tryUnit } from "./support/recipes.ts";
import { scratchFolder } from "./support/scratch.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const INSTALL_LIMIT_MS = 400_000;
const [example] = readmeExamples();
const installSteps = codeBlocksOf("docs/guide/first-application.md").find(({ code }) => code.includes("npm init"));
const [portsExample] = codeBlocksOf("docs/reference/ports.md");
const ENTRY_POINTS = [
  ["ariba", "dist/ariba.d.ts", "packages/node/src/ariba.ts"],
  ["ariba/ports", "dist/ports.d.ts", "packages/ports/src/index.ts"],
  ["ariba/testing", "dist/testing.d.ts", "packages/testing/src/testing.ts"],
];
const scratch = mkdtempSync(join(tmpdir(), "ariba-install-"));
// The recipes run the command as another user.
chmodSync(scratch, 0o755);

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

const toJavaScript = (code) => ts.transpile(code, { target: "es2022", module: "es2022" });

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
  const program = ts.createProgram([file], { noLib: true, types: [], module: ts.ModuleKind.NodeNext });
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
    const steps = installSteps.code.replace(/git\+file:\S+/, '--no-audit --no-fund "$$@"');
    await run(folder, "sh", "-ec", steps, "sh", await source(), `typescript@${ts.version}`);
    write("hello.mjs", example.code);
    write("hello.mts", example.code);
  }, INSTALL_LIMIT_MS);

  it("the README's first example prints hello and ends by itself", async () => {
    expect(await runWithFixedPorts(["hello.mjs"], folder)).toEqual({ stdout: "hello\n", stderr: "" });
  });

  it("the guide's first application runs", async (context) => {
    needNamespaces(context);
    await followGuide("docs/guide/first-application.md", folder);
  });

  it("the example type-checks with nothing but TypeScript, for Node and for a bundler", async () => {
    expect(await typeCheck(...MODERN, "hello.mts")).toBe("");
    expect(await typeCheck(...MODERN, "--module", "preserve", "hello.mts")).toBe("");
  });

  it("the example of a simulation passes under node --test, and a failing one names its seed", async () => {
    saveGuideFiles(folder);
    const code = readFileSync(join(folder, "board.test.mjs"), "utf8");
    const output = await run(folder, process.execPath, "--test", "--test-reporter=tap", "board.test.mjs");
    expect(output).toMatch(/^# pass 3$/m);
    expect(output).not.toContain('"level"');
    write("wrong.test.mjs", code.replace("alice: hello", "alice: goodbye"));
    await expect(run(folder, process.execPath, "--test", "wrong.test.mjs")).rejects.toThrow(/ARIBA_SEED=\d+/);
  });

  it("the entry points share one Node and one AribaError, and type-check with nothing but TypeScript", async () => {
    const code = `import { AribaError, Node } from "ariba";
       import { simulate } from "ariba/testing";
       const node = await simulate({ nodes: 1 }, (simulation) => simulation.member("n0").node);
       const error = await simulate({ nodes: -1 }, () => new Error()).catch((thrown) => thrown);
       console.log(node instanceof Node, error instanceof AribaError);`;
    write("shared.mjs", code);
    write("shared.mts", code);
    expect(await run(folder, process.execPath, "shared.mjs")).toBe("true true\n");
    expect(await typeCheck(...MODERN, "shared.mts")).toBe("");
  });

  it("the first example of ports runs, ends by itself, and type-checks with nothing but TypeScript", async () => {
    write("ports.mts", portsExample.code);
    write("ports.mjs", toJavaScript(portsExample.code));
    expect(await runWithFixedPorts(["ports.mjs"], folder)).toEqual({ stdout: "hello, bob\n", stderr: "" });
    expect(await typeCheck(...MODERN, "ports.mts")).toBe("");
  });

  it("the command runs, and reads XML", async () => {
    write("node.xml", "<ariba><spovnet_name>demo</spovnet_name></ariba>");
    const shown = await run(folder, "node_modules/.bin/ariba", "config", "show", "node.xml");
    expect(JSON.parse(shown).spovnet_name).toBe("demo");
  });

  it.runIf(kind === "tarball")(
    "the command carries downloads between two NATs",
    { timeout: 300_000 },
    async (context) => {
      needLab(context);
      await downloadThroughNats(join(folder, "node_modules/.bin/ariba"));
    },
  );

  describe.runIf(kind === "tarball")("as docs/guide/deploying.md says", () => {
    const bin = join(folder, "node_modules/.bin");

    it("the unit passes systemd's check, and its command serves as a user who is not root", (context) => {
      needRoot(context, "systemd-analyze");
      tryUnit(bin, Number(/needs systemd (\d+)/.exec(read("docs/guide/deploying.md"))?.[1] ?? 0));
    });

    it("the container's command serves as a user who is not root", (context) => {
      needRoot(context, "tini");
      tryContainer(bin);
    });

    it.for([
      ["esm", "app.mjs", { minify: true }],
      ["cjs", "app.cjs", {}],
    ])("an application that esbuild bundles as %s runs", async ([format, name, options], context) => {
      needNamespaces(context);
      copyFileSync(join(ROOT, "tests/support/bundled-application.fixture.ts"), join(folder, "app.ts"));
      const settings = { entryPoints: ["app.ts"], bundle: true, platform: "node", format, outfile: name, ...options };
      const banner = format === "esm" ? { js: /--banner:js='(.*)'/.exec(read("docs/guide/deploying.md"))[1] } : {};
      expect((await build({ ...settings, banner, absWorkingDir: folder })).warnings).toEqual([]);
      expect(await runWithFixedPorts([name], folder)).toEqual({ stdout: "hello over UDPIP, true\n", stderr: "" });

      const elsewhere = scratchFolder();
      copyFileSync(join(folder, name), join(elsewhere, name));
      // Without this repository's modules, which pnpm puts on NODE_PATH.
      const alone = await runInNamespace([process.execPath, name], { cwd: elsewhere, env: { NODE_PATH: "" } });
      expect(alone.stdout).toBe("hello over TCPIP, true\n");
      expect(JSON.parse(alone.stderr)).toMatchObject({ name: "ariba", level: 40 });
      expect(alone.stderr).toContain("udx-native could not be loaded");
    });
  });

  it.runIf(kind === "tarball").each([
    ["commonjs", "entries.ts"],
    ["node16", "entries.cts", "entries.mts"],
    ["preserve", "entries.ts"],
  ])("the types of every entry point resolve with module: %s", async (module, ...files) => {
    const code = `import { Node } from "ariba";
      import { Ports } from "ariba/ports";
      import { simulate } from "ariba/testing";
      void simulate({ nodes: 1 }, (simulation) => new Ports(simulation.member("n0").node satisfies Node));
      // @ts-expect-error
      new Node().noSuchMethod();
      // @ts-expect-error
      new Ports("no node");
      // @ts-expect-error
      void simulate("no options");`;
    for (const file of files) write(file, code);
    expect(await typeCheck(...MODERN, "--module", module, ...files)).toBe("");
  });

  it("a wrong call does not type-check", async () => {
    write("wrong.mts", 'import { Node } from "ariba";\nnew Node().sendMessage("hello", "alice", 111);');
    await expect(typeCheck(...MODERN, "wrong.mts")).rejects.toThrow(/wrong\.mts\(2,\d+\): error TS2345/);
  });

  it.each(ENTRY_POINTS)("import and require of %s give the same values, and just its own", async (entry, _, source) => {
    write(
      "both.cjs",
      `const required = require("${entry}");
       import("${entry}").then((imported) => {
         console.log(JSON.stringify(Object.keys(imported).filter((name) => imported[name] === required[name])));
       });`,
    );
    const names = JSON.parse(await run(folder, process.execPath, "both.cjs"));
    expect(names).toEqual(Object.keys(await import(join(ROOT, source))).sort());
  });

  it.each(ENTRY_POINTS)("the declarations of %s export just what its source does", (_, declarations, source) => {
    expect(exportsOf(installed(declarations))).toEqual(exportsOf(join(ROOT, source)));
  });

  it("the declarations do not pass Dht off as a class that can be imported", () => {
    expect(read("dist/ariba.d.ts")).toMatch(/^export \{.* type Dht,/m);
  });

  it("the declarations hold no any, and nothing of the environment", () => {
    const files = readdirSync(installed("dist")).filter((name) => name.endsWith(".d.ts"));
    const nodes = files.flatMap((name) =>
      nodesOf(ts.createSourceFile(name, read(`dist/${name}`), ts.ScriptTarget.Latest, true)),
    );
    const anys = nodes.filter(({ kind }) => kind === ts.SyntaxKind.AnyKeyword);
    expect(anys.map(({ parent }) => parent.getText())).toEqual([]);
    const names = nodes.filter(ts.isIdentifier).map(({ text }) => text);
    expect(names).toContain("SimulatedHost");
    expect(names.filter((name) => /environment|VirtualTime/i.test(name))).toEqual([]);
  });

  it("the package imports just its dependencies, and nothing of the workspace is left", () => {
    expect(readdirSync(installed(".")).sort()).toEqual(["README.md", "dist", "docs", "package.json"]);
    const built = readdirSync(installed("dist"))
      .filter((name) => name !== "licences")
      .map((name) => read(`dist/${name}`));
    const copied = [...built.join().matchAll(/^\/\/#region .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)];
    const licences = new Set(copied.map(([, name]) => `${name.replace("/", "-")}.txt`));
    expect(licences).toContain("jsonc-parser.txt");
    expect(licences).not.toContain("zod.txt");
    expect(readdirSync(installed("dist/licences"))).toEqual(expect.arrayContaining([...licences]));
    const { dependencies, optionalDependencies = {} } = JSON.parse(read("package.json"));
    const libraries = built
      .flatMap((text) => ts.preProcessFile(text).importedFiles)
      .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
      .filter((name) => !name.startsWith("node:") && name !== "." && !(name in optionalDependencies));
    expect(new Set(libraries)).toEqual(new Set(Object.keys(dependencies)));
    expect([read("package.json"), ...built].join().match(/@ariba\/\w+|workspace:/g)).toBeNull();
  });

  // These come last, since they need @types/node.
  it("a pino logger fits the logger option", async () => {
    const { dependencies, devDependencies } = JSON.parse(read("package.json"));
    await install(`pino@${dependencies.pino}`, `@types/node@${devDependencies["@types/node"]}`);
    write("logger.mts", 'import { Node } from "ariba";\nimport { pino } from "pino";\nnew Node({ logger: pino() });');
    expect(await typeCheck(...MODERN, "--lib", "es2022", "logger.mts", "hello.mts")).toBe("");
  });

  it("a stream is a Duplex", async () => {
    const code =
      'import type { Node, NodeID } from "ariba";\nexport const open = (node: Node, id: NodeID) => node.openStream(id, 1 as never)';
    write("stream.mts", `${code}.pipe(process.stdout);`);
    write("no-stream.mts", `${code}.noSuchMethod();`);
    await expect(typeCheck(...MODERN, "--lib", "es2022", "stream.mts", "no-stream.mts")).rejects.toThrow(
      /^(?!.*\nstream\.mts).*no-stream\.mts.*TS2339/s,
    );
  });

  it("a net.Socket fits the stream of an underlay", async () => {
    write("underlay.mts", codeBlocksOf("docs/reference/underlays.md")[0].code);
    expect(await typeCheck(...MODERN, "--lib", "es2022", "underlay.mts")).toBe("");
  });
});
