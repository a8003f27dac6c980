import { spawn } from "node:child_process";
import { once } from "node:events";
import { pino } from "pino";
import { describe, expect, it } from "vitest";
import { createLogger } from "./logging.ts";

describe("logging", () => {
  it("gives the message of an error that pino cannot take", () => {
    const lines = [];
    const logger = createLogger(pino({}, { write: (line) => lines.push(JSON.parse(line)) })).child({ node: "alice" });
    logger.error({ err: Object.freeze(new Error("denied")) }, "it failed");
    expect(lines).toMatchObject([{ node: "alice", err: "denied", msg: "it failed" }]);
  });

  it("does not pass on what a destination throws", () => {
    const write = () => {
      throw new Error("disk full");
    };
    expect(() => createLogger(pino({}, { write })).warn({}, "lost")).not.toThrow();
  });

  it("does not end the process when nobody reads its stderr any more", async () => {
    const program = `
      const { createLogger } = await import(${JSON.stringify(import.meta.resolve("./logging.ts"))});
      await new Promise((resolve) => process.stdin.on("end", resolve).resume());
      for (let line = 0; line < 3; line++) {
        createLogger().warn({}, "unheard");
        await new Promise((resolve) => setImmediate(resolve));
      }`;
    const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", program]);
    await once(child.stderr.destroy(), "close");
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});
