import { pino } from "pino";
import { describe, expect, it, vi } from "vitest";
import { safeLogger } from "./logging.ts";

describe("logging", () => {
  it("gives the message of an error that pino cannot take", () => {
    const lines = [];
    const logger = safeLogger(pino({}, { write: (line) => lines.push(JSON.parse(line)) })).child({ node: "alice" });
    logger.error({ err: Object.freeze(new Error("denied")) }, "it failed");
    expect(lines).toMatchObject([{ node: "alice", err: "denied", msg: "it failed" }]);
  });

  it("does not pass on what a destination throws", () => {
    const write = () => {
      throw new Error("disk full");
    };
    expect(() => safeLogger(pino({}, { write })).warn({}, "lost")).not.toThrow();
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
    safeLogger(logger).child({ node: "alice" }).child({ link: 1 }).warn({}, "heard");
    expect(lines).toEqual(["heard"]);
  });

  it("handles the rejection of a logger that is async", async () => {
    const rejected = Promise.reject(new Error("the collector is down"));
    const handle = vi.spyOn(rejected, "catch");
    safeLogger(Object.assign(pino(), { warn: () => rejected })).warn({}, "lost");
    expect(handle).toHaveBeenCalled();
  });
});
