import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { bundle } from "../../../../tests/support/bundle.ts";

const wrapperUrl = pathToFileURL(await bundle(new URL("./startup-wrapper.ts", import.meta.url))).href;

/** Runs `main` in a process of its own. There, `say` prints a line, and `gate()` waits for a message from the test. */
function launch(main, stdin = "pipe") {
  const source = `
    import { once } from "node:events";
    import { StartupWrapper } from ${JSON.stringify(wrapperUrl)};
    const say = console.log;
    const gate = () => once(process, "message");
    const plain = { startup: () => say("up"), shutdown: () => say("down") };
    ${main}`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", source], {
    stdio: [stdin, "pipe", "pipe", "ipc"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));

  let stdout = "";
  let stderr = "";
  child.stdout.on("data", (chunk) => {
    stdout += chunk;
  });
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const lines = () => stdout.split("\n").filter(Boolean);
  const ended = once(child, "close").then(([code, signal]) => ({ end: signal ?? code, lines: lines() }));

  async function said(line) {
    while (!lines().includes(line)) {
      const next = await Promise.race([once(child.stdout, "data"), ended]);
      if (!Array.isArray(next)) throw new Error(`The process ended before it said "${line}": ${stderr}`);
    }
  }
  return { child, said, ended, stderr: () => stderr };
}

const RUN_PLAIN = 'await StartupWrapper.run(plain); say("done");';

describe.skipIf(process.platform === "win32")("StartupWrapper.run", () => {
  it.each([
    ["Enter", (child) => child.stdin.write("\n")],
    ["SIGINT", (child) => child.kill("SIGINT")],
    ["SIGTERM", (child) => child.kill("SIGTERM")],
  ])("shuts down on %s, and lets the process end though its input is open", async (_, stop) => {
    const { child, said, ended } = launch(RUN_PLAIN);
    await said("up");
    stop(child);
    expect(await ended).toEqual({ end: 0, lines: ["up", "down", "done"] });
  });

  it.each(["pipe", "ignore"])("stays up after input (%s) has ended without Enter", async (stdin) => {
    // The unreferenced timer fires only if something else keeps the event loop turning.
    const { child, said, ended } = launch(
      `process.stdin.on("end", () => setTimeout(() => say("alive"), 50).unref()); ${RUN_PLAIN}`,
      stdin,
    );
    child.stdin?.end("no line end");
    await said("alive");
    child.kill("SIGTERM");
    expect(await ended).toEqual({ end: 0, lines: ["up", "alive", "down", "done"] });
  });

  it("stays up when its input cannot be read", async () => {
    const { child, said, ended } = launch(`
      process.stdin.on("close", () => setTimeout(() => say("alive"), 50).unref());
      await StartupWrapper.run({ ...plain, startup: () => void process.stdin.destroy(new Error("EIO")) });`);
    await said("alive");
    child.kill("SIGTERM");
    expect(await ended).toEqual({ end: 0, lines: ["alive", "down"] });
  });

  it.each([
    ["Enter", 'process.stdin, "data"', (child) => child.stdin.write("\n")],
    ["a signal", 'process, "SIGINT"', (child) => child.kill("SIGINT")],
  ])("lets startup finish and then shuts down, when %s comes during it", async (_, event, stop) => {
    const { child, said, ended } = launch(`
      await StartupWrapper.run({
        ...plain,
        async startup() {
          const seen = once(${event});
          say("starting");
          await seen;
          await new Promise(setImmediate);
          say("up");
        },
      });`);
    await said("starting");
    stop(child);
    expect(await ended).toEqual({ end: 0, lines: ["starting", "up", "down"] });
  });

  const SLOW_SHUTDOWN = `
    await StartupWrapper.run({ ...plain, async shutdown() { const go = gate(); say("stopping"); await go; say("down"); } });
    say("done");`;

  it.each([
    ["SIGINT", "SIGINT"],
    ["SIGINT", "SIGTERM"],
  ])("after %s, leaves a %s during shutdown to end the process", async (first, second) => {
    const { child, said, ended } = launch(SLOW_SHUTDOWN);
    await said("up");
    child.kill(first);
    await said("stopping");
    child.kill(second);
    expect(await ended).toEqual({ end: second, lines: ["up", "stopping"] });
  });

  it("finishes a shutdown that Enter began, when a first signal comes during it", async () => {
    const { child, said, ended } = launch(SLOW_SHUTDOWN);
    child.stdin.write("\n");
    await said("stopping");
    child.kill("SIGTERM");
    child.send("go");
    expect(await ended).toEqual({ end: 0, lines: ["up", "stopping", "down", "done"] });
  });

  it("shuts down after a startup that threw, and rejects with that error", async () => {
    const { ended } = launch(`
      await StartupWrapper.run({ ...plain, startup() { throw new Error("no port"); } }).catch((e) => say(e.message));`);
    expect(await ended).toEqual({ end: 0, lines: ["down", "no port"] });
  });

  it("rejects with the startup error and warns of the other, when both throw", async () => {
    const { ended, stderr } = launch(`
      await StartupWrapper.run({
        startup: () => Promise.reject(new Error("no port")),
        shutdown: () => Promise.reject(new Error("nothing to close")),
      }).catch((error) => say(error.message));`);
    expect(await ended).toEqual({ end: 0, lines: ["no port"] });
    expect(stderr()).toContain("shutdown failed too: nothing to close");
  });

  it("rejects with what shutdown threw", async () => {
    const { child, ended } = launch(`
      await StartupWrapper.run({ ...plain, shutdown() { throw new Error("stuck"); } }).catch((e) => say(e.message));`);
    child.stdin.write("\n");
    expect(await ended).toEqual({ end: 0, lines: ["up", "stuck"] });
  });

  it("leaves no listener behind, and can run again", async () => {
    const { child, said, ended } = launch(`
      const count = () => [process, process.stdin].flatMap((emitter) =>
        ["SIGINT", "SIGTERM", "data", "error"].map((event) => emitter.listenerCount(event))).join();
      const before = count();
      await StartupWrapper.run(plain);
      say(count() === before ? "clean" : "dirty");
      await StartupWrapper.run({ ...plain, startup: () => say("up again") });`);
    child.stdin.write("\n");
    await said("up again");
    child.stdin.write("\r\n");
    expect(await ended).toEqual({ end: 0, lines: ["up", "down", "clean", "up again", "down"] });
  });
});
