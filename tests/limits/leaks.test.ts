import { expect, it } from "vitest";
import { startChild } from "./child.ts";

const CYCLES = 100_000;
/** 16 bytes a cycle, which is less than any object takes. */
const SLACK = { heapBytes: 16 * CYCLES, listeners: 0, timers: 0, sockets: 0 };

it("100,000 links and calls under one signal, among guests and silent clients, leave nothing behind", async () => {
  const child = await startChild("cycles", { flags: ["--expose-gc", "--max-old-space-size=200"] });
  await child.ask("warmUp");
  const baseline = await child.ask("usage");
  const grown = async () => {
    const usage = await child.ask("usage");
    return Object.keys(SLACK).filter((kind) => usage[kind] > baseline[kind] + SLACK[kind]);
  };

  await child.ask("addSilentClients", 100);
  expect(await child.ask("cycles", CYCLES)).toEqual({ cycles: CYCLES, guests: 20 });
  expect(await child.ask("whySilentClientsWent")).toEqual({ "no handshake within 10000 ms": 100 });
  expect(await grown()).toEqual([]);
  expect(baseline.listeners).toBe(0);

  await child.ask("cycles", 2000, { isLeaky: true });
  expect(await grown()).toEqual(Object.keys(SLACK));
});
