import { type CommunicationListener, type Endpoint, type LinkID, Node, ServiceID } from "ariba";
import type { Contender, OnMessage } from "../contender.ts";

const SERVICE = ServiceID(1);
const portOf = (node: Node): number => (node.getEndpoints()[0] as Endpoint).port;

/** Listens unless it has a port to bootstrap from. */
async function join(node: Node, name: string, scheme: string, port: number | undefined): Promise<void> {
  const endpoints = [`${scheme}://127.0.0.1:${port ?? 0}`];
  const place = port === undefined ? { listen_on: endpoints } : { listen_on: [], bootstrap: { direct: endpoints } };
  await node.connect({ spovnet_name: "bench", node_name: name, ...place });
}

function nodeFor(onMessage: OnMessage): Node {
  const node = new Node();
  let link: LinkID;
  const reply = (bytes: Uint8Array): void => void node.sendMessage(bytes, link);
  const listener: CommunicationListener = {
    onLinkUp: (id) => {
      link = id;
    },
    onMessage: (message) => onMessage(message.bytes(), reply),
  };
  node.bind(listener, SERVICE);
  return node;
}

export function aribaOver(scheme: "tcp" | "udp", relays: 0 | 1): Contender {
  const ends: Contender = {
    async listen(onMessage, relayPort) {
      const node = nodeFor(onMessage);
      await join(node, "receiver", scheme, relayPort);
      return relayPort ?? portOf(node);
    },

    async dial(port, onMessage) {
      const node = nodeFor(onMessage);
      await join(node, "sender", scheme, port);
      const link = node.establishLink(node.generateNodeId("receiver"), SERVICE);
      while (node.getLinkProperties(link).state !== "up") await new Promise((resolve) => setTimeout(resolve, 10));
      const route = node.getLinkProperties(link);
      if (route.underlay !== scheme || route.relays.length !== relays) throw new Error("The link took another route.");
      return { send: (bytes) => node.sendMessage(bytes, link), drain: () => node.drain(link) };
    },
  };
  if (relays === 0) return ends;
  return {
    ...ends,
    async relay() {
      const node = new Node();
      await join(node, "relay", scheme, undefined);
      return {
        port: portOf(node),
        passedBytes: () => node.inspect().circuits.reduce((sum, { bytes }) => sum + bytes, 0),
      };
    },
  };
}
