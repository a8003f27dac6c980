import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { bundle } from "../../../../tests/support/bundle.ts";

describe("the default logger", () => {
  it("keeps at most 1 MiB for a stderr that is not read, and later says how many lines were lost", async () => {
    // Not under tsx, whose child process shares stderr and so makes it blocking.
    const child = spawn(process.execPath, [await bundle(new URL("stderr-logger.fixture.ts", import.meta.url))]);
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
      const { stderrLogger } = await import(${JSON.stringify(import.meta.resolve("./stderr-logger.ts"))});
      await new Promise((resolve) => process.stdin.on("end", resolve).resume());
      for (let line = 0; line < 3; line++) {
        stderrLogger().warn({}, "unheard");
        await new Promise((resolve) => setImmediate(resolve));
      }`;
    const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", program]);
    await once(child.stderr.destroy(), "close");
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});
