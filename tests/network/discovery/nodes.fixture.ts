// Any number of nodes in one process of the lab.
import { lookup } from "node:dns/promises";
import { type ConfigInput, Node } from "ariba";
import { notify, now, serve } from "../lab/calls.ts";

const nodes = new Map<string, Node>();

function begin(name: string, config: ConfigInput): Promise<void> {
  const node = new Node();
  nodes.set(name, node);
  node.bind({
    onNodeJoin: () => notify({ name, type: "join", at: now() }),
    onNodeLeave: () => notify({ name, type: "leave", at: now() }),
  });
  return node.connect({ ...config, node_name: name });
}

serve({
  /** Gives how long that took, and the names of the neighbours that it came back with. */
  async connect(name: string, config: ConfigInput) {
    const startedAt = now();
    await begin(name, config);
    const { neighbors } = (nodes.get(name) as Node).inspect();
    return { ms: now() - startedAt, neighbors: neighbors.map((neighbor) => neighbor.name).sort() };
  },
  /** Calls `leave` while `connect` is under way. Gives the code that `connect` rejects with, and when it was called. */
  async abandon(name: string, config: ConfigInput, afterMs: number) {
    const outcome = begin(name, config).catch((error: { code: string }) => error.code);
    await new Promise((resolve) => setTimeout(resolve, afterMs));
    const leftAt = now();
    await nodes.get(name)?.leave();
    return { leftAt, code: await outcome };
  },
  openStream(name: string, other: string) {
    const node = nodes.get(name) as Node;
    node.openStream(node.generateNodeId(other), 1).on("error", () => {});
  },
  /** How long a lookup of the application's own takes. */
  async timeOwnLookup(hostName: string) {
    const startedAt = now();
    await lookup(hostName);
    return now() - startedAt;
  },
  leave: (name: string) => nodes.get(name)?.leave(),
});
