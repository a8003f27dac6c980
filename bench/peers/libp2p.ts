import { tcp } from "@libp2p/tcp";
import { tls } from "@libp2p/tls";
import { yamux } from "@libp2p/yamux";
import { multiaddr } from "@multiformats/multiaddr";
import { createLibp2p, type Libp2p, type Libp2pOptions } from "libp2p";
import { type Contender, LOOPBACK, type OnMessage, type Sender } from "../contender.ts";
import { splitter, withPrefix } from "../framing.ts";

type Stream = Awaited<ReturnType<Libp2p["dialProtocol"]>>;

const PROTOCOL = "/bench/1";
/** As large as ariba's from the start. */
const WINDOW_BYTES = 4 * 1024 * 1024;

function start(listen: string[], { transports = [], services }: Libp2pOptions = {}): Promise<Libp2p> {
  return createLibp2p({
    addresses: { listen },
    transports: [tcp(), ...transports],
    connectionEncrypters: [tls()],
    streamMuxers: [yamux({ streamOptions: { initialStreamWindowSize: WINDOW_BYTES } })],
    connectionMonitor: { enabled: false },
    services,
  });
}

function receiveOn(stream: Stream, onMessage: OnMessage): Sender {
  const send = (bytes: Uint8Array): boolean => stream.send(withPrefix(bytes));
  const take = splitter((bytes) => onMessage(bytes, send));
  stream.addEventListener("message", ({ data }) => {
    for (const part of data instanceof Uint8Array ? [data] : data)
      take(Buffer.from(part.buffer, part.byteOffset, part.length));
  });
  const drain = (): Promise<unknown> =>
    new Promise((resolve) => stream.addEventListener("drain", resolve, { once: true }));
  return { send, drain };
}

function contender(moreOptions: () => Promise<Libp2pOptions>): Contender {
  return {
    async listen(onMessage, { host, relay }) {
      const node = await start([relay ? `${relay}/p2p-circuit` : `/ip4/${host}/tcp/0`], await moreOptions());
      await node.handle(PROTOCOL, (stream) => void receiveOn(stream, onMessage));
      return String(node.getMultiaddrs()[0]);
    },
    async dial(address, onMessage) {
      const node = await start([], await moreOptions());
      return receiveOn(await node.dialProtocol(multiaddr(address), PROTOCOL), onMessage);
    },
  };
}

export const direct = contender(async () => ({}));

/** Loaded late, so that it does not count towards the start of a direct node. */
const relaying = async () => ({ ...(await import("@libp2p/circuit-relay-v2")), ...(await import("@libp2p/identify")) });

export const relayed: Contender = {
  ...contender(async () => {
    const { circuitRelayTransport, identify } = await relaying();
    return { transports: [circuitRelayTransport()], services: { identify: identify() } };
  }),
  async relay() {
    const { circuitRelayServer, identify } = await relaying();
    const services = {
      identify: identify(),
      relay: circuitRelayServer({ reservations: { applyDefaultLimit: false } }),
    };
    return { address: String((await start([`/ip4/${LOOPBACK}/tcp/0`], { services })).getMultiaddrs()[0]) };
  },
};
