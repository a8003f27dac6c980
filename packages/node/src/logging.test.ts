import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bundle } from "../../../tests/support/bundle.ts";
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

  it.each([
    [
      "throws",
      () => {
        throw new Error("no more children");
      },
    ],
    ["gives nothing", () => {}],
    ["rejects", () => Promise.reject(new Error("no more children"))],
  ])("logs through the parent if child %s", (_, child) => {
    const lines = [];
    const logger = Object.assign(pino({}, { write: (line) => lines.push(JSON.parse(line).msg) }), { child });
    createLogger(logger).child({ node: "alice" }).child({ link: 1 }).warn({}, "heard");
    expect(lines).toEqual(["heard"]);
  });

  it("handles the rejection of a logger that is async", async () => {
    const rejected = Promise.reject(new Error("the collector is down"));
    const handle = vi.spyOn(rejected, "catch");
    createLogger(Object.assign(pino(), { warn: () => rejected })).warn({}, "lost");
    expect(handle).toHaveBeenCalled();
  });

  it("keeps at most 1 MiB for a stderr that is not read, and later says how many lines were lost", async () => {
    // Not under tsx, whose child process shares stderr and so makes it blocking.
    const child = spawn(process.execPath, [await bundle(new URL("logging.fixture.ts", import.meta.url))]);
    onTestFinished(() => child.kill());
    const [waiting] = await once(child.stdout, "data");
    expect(Number(waiting)).toBeLessThan(2 ** 20 + 2000);
    const lines = (await text(child.stderr)).trimEnd().split("\n");
    expect(JSON.parse(lines.pop())).toMatchObject({
      lines: 5000 - lines.length,
      msg: expect.stringContaining("lines were lost"),
    });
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
