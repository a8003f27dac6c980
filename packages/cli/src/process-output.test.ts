import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { PING_SERVICE } from "@ariba/node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bundle } from "../../../tests/support/bundle.ts";
import { startHub } from "../../../tests/support/command.ts";
import { scratchFolder } from "../../../tests/support/scratch.ts";
import { realMember } from "../../../tests/support/spovnet.ts";

const WAIT = { timeout: 60_000, interval: 20 };

/** Runs a line of bash in which `$ARIBA` is the command, beside a hub that `$FLAGS` leads to. */
async function shell(line, output = "pipe") {
  const { hub, flags, bootstrap } = await startHub();
  const ARIBA = `${process.execPath} ${await bundle(new URL("main.ts", import.meta.url))}`;
  const env = { ...process.env, ARIBA, FLAGS: `${flags} --name server`, ARIBA_LOG: "debug", SHELL: "/bin/sh" };
  const child = spawn("bash", ["-o", "pipefail", "-c", line], { env, stdio: ["pipe", output, output] });
  onTestFinished(() => child.kill("SIGKILL"));
  const server = hub.node.generateNodeId("server");
  return {
    child,
    exited: once(child, "exit"),
    /** Gives the command something to print, and then needs its answer. */
    async expectToServe() {
      await vi.waitFor(() => expect(hub.node.getNeighborNodes()).toContain(server), WAIT);
      for (const name of ["alice", "bob"]) {
        const { node, connect } = realMember(name, { bootstrap, listen_on: [] });
        await connect();
        const link = node.establishLink(server, PING_SERVICE);
        node.sendMessage("", link);
        await node.flush(link);
        await node.leave();
      }
    },
  };
}

describe.runIf(existsSync("/dev/full"))("a command that serves others", () => {
  it.each(["run", "expose 80 127.0.0.1:1", "forward 0 hub 80"])("%s outlives its readers", async (command) => {
    const { child, exited, expectToServe } = await shell(`exec $ARIBA ${command} $FLAGS`);
    child.stdout.destroy();
    child.stderr.destroy();
    await expectToServe();
    child.kill();
    expect(await exited).toEqual([0, null]);
  });

  it("outlives a full disk, and says so once", async () => {
    const { child, exited, expectToServe } = await shell("exec $ARIBA run $FLAGS >/dev/full");
    const said = text(child.stderr);
    await expectToServe();
    child.kill();
    expect(await exited).toEqual([0, null]);
    expect((await said).match(/^warning: cannot write to stdout \(ENOSPC/gm)).toHaveLength(1);
  });

  it("serves, and ends on a signal, while its pipe is full and never read", async () => {
    const path = join(scratchFolder(), "pipe");
    execFileSync("mkfifo", [path]);
    const pipe = openSync(path, "r+");
    onTestFinished(() => closeSync(pipe));
    const { child, expectToServe } = await shell("head -c 65536 /dev/zero; exec $ARIBA run $FLAGS", pipe);
    await expectToServe();
    // Starting another process on the same pipe makes it blocking for both.
    execFileSync("true", { stdio: ["ignore", pipe, pipe] });
    await expectToServe();
    child.kill();
    await expect.poll(() => child.exitCode, WAIT).toBe(0);
  });

  it("serves while its terminal is paused", async () => {
    const { child, expectToServe } = await shell("exec script -qc 'exec $ARIBA run $FLAGS' /dev/null");
    let screen = "";
    child.stdout.on("data", (data) => (screen += data));
    await vi.waitFor(() => expect(screen).toContain("running as server"), WAIT);
    const [CTRL_S, CTRL_Q] = ["\x13", "\x11"];
    child.stdin.write(CTRL_S);
    await expectToServe();
    expect(screen).not.toContain("bob joined");
    child.stdin.write(CTRL_Q);
    await vi.waitFor(() => expect(screen).toContain("bob joined"), WAIT);
  });
});

describe.runIf(existsSync("/dev/full"))("a short command", () => {
  it("ends quietly when its reader has had enough", async () => {
    const { child, exited } = await shell("ARIBA_LOG= $ARIBA ping hub --count 1000 $FLAGS | head -1");
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
    expect([stdout, await exited]).toEqual([expect.stringMatching(/^reply from hub.*\n$/), [0, null]]);
    expect(stderr).not.toMatch(/error|warning/);
  });

  it("fails if its result cannot be written", async () => {
    const { child, exited } = await shell("exec $ARIBA secret >/dev/full");
    expect([await text(child.stderr), await exited]).toEqual([expect.stringMatching(/^error: .*ENOSPC/), [1, null]]);
  });
});
