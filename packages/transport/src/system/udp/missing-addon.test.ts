import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";

const SCRIPT = `
  import { at, Bench, never } from ${JSON.stringify(new URL("./udp.fixture.ts", import.meta.url))};
  import { isAddonMissing } from ${JSON.stringify(new URL("../../underlay/socket-errors.ts", import.meta.url))};
  import { createRequire } from "node:module";
  const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes("udx-native"));
  const describe = (error) => ({ code: error.code, message: error.message, missing: isAddonMissing(error) });
  const bench = new Bench();
  const { underlay } = await bench.node([]);
  const early = isLoaded();
  const listen = await bench.node([at("127.0.0.1")]).then(isLoaded, describe);
  const dial = listen === true || (await underlay.dial(at("127.0.0.1", 1), never()).catch(describe));
  const observe = listen === true || (await underlay.observe(at("127.0.0.1", 1), never()).catch(describe));
  await bench.close();
  console.log(JSON.stringify({ early, listen, dial, observe }));
`;

async function run(...flags) {
  const args = [...flags, "--import", "tsx", "--input-type=module", "-e", SCRIPT];
  return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
}

it("loads udx-native only when a socket is needed", async () => {
  expect(await run()).toMatchObject({ early: false, listen: true });
});

it("says why UDP is out of use where udx-native cannot be loaded", async () => {
  const { listen, dial, observe } = await run("--no-addons");
  const reason = { missing: true, message: expect.stringMatching(/^udx-native could not be loaded \(.*addon.*\)$/i) };
  expect([dial, observe]).toEqual([reason, reason]);
  expect(listen).toEqual({
    code: "ADDRESS_NOT_AVAILABLE",
    missing: true,
    message: expect.stringContaining(dial.message),
  });
});

it.each(["bun", "deno"])("does without udx-native on %s, where it would end the process", async (runtime) => {
  const { listen } = await run("--import", `data:text/javascript,process.versions.${runtime}="1"`);
  expect(listen).toMatchObject({ missing: true, message: expect.stringContaining("this runtime lacks") });
});
