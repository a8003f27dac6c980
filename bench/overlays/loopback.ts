import { setTimeout } from "node:timers/promises";
import { Node } from "ariba";
import { isOneSpovnet, ownerOf, type Viewer } from "./views.ts";

const KEYS = 100;

export const LOOPBACK_COLUMNS = [
  "Overlay",
  "All joined after, s",
  "Agreed after that, s",
  "Right lookups",
  "Right reads",
];

/** Real nodes on real sockets, in this process, that join through one in one tick. Gives a row for {@link LOOPBACK_COLUMNS}. */
export async function measureLoopback(overlay: string, size = 24): Promise<string[]> {
  const nodes = Array.from({ length: size }, () => new Node());
  const [first, ...others] = nodes as [Node, ...Node[]];
  const config = { spovnet_name: "bench", overlay, listen_on: ["127.0.0.1:0"] };
  try {
    await first.connect(config);
    const startedAt = performance.now();
    await Promise.all(others.map((node) => node.connect({ ...config, bootstrap: { direct: first.getEndpoints() } })));
    const joinedAt = performance.now();
    const members: Viewer[] = nodes.map((node) => ({ id: node.getNodeId(), node }));
    while (!isOneSpovnet(overlay, members) && performance.now() - joinedAt < 60_000) await setTimeout(10);
    const agreedAt = performance.now();

    const ids = members.map(({ id }) => id);
    let rightLookups = 0;
    for (let index = 0; index < KEYS; index++) {
      const answers = await Promise.all(nodes.map((node) => node.findResponsibleNode(`key ${index}`)));
      rightLookups += answers.filter((answer) => answer === ownerOf(overlay, ids, `key ${index}`)).length;
    }
    await first.dht.put("colour", "red");
    const reads = await Promise.all(nodes.map((node) => node.dht.get("colour")));
    const rightReads = reads.filter((values) => Buffer.concat(values).toString() === "red").length;
    const times = [joinedAt - startedAt, agreedAt - joinedAt].map((ms) => (ms / 1000).toFixed(2));
    return [overlay, ...times, `${rightLookups} of ${KEYS * size}`, `${rightReads} of ${size}`];
  } finally {
    await Promise.all(nodes.map((node) => node.leave()));
  }
}
