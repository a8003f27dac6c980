import { PassThrough } from "node:stream";
import { systemEnvironment } from "@ariba/core/system";
import { expect, it, vi } from "vitest";
import { decodePacket, encodePacket } from "./packets.ts";
import { UdpSocket } from "./udp-socket.ts";

const dialId = "11".repeat(16);
const source = { addr: "10.0.0.9", port: 6000 };

/** A wildcard listener on a host with the addresses 127.0.0.1 and 10.0.0.1, and no network beneath it. */
function listen() {
  let receiver: (packet: Uint8Array, from: unknown) => void;
  const sent = [];
  const host = { ...systemEnvironment, logger: { error: vi.fn() }, accept: vi.fn() };
  const socket = {
    port: 5000,
    send: (packet) => sent.push(decodePacket(packet)),
    onPacket(given) {
      receiver = given;
    },
    openStream: () => ({ duplex: new PassThrough() }),
  };
  new UdpSocket(socket, "0.0.0.0", host, () => ["127.0.0.1", "10.0.0.1"]).listen();
  return { host, sent, receive: (packet, from) => receiver(encodePacket(packet), from) };
}

it("answers nothing that comes from port 0", () => {
  const { host, sent, receive } = listen();
  receive({ type: "knock", dialId }, source);
  const connect = { type: "connect", dialId, cookie: sent.pop().cookie, streamId: 1, dialled: "10.0.0.1" };
  for (const packet of [{ type: "knock", dialId }, connect]) receive(packet, { ...source, port: 0 });
  expect([sent, host.accept.mock.calls, host.logger.error.mock.calls]).toEqual([[], [], []]);
});

it.each([
  ["10.0.0.1", "10.0.0.1"],
  ["10.0.0.2", "0.0.0.0"],
  ["127.0.0.1", "0.0.0.0"],
])("takes a remote dialler's word that it dialled %s for the local address %s", (dialled, addr) => {
  const { host, sent, receive } = listen();
  receive({ type: "knock", dialId }, source);
  receive({ type: "connect", dialId, cookie: sent[0].cookie, streamId: 1, dialled }, source);
  expect(host.accept.mock.calls).toMatchObject([[{ local: { addr, port: 5000 } }]]);
});
