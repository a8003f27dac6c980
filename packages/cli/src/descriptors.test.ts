import fs, { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { loadConfig } from "@ariba/node/system";
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { runCommand } from "./index.ts";

const folder = mkdtempSync(join(tmpdir(), "ariba-"));
const secretFile = join(folder, "secret");
afterAll(() => rmSync(folder, { recursive: true }));

async function errorOfRun(...flags) {
  const lines = [];
  const console = { stdout: () => {}, stderr: (line) => lines.push(line), signal: new AbortController().signal };
  expect(await runCommand(["run", "--spovnet", "demo", "--listen", "none", ...flags], console)).toBe(1);
  return lines.join("");
}

describe("a process that is short of file descriptors", () => {
  let free = 0;

  beforeEach(() => {
    const { openSync, closeSync } = fs;
    const held = new Set();
    free = 3;
    // Only for these paths, so that the test runner can go on loading modules.
    vi.spyOn(fs, "openSync").mockImplementation((path, ...rest) => {
      if (path !== devNull && path !== secretFile) return openSync(path, ...rest);
      if (free === 0) throw Object.assign(new Error("EMFILE"), { code: "EMFILE" });
      const descriptor = openSync(path, ...rest);
      held.add(descriptor);
      free--;
      return descriptor;
    });
    vi.spyOn(fs, "closeSync").mockImplementation((descriptor) => {
      if (held.delete(descriptor)) free++;
      closeSync(descriptor);
    });
    syncBuiltinESMExports();
  });

  afterEach(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });

  it.each([
    ["node.xml", "<ariba><spovnet_name>demo</spovnet_name></ariba>"],
    ["node.json", '{ "ariba": { "spovnet_name": "demo" } }'],
  ])("says so in place of loading the parser for %s, and loads it later", async (name, text) => {
    const path = join(folder, name);
    writeFileSync(path, text);
    await expect(loadConfig(path)).rejects.toMatchObject({
      code: "INVALID_CONFIG",
      message: expect.stringContaining("too many open files"),
    });
    expect(free).toBe(3);
    free = 100;
    expect((await loadConfig(path)).ariba.spovnet_name).toBe("demo");
  });

  it("says so in place of loading the status page", async () => {
    expect(await errorOfRun("--status", "127.0.0.1:0")).toMatch(/status page.*too many open files/);
  });

  it("does not blame the path of a file that it cannot open", async () => {
    free = 0;
    expect(await errorOfRun("--secret-file", secretFile)).toMatch(/secret_file.*too many open files/);
  });
});
