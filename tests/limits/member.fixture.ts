// A node that echoes messages, and can use up the file descriptors of its process.
import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import { systemDiscovery } from "@ariba/overlay/system";
import { Node, ServiceID } from "ariba";
import { obey } from "./obey.ts";

const CHAT = ServiceID(111);
const warnings: string[] = [];
const note = ({ reason, err }, message) => warnings.push(`${message}: ${reason ?? err}`);
const logger = { debug() {}, info() {}, warn: note, error: note, child: () => logger };
const node = new Node({ logger });
node.bind({ onMessage: (message, _remote, link) => node.sendMessage(message, link) }, CHAT);
const hoard: number[] = [];

function release(count = hoard.length): void {
  for (const descriptor of hoard.splice(0, count)) closeSync(descriptor);
}

obey({
  async connect(config) {
    await node.connect({ spovnet_name: "test", node_name: "bob", ...config });
    return node.getEndpoints();
  },
  leave: () => node.leave(),
  inspect: () => node.inspect(),
  loadDnsCodec: async () => void (await systemDiscovery.loadDnsCodec()),
  warnings: () => warnings,
  async link(remote) {
    const link = node.establishLink(remote, CHAT);
    node.sendMessage("hello", link);
    await node.flush(link);
    return link;
  },
  properties: (link) => node.getLinkProperties(link),
  exhaust(spare = 0) {
    try {
      for (;;) hoard.push(openSync(devNull, "r"));
    } catch (error) {
      if (error.code !== "EMFILE") throw error;
    }
    release(spare);
  },
  release,
});
