import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { connect, createServer, type TLSSocket } from "node:tls";
import type { Contender, OnMessage, Sender } from "../contender.ts";

// A bare TLS socket with a length prefix and one write a tick: no acknowledgements, no flow control, no recovery.

/** A pre-shared key spares the benchmark a certificate. The records are encrypted just the same. */
const KEY = Buffer.alloc(32, 1);
const TLS = { ciphers: "TLS_AES_128_GCM_SHA256", minVersion: "TLSv1.3" } as const;
const PREFIX_BYTES = 4;
/** Batches of 256 KiB or 1 MiB make it no faster. */
const BATCH_BYTES = 64 * 1024;

function senderOn(socket: TLSSocket): Sender {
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
        batch = Buffer.allocUnsafe(BATCH_BYTES + 2 * size);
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

function receiveOn(socket: TLSSocket, onMessage: OnMessage): Sender {
  const sender = senderOn(socket.setNoDelay(true));
  const reply = (bytes: Uint8Array): void => void sender.send(bytes);
  const prefix = Buffer.alloc(PREFIX_BYTES);
  /** The prefix or the message that spans reads, and how much of it is here. */
  let partial: Buffer | undefined;
  let filled = 0;
  socket.on("data", (chunk: Buffer) => {
    const { buffer, byteOffset, length } = chunk;
    let at = 0;
    while (at < length) {
      if (!partial) {
        const size = at + PREFIX_BYTES <= length ? chunk.readUInt32LE(at) : Infinity;
        if (at + PREFIX_BYTES + size <= length) {
          onMessage(new Uint8Array(buffer, byteOffset + at + PREFIX_BYTES, size), reply);
          at += PREFIX_BYTES + size;
          continue;
        }
        partial = prefix;
      }
      const copied = chunk.copy(partial, filled, at);
      at += copied;
      filled += copied;
      if (filled < partial.length) break;
      filled = 0;
      if (partial !== prefix) onMessage(partial, reply);
      partial = partial === prefix ? Buffer.allocUnsafe(prefix.readUInt32LE(0)) : undefined;
    }
  });
  return sender;
}

export const floor: Contender = {
  async listen(onMessage) {
    const server = createServer({ ...TLS, pskCallback: () => KEY }, (socket) => receiveOn(socket, onMessage));
    await once(server.listen(0, "127.0.0.1"), "listening");
    return (server.address() as AddressInfo).port;
  },

  async dial(port, onMessage) {
    const pskCallback = (): { psk: Buffer; identity: string } => ({ psk: KEY, identity: "bench" });
    const socket = connect({ ...TLS, host: "127.0.0.1", port, pskCallback, checkServerIdentity: () => undefined });
    await once(socket, "secureConnect");
    return receiveOn(socket, onMessage);
  },
};
