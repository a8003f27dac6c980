import { expect, it } from "vitest";
import { startChild } from "./child.ts";

const CYCLES = 100_000;
/** 16 bytes a cycle, which is less than any object takes. */
const SLACK = { heapBytes: 16 * CYCLES, listeners: 0, timers: 0, sockets: 0 };
/**
 * Now and then a guest leaves just as a link to it is opened, or while it serves as a relay. The search for it, or for
 * another relay, has timers and dials of its own, which end within 20 s.
 */
const SEARCH = { kinds: ["timers", "sockets"], patience: { timeout: 30_000, interval: 500 } };

it("100,000 links and calls under one signal, among guests and silent clients, leave nothing behind", async () => {
  const child = await startChild("cycles", { flags: ["--expose-gc", "--max-old-space-size=200"] });
  await child.ask("cycles", 2000);
  const beforeAnyGuest = await child.ask("usage");
  await child.ask("warmUp");
  const baseline = { ...beforeAnyGuest, heapBytes: (await child.ask("usage")).heapBytes };
  const grown = async () => {
    // An idle contact would close, and the timers that it frees could hide others.
    await child.ask("cycles", 1);
    const usage = await child.ask("usage");
    return Object.keys(SLACK).filter((kind) => usage[kind] > baseline[kind] + SLACK[kind]);
  };

  await child.ask("addSilentClients", 100);
  expect(await child.ask("cycles", CYCLES)).toEqual({ cycles: CYCLES, guests: 20 });
  expect(await child.ask("whySilentClientsWent")).toEqual({ "no handshake within 10000 ms": 100 });
  expect((await grown()).filter((kind) => !SEARCH.kinds.includes(kind))).toEqual([]);
  await expect.poll(grown, SEARCH.patience).toEqual([]);
  expect(baseline.listeners).toBe(0);

  await child.ask("cycles", 2000, { isLeaky: true });
  expect(await grown()).toEqual(Object.keys(SLACK));
});
