// `pnpm bench:ports`: what a million idle ports take, and what is left once they are killed.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Node } from "ariba";
import { type PortID, Ports } from "ariba/ports";

const COUNT = 1_000_000;

async function megabytes(): Promise<{ heap: number; rss: number }> {
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    globalThis.gc?.();
  }
  const { heapUsed, rss } = process.memoryUsage();
  return { heap: heapUsed / 1e6, rss: rss / 1e6 };
}

const node = new Node();
const ports = new Ports(node);
await node.connect({ spovnet_name: "bench", listen_on: [] });
const baseline = await megabytes();
const ids: PortID[] = Array.from({ length: COUNT }, () => ports.port(() => {}));
const full = await megabytes();
for (const id of ids.splice(0)) ports.kill(id);
const emptied = await megabytes();
await node.leave();

console.log("| When | Heap, MB | Of the baseline | Resident, MB |\n| --- | --- | --- | --- |");
for (const [when, { heap, rss }] of Object.entries({ Before: baseline, "With the ports": full, Killed: emptied })) {
  console.log(`| ${when} | ${heap.toFixed(1)} | ${(heap / baseline.heap).toFixed(2)} | ${rss.toFixed(0)} |`);
}
