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

/** Real nodes on real sockets, in this process, that join through one, `together` in a tick. Gives a row for {@link LOOPBACK_COLUMNS}. */
export async function measureLoopback(overlay: string, size: number, together: number): Promise<string[]> {
  const nodes = Array.from({ length: size }, () => new Node());
  const [first, ...others] = nodes as [Node, ...Node[]];
  const config = { spovnet_name: "bench", overlay, listen_on: ["127.0.0.1:0"] };
  try {
    await first.connect(config);
    const startedAt = performance.now();
    const bootstrap = { direct: first.getEndpoints() };
    for (let start = 0; start < others.length; start += together) {
      await Promise.all(others.slice(start, start + together).map((node) => node.connect({ ...config, bootstrap })));
    }
    const joinedAt = performance.now();
    const members: Viewer[] = nodes.map((node) => ({ id: node.getNodeId(), node }));
    while (!isOneSpovnet(overlay, members)) {
      if (performance.now() - joinedAt > 300_000)
        throw new Error(`${size} nodes on ${overlay} have not agreed in five minutes.`);
      await setTimeout(10);
    }
    const agreedAt = performance.now();

    const ids = members.map(({ id }) => id);
    let rightLookups = 0;
    for (let index = 0; index < KEYS; index++) {
      const answers = await Promise.all(nodes.map((node) => node.findResponsibleNode(`key ${index}`)));
      const owner = ownerOf(overlay, ids, `key ${index}`);
      rightLookups += answers.filter((answer) => answer === owner).length;
    }
    await first.dht.put("colour", "red");
    let rightReads = 0;
    for (const node of nodes) {
      const values = await node.dht.get("colour").catch(() => []);
      if (Buffer.concat(values).toString() === "red") rightReads++;
    }
    const times = [joinedAt - startedAt, agreedAt - joinedAt].map((ms) => (ms / 1000).toFixed(2));
    return [overlay, ...times, `${rightLookups} of ${KEYS * size}`, `${rightReads} of ${size}`];
  } finally {
    await Promise.all(nodes.map((node) => node.leave()));
  }
}
