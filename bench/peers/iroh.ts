import { createRequire } from "node:module";
import type { BiStream, Endpoint } from "@number0/iroh";
import { type Contender, LOOPBACK, type OnMessage, type Sender } from "../contender.ts";
import { splitter, withPrefix } from "../framing.ts";

const binding: typeof import("@number0/iroh") = createRequire(import.meta.url)("@number0/iroh");
const ALPN = [...Buffer.from("bench")];
const BATCH_BYTES = 64 * 1024;

/** With no relay and no discovery. */
function bind(host: string): Promise<Endpoint> {
  const builder = binding.Endpoint.builder();
  builder.applyMinimal();
  builder.relayMode(binding.RelayMode.disabled());
  builder.alpns([ALPN]);
  builder.bindAddr(`${host}:0`);
  return builder.bind();
}

/** The binding takes one write at a time, so messages that wait for it go in one. */
function receiveOn({ send: output, recv: input }: BiStream, onMessage: OnMessage): Sender {
  let waiting: Buffer[] = [];
  let waitingBytes = 0;
  let writing: Promise<void> | undefined;
  const write = async (): Promise<void> => {
    while (waitingBytes > 0) {
      const bytes = Buffer.concat(waiting);
      [waiting, waitingBytes] = [[], 0];
      await output.writeAll(Array.from(bytes));
    }
    writing = undefined;
  };
  const send = (bytes: Uint8Array): boolean => {
    waiting.push(withPrefix(bytes));
    waitingBytes += bytes.length;
    writing ??= write();
    return waitingBytes < BATCH_BYTES;
  };
  const take = splitter((bytes) => onMessage(bytes, send));
  const read = async (): Promise<never> => {
    for (;;) take(Buffer.from(await input.read(BATCH_BYTES)));
  };
  void read();
  return { send, drain: async () => writing };
}

/** The binding closes what the garbage collector takes. */
const kept: unknown[] = [];

export const iroh: Contender = {
  async listen(onMessage, { host }) {
    const endpoint = await bind(host);
    void endpoint.acceptNext().then(async (incoming) => {
      const connection = await (await incoming?.accept())?.connect();
      kept.push(endpoint, connection);
      if (connection) receiveOn(await connection.acceptBi(), onMessage);
    });
    return `${endpoint.id()} ${endpoint.boundSockets().find((socket) => socket.startsWith(host))}`;
  },
  async dial(address, onMessage) {
    const [id = "", socket = ""] = address.split(" ");
    const endpoint = await bind(LOOPBACK);
    const connection = await endpoint.connect(
      new binding.EndpointAddr(binding.EndpointId.fromString(id), null, [socket]),
      ALPN,
    );
    kept.push(endpoint, connection);
    return receiveOn(await connection.openBi(), onMessage);
  },
};
