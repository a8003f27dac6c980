import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import SecretStream from "@hyperswarm/secret-stream";
import DHT from "hyperdht";
import { type Contender, type OnMessage, type Sender, splitAddress } from "../contender.ts";
import { dialTcp, listenOn } from "../contenders/floor.ts";

type Secret = Duplex & { alloc(size: number): Buffer };

/** From the second message of a tick on, the socket gathers them. */
function gatherer(socket: Socket): () => void {
  let sentThisTick = 0;
  const release = (): void => {
    sentThisTick = 0;
    socket.uncork();
  };
  return () => {
    if (++sentThisTick === 1) setImmediate(release);
    else if (sentThisTick === 2) socket.cork();
  };
}

/** These streams keep message bounds by themselves. They hold on to what is written, so that is a copy. */
function receiveOn(stream: Secret, onMessage: OnMessage, beforeSmall = (): void => {}): Sender {
  const send = (bytes: Uint8Array): boolean => {
    if (bytes.length < 1024) {
      beforeSmall();
      return stream.write(Buffer.from(bytes));
    }
    // The stream encrypts its own latest buffer in place.
    const copy = stream.alloc(bytes.length);
    copy.set(bytes);
    return stream.write(copy);
  };
  stream.on("data", (bytes: Uint8Array) => onMessage(bytes, send));
  return { send, drain: () => once(stream, "drain") };
}

export const secretStream: Contender = {
  listen(onMessage, { host }) {
    const server = createServer({ noDelay: true }, (socket) => receiveOn(new SecretStream(false, socket), onMessage));
    return listenOn(server, host);
  },
  async dial(address, onMessage) {
    const socket = await dialTcp(address);
    const stream = new SecretStream(true, socket);
    await once(stream, "connect");
    return receiveOn(stream, onMessage, gatherer(socket));
  },
};

const BOOTSTRAP_PORT = 49_737;
const KEY_PAIR = DHT.keyPair(Buffer.alloc(32, 1));

/** On a DHT of its own, with no public server. */
export const hyperdht: Contender = {
  async listen(onMessage, { host }) {
    await DHT.bootstrapper(BOOTSTRAP_PORT, host).fullyBootstrapped();
    const options = { bootstrap: [{ host, port: BOOTSTRAP_PORT }], host, ephemeral: false, firewalled: false };
    for (const _ of [1, 2]) await new DHT(options).fullyBootstrapped();
    await new DHT(options).createServer((stream: Secret) => receiveOn(stream, onMessage)).listen(KEY_PAIR);
    return `${host}:${BOOTSTRAP_PORT}`;
  },
  async dial(address, onMessage) {
    const bootstrap = splitAddress(address);
    const stream = new DHT({ bootstrap: [bootstrap], host: bootstrap.host }).connect(KEY_PAIR.publicKey);
    await once(stream, "open");
    return receiveOn(stream, onMessage);
  },
};
