// One process of the soak. Its notes are written at once, so the judge hears of all that was confirmed before a kill.
import { readdirSync } from "node:fs";
import { Node } from "ariba";
import { notify, now, serve } from "../lab/calls.ts";
import { Workload } from "./workload.ts";

const node = new Node();
let workload: Workload;

serve({
  async start(config, names, number) {
    workload = new Workload({ node, number, tell: (note) => notify({ ...note, at: now() }) });
    await node.connect(config);
    workload.start(names);
  },
  work: (method, ...args) => workload[method](...args),
  leave: () => node.leave(),
  weigh() {
    // Buffers that one collection finds dead are counted until the next.
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    return {
      "Heap and buffers, MB": (heapUsed + arrayBuffers) / 1e6,
      "Resident, MB": rss / 1e6,
      "File descriptors": readdirSync("/proc/self/fd").length,
      Timers: process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length,
    };
  },
});
