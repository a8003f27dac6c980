import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { findCycles } from "./imports/cycles.ts";
import { findSystemGlobals } from "./imports/globals.ts";
import { readImportGraph } from "./imports/graph.ts";
import { findForbiddenImports } from "./imports/rules.ts";

function tree(files) {
  const root = mkdtempSync(join(tmpdir(), "ariba-imports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

function run(root) {
  const script = fileURLToPath(new URL("check-imports.ts", import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, ["--import", "tsx", script, root], { encoding: "utf8" });
  return { status, lines: stderr.split("\n").filter(Boolean) };
}

const CORE = "packages/core/src/a.ts";
const NODE = "packages/node/src/a.ts";

describe("the import rules", () => {
  it.each([
    [CORE, 'import { a } from "@ariba/transport";', "core may not import transport"],
    [CORE, 'import type { A } from "@ariba/node";', "core may not import node"],
    [CORE, 'export * from "@ariba/node";', "core may not import node"],
    [CORE, 'async function f() { await import("@ariba/node"); }', "core may not import node"],
    [CORE, 'type A = import("@ariba/node").A;', "core may not import node"],
    [CORE, 'import a = require("@ariba/node");', "core may not import node"],
    [CORE, 'const a = require("@ariba/node");', "core may not import node"],
    ["packages/ports/src/a.ts", 'import "@ariba/testing";', "ports may not import testing"],
    ["packages/ports/src/a.ts", 'import "@ariba/transport";', "only the public API"],
    ["packages/ports/src/a.ts", 'import { createNode } from "@ariba/node";', "only the public API"],
    ["packages/extra/src/a.ts", 'import "@ariba/core";', "extra has no layer"],
    [NODE, "await import(name);", "string literal"],
    [NODE, 'import "ariba";', "is for users"],
    [NODE, 'import "@ariba/core/src/a.ts";', "only through its index"],
    [NODE, 'import "../../core/src/index.ts";', "only through its index"],
    [NODE, 'import "../../../tests/support/a.ts";', "no file outside packages/"],
    ["packages/node/src/a.test.ts", 'import "../../core/src/a.ts";', "only through its index"],
    ["tests/a.ts", 'import "../packages/core/src/a.ts";', "only through its index"],
    ["bench/a.ts", 'import "@ariba/core/src/a.ts";', "only through its index"],
    [CORE, 'import { isIP, connect as SocketAddress } from "node:net";', "only a system/ folder"],
    [CORE, 'import net, { isIP } from "node:net";', "only a system/ folder"],
    [CORE, 'import * as net from "node:net";', "only a system/ folder"],
    [CORE, 'import { createSocket } from "dgram";', "only a system/ folder"],
    [CORE, 'import { lookup } from "node:dns/promises";', "only a system/ folder"],
    [NODE, 'import type { Duplex } from "node:stream";', "only a system/ folder"],
    [NODE, 'import { pino } from "pino";', "only a system/ folder"],
    [NODE, 'import "./system/files.ts";', "from its environment"],
    [NODE, 'import "@ariba/transport/system";', "from its environment"],
    [NODE, 'import "./ariba.ts";', "from its environment"],
    ["packages/overlay/src/a.ts", 'import "@ariba/services";', "overlay may not import services"],
    ["samples/chat/a.ts", 'import "@ariba/node";', 'only as "ariba"'],
    ["samples/chat/a.ts", 'import "../../packages/node/src/ariba.ts";', 'only as "ariba"'],
  ])("catch in %s: %s", (file, text, reason) => {
    expect(findForbiddenImports(readImportGraph(tree({ [file]: text })))).toEqual([expect.stringContaining(reason)]);
  });
});

describe("the search for the system's globals", () => {
  const search = (file, text) => {
    const root = tree({ [file]: text });
    return findSystemGlobals(root, readImportGraph(root));
  };

  it.each([
    ["Buffer.from(a);", "Buffer"],
    ["let a: Buffer;", "Buffer"],
    ["const a = { process };", "process"],
    ["globalThis.process.exit();", "globalThis"],
    ["let a: NodeJS.Timeout;", "NodeJS"],
    ["setImmediate(a);", "setImmediate"],
    ["const a = Date.now;", "Date.now"],
    ["new Date();", "new Date()"],
  ])("finds %s in the engine, and nowhere else", (text, name) => {
    expect(search(NODE, text)).toEqual([expect.stringContaining(`${NODE}:1: uses ${name}:`)]);
    expect(search("packages/node/src/system/a.ts", text)).toEqual([]);
    expect(search("packages/cli/src/a.ts", text)).toEqual([]);
  });

  it("lets the same words pass as properties, strings and comments", () => {
    expect(search(NODE, 'a.process({ global: "Buffer" }, new Date(at)); // process.env')).toEqual([]);
  });
});

describe("the search for cycles", () => {
  it("follows type-only and dynamic imports, and names the way round", () => {
    const root = tree({
      "src/a.ts": 'import type { B } from "./b.js";',
      "src/b.ts": 'await import("./c/index.ts");',
      "src/c/index.ts": '\nexport * from "../a.ts";',
    });
    expect(findCycles(readImportGraph(root))).toEqual([
      "src/c/index.ts:2: closes a cycle: src/a.ts -> src/b.ts -> src/c/index.ts -> src/a.ts",
    ]);
  });

  it("follows a package's import of its own index", () => {
    const root = tree({ [CORE]: 'import "@ariba/core";', "packages/core/src/index.ts": 'export * from "./a.ts";' });
    expect(findCycles(readImportGraph(root))).toHaveLength(1);
  });
});

describe("the command", () => {
  it("passes a tree that keeps the rules", () => {
    const root = tree({
      [CORE]: 'import "protobufjs/minimal.js"; // import "@ariba/node";',
      "packages/core/src/index.ts": 'export * from "./a.ts";',
      "packages/core/src/a.test.ts": 'import "./a.ts"; import "@ariba/testing"; import "../../../tests/support/a.ts";',
      "packages/core/node_modules/other/a.js": 'import "node:tls";',
      [NODE]: 'import "@ariba/core"; import "@ariba/overlay";',
      "packages/node/src/system/a.ts": 'import "node:tls"; import "@ariba/core/system"; import "../a.ts";',
      "packages/node/src/ariba.ts": 'import "./system/a.ts";',
      "packages/cli/src/a.ts": 'import "@ariba/ports"; import "@ariba/testing";',
      "samples/chat/a.ts": 'import "ariba"; import "ariba/ports"; import "./b.ts";',
      "samples/chat/a.test.ts": 'import "@ariba/testing";',
      "tests/support/a.ts": 'import "@ariba/node"; import "ariba";',
    });
    expect(run(root)).toEqual({ status: 0, lines: [] });
  });

  it("prints one line for each violation and exits with 1", () => {
    expect(run(tree({ [CORE]: 'import "node:tls";\nimport "./a.ts";\nprocess.exit();' }))).toEqual({
      status: 1,
      lines: [
        expect.stringContaining(`${CORE}:1: imports "node:tls"`),
        expect.stringContaining(`${CORE}:3: uses process`),
        expect.stringContaining(`${CORE}:2: closes`),
      ],
    });
  });

  it("fails on a folder that is not the repository", () => {
    expect(run(tree({}))).toEqual({ status: 1, lines: [expect.stringContaining('no folder "packages"')] });
  });
});
