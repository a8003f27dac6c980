import { type Endpoint, type LinkID, Node, ServiceID, SharedBuffer } from "ariba";
import { type Contender, LOOPBACK, type OnMessage, type Sender } from "../contender.ts";

export const SERVICE = ServiceID(1);
const SECRET = "the secret of the benchmark";

export interface Way {
  readonly scheme?: "tcp" | "udp";
  readonly isRelayed?: boolean;
  /** Sends `SharedBuffer`s, which are not copied. */
  readonly isShared?: boolean;
}

/** Listens, and gives the address. A secret only keeps the node from warning of an open spovnet. */
export async function found(node: Node, name: string, host: string, scheme = "tcp", more = {}): Promise<string> {
  const secret = host === LOOPBACK ? undefined : SECRET;
  await node.connect({ spovnet_name: "bench", node_name: name, listen_on: [`${scheme}://${host}:0`], secret, ...more });
  return `${host}:${(node.getEndpoints()[0] as Endpoint).port}${secret ? " with a secret" : ""}`;
}

/** As a private node. */
export async function join(node: Node, name: string, address: string, scheme = "tcp", more = {}): Promise<void> {
  const [endpoint, hasSecret] = address.split(" ");
  const bootstrap = { direct: [`${scheme}://${endpoint}`] };
  await node.connect({
    spovnet_name: "bench",
    node_name: name,
    listen_on: [],
    bootstrap,
    secret: hasSecret && SECRET,
    ...more,
  });
}

/** Each of a link's messages has one of 256 contents, so those can be shared buffers that never change. */
function sharing(): (bytes: Uint8Array) => Uint8Array | SharedBuffer {
  const buffers: SharedBuffer[] = [];
  return (bytes) => {
    if (bytes.length === 1) return bytes;
    buffers[bytes[0] as number] ??= SharedBuffer.adopt(bytes.slice());
    return buffers[bytes[0] as number] as SharedBuffer;
  };
}

export function ariba({ scheme = "tcp", isRelayed = false, isShared = false }: Way): Contender {
  const ends: Contender = {
    async listen(onMessage, { host, relay }) {
      const node = new Node();
      let from: LinkID;
      const reply = (bytes: Uint8Array): void => void node.sendMessage(bytes, from);
      node.bind(
        {
          onMessage: (message, _, link) => {
            from = link;
            onMessage(message.bytes(), reply);
          },
        },
        SERVICE,
      );
      if (relay === undefined) return found(node, "receiver", host, scheme);
      await join(node, "receiver", relay, scheme);
      return relay;
    },

    async dial(address, onFirst) {
      const node = new Node();
      const links = new Map<LinkID, { onUp(): void; onMessage: OnMessage }>();
      node.bind(
        {
          onLinkUp: (link) => links.get(link)?.onUp(),
          onMessage: (message, _, link) => links.get(link)?.onMessage(message.bytes(), () => {}),
        },
        SERVICE,
      );
      await join(node, "sender", address, scheme);
      const another = async (onMessage: OnMessage): Promise<Sender> => {
        const link = node.establishLink(node.generateNodeId("receiver"), SERVICE);
        await new Promise<void>((onUp) => links.set(link, { onUp, onMessage }));
        const { underlay, direct } = node.getLinkProperties(link);
        if (underlay !== scheme || direct === isRelayed) throw new Error("The link took another route.");
        const share = sharing();
        const send: Sender["send"] = isShared
          ? (bytes) => node.sendMessage(share(bytes), link)
          : (bytes) => node.sendMessage(bytes, link);
        return { send, drain: () => node.drain(link), another };
      };
      return another(onFirst);
    },
  };
  if (!isRelayed) return ends;
  return {
    ...ends,
    async relay() {
      const node = new Node();
      const passedBytes = (): number => node.inspect().circuits.reduce((sum, { bytes }) => sum + bytes, 0);
      return { address: await found(node, "relay", LOOPBACK, scheme), passedBytes };
    },
  };
}
