import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { Lab } from "./index.ts";

/** A lab's other namespaces belong to its user namespace, and nothing but its processes holds them. */
function processesIn(userNamespace) {
  return readdirSync("/proc").filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readlinkSync(`/proc/${pid}/ns/user`) === userNamespace && isAlive(pid);
    } catch {
      return false;
    }
  });
}

/** Throws for a process that has ended and waits for its parent. */
const isAlive = (pid) => readlinkSync(`/proc/${pid}/ns/net`);

describe("a lab", () => {
  it("leaves the machine's network alone, and has no process once it is disposed", async () => {
    const before = networkInterfaces();
    await using lab = await Lab.create();
    const host = await lab.host(await lab.network("198.51.100.0/24"), { wire: { delayMs: 10 } });
    const program = host.spawn(["sh", "-c", "setsid sleep 300 & readlink /proc/self/ns/user; exec sleep 300"]);
    const namespace = `${await once(program.stdout, "data")}`.trim();
    expect(networkInterfaces()).toEqual(before);
    const names = () => processesIn(namespace).map((pid) => readFileSync(`/proc/${pid}/comm`, "utf8").trim());
    // The shell prints before it becomes `sleep`.
    await expect
      .poll(names, { timeout: 20_000 })
      .toEqual(expect.arrayContaining(["sleep", "vde_switch", "wirefilter"]));
    await lab[Symbol.asyncDispose]();
    expect(processesIn(namespace)).toEqual([]);
    await expect(host.run(["true"])).rejects.toThrow("The lab is closed.");
  });

  it("leaves no process behind when the test process is killed", async () => {
    const fixture = fileURLToPath(new URL("./abandon.fixture.ts", import.meta.url));
    const test = spawn(process.execPath, ["--import", "tsx", fixture], { stdio: ["ignore", "pipe", "inherit"] });
    onTestFinished(() => test.kill("SIGKILL"));
    const namespace = `${await once(test.stdout, "data")}`.trim();
    expect(processesIn(namespace).length).toBeGreaterThan(3);
    test.kill("SIGKILL");
    await expect.poll(() => processesIn(namespace), { timeout: 20_000 }).toEqual([]);
  });
});
