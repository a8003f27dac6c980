// A bare socket with a length prefix and one write a tick: no acknowledgements, no flow control, no recovery.
import { once } from "node:events";
import { type AddressInfo, createConnection, createServer, type Server, type Socket } from "node:net";
import { connect, createServer as createTlsServer, type TLSSocket } from "node:tls";
import { type Contender, LOOPBACK, type OnMessage, type Sender, splitAddress } from "../contender.ts";
import { PREFIX_BYTES, splitter } from "../framing.ts";

/** A pre-shared key spares the benchmark a certificate. The records are encrypted just the same. */
const KEY = Buffer.alloc(32, 1);
const TLS = { ciphers: "TLS_AES_128_GCM_SHA256", minVersion: "TLSv1.3" } as const;
/** Batches of 256 KiB or 1 MiB make it no faster. */
const BATCH_BYTES = 64 * 1024;

function senderOn(socket: Socket): Sender {
  let batch = Buffer.allocUnsafe(0);
  let start = 0;
  let end = 0;
  let written: Promise<void> | undefined;
  const write = (): void => {
    if (end > start) socket.write(batch.subarray(start, end));
    start = end;
  };
  const writeThisTick = (done: () => void): void =>
    void setImmediate(() => {
      written = undefined;
      write();
      done();
    });
  return {
    send(bytes) {
      const size = PREFIX_BYTES + bytes.length;
      if (end + size > batch.length) {
        write();
        batch = Buffer.allocUnsafe(size > BATCH_BYTES ? size : BATCH_BYTES + 2 * size);
        start = end = 0;
      }
      batch.writeUInt32LE(bytes.length, end);
      batch.set(bytes, end + PREFIX_BYTES);
      end += size;
      written ??= new Promise(writeThisTick);
      return end < BATCH_BYTES;
    },
    async drain() {
      await written;
      start = end = batch.length;
      if (socket.writableNeedDrain) await once(socket, "drain");
    },
  };
}

function receiveOn(socket: Socket, onMessage: OnMessage): Sender {
  const sender = senderOn(socket.setNoDelay(true));
  const reply = (bytes: Uint8Array): void => void sender.send(bytes);
  socket.on(
    "data",
    splitter((bytes) => onMessage(bytes, reply)),
  );
  return sender;
}

export async function listenOn(server: Server, host: string): Promise<string> {
  await once(server.listen(0, host), "listening");
  return `${host}:${(server.address() as AddressInfo).port}`;
}

export async function dialTcp(address: string): Promise<Socket> {
  const socket = createConnection({ ...splitAddress(address), noDelay: true });
  await once(socket, "connect");
  return socket;
}

const tlsServer = (onSocket: (socket: TLSSocket) => void): Server =>
  createTlsServer({ ...TLS, noDelay: true, pskCallback: () => KEY }, onSocket);

async function secure(socket: Socket): Promise<TLSSocket> {
  const pskCallback = (): { psk: Buffer; identity: string } => ({ psk: KEY, identity: "bench" });
  const secured = connect({ ...TLS, socket, pskCallback, checkServerIdentity: () => undefined });
  await once(secured, "secureConnect");
  return secured;
}

export const bareTcp: Contender = {
  listen: (onMessage, { host }) =>
    listenOn(
      createServer((socket) => receiveOn(socket, onMessage)),
      host,
    ),
  dial: async (address, onMessage) => receiveOn(await dialTcp(address), onMessage),
};

export const floor: Contender = {
  listen: (onMessage, { host }) =>
    listenOn(
      tlsServer((socket) => receiveOn(socket, onMessage)),
      host,
    ),
  dial: async (address, onMessage) => receiveOn(await secure(await dialTcp(address)), onMessage),
};

/** TLS from end to end, inside TLS to a process that pipes its first two clients together. */
export const nestedFloor: Contender = {
  async relay() {
    let first: TLSSocket | undefined;
    const pair = (socket: TLSSocket): void => {
      first?.pipe(socket).pipe(first);
      first = socket;
    };
    return { address: await listenOn(tlsServer(pair), LOOPBACK) };
  },
  async listen(onMessage, { relay = "" }) {
    tlsServer((socket) => receiveOn(socket, onMessage)).emit("connection", await secure(await dialTcp(relay)));
    return relay;
  },
  dial: async (address, onMessage) => receiveOn(await secure(await secure(await dialTcp(address))), onMessage),
};
