import { PassThrough } from "node:stream";
import { SimulatedNetwork } from "@ariba/testing";
import { aesGcm } from "@ariba/transport/system";
import { SealedDatagrams } from "../../../../packages/transport/src/path/sealed-datagrams.ts";
import { decodePacket, encodePacket } from "../../../../packages/transport/src/system/udp/packets.ts";
import { UdpSocket } from "../../../../packages/transport/src/system/udp/udp-socket.ts";
import type { Round } from "../round.ts";

const ADDRESSES = ["192.0.2.1", "127.0.0.1", "::", "2001:db8::1", "::ffff:192.0.2.1", "1:2:3:4:5:6:7.8.9.10"];

/** A socket that listens and dials. It must never answer with more bytes than it got, save to its own dial's cookie. */
export async function dialPackets(round: Round): Promise<void> {
  const { mutator, logger } = round;
  const network = new SimulatedNetwork({ seed: round.seed });
  const { clock, random } = network.addHost().environment;
  const from = { addr: "192.0.2.2", port: 5000 };
  const heard = { dialId: "00".repeat(16), cookie: mutator.noise(16), ownDialId: "" };
  let [receive, answeredBytes] = [undefined, 0];
  const send = (bytes) => {
    const packet = decodePacket(bytes);
    if (packet.type === "cookie") Object.assign(heard, packet);
    if (packet.type === "knock") heard.ownDialId = packet.dialId;
    if (packet.type === "cookie" || packet.type === "connected") answeredBytes += bytes.length;
  };
  const onPacket = (receiver) => {
    receive = receiver;
  };
  const raw = { port: 5000, send, onPacket, openStream: () => ({ duplex: new PassThrough() }), close: async () => {} };
  const accept = ({ pipe }) => pipe.destroy();
  const socket = new UdpSocket(raw, "::", { clock, random, logger, accept }, () => ADDRESSES);
  socket.listen();

  while (!round.isOver) {
    const dial = new AbortController();
    socket[mutator.pick(["dial", "observe"])](from, dial.signal).catch(
      (thrown) => dial.signal.aborted || round.fail(thrown.stack),
    );
    for (let left = 32; left > 0; left--) {
      const type = mutator.pick(["knock", "cookie", "connect", "connected"]);
      const dialId = type === "knock" || type === "connect" ? heard.dialId : heard.ownDialId;
      const addr = mutator.chance(0.7)
        ? mutator.pick(ADDRESSES)
        : mutator.text(mutator.pick(ADDRESSES), [":", ".", "%", "0"]);
      const fields = { streamId: mutator.number() >>> 0, dialled: addr, seen: { addr, port: mutator.below(3) } };
      const valid = encodePacket({ type, dialId, cookie: heard.cookie, ...fields });
      // All but the first bytes are padding.
      const input = mutator.chance(0.2)
        ? mutator.bytes(valid)
        : Buffer.concat([mutator.bytes(valid.subarray(0, 56)), valid.subarray(56)]);
      answeredBytes = 0;
      receive(round.note(input), from);
      round.count(decodePacket(input) !== undefined);
      if (answeredBytes > input.length) round.fail(`the answer has ${answeredBytes} bytes`);
    }
    await network.advance(mutator.pick([1, 300]));
    dial.abort();
  }
}

/** Only a packet that is as it was sealed may come through, and only once. */
export function sealedDatagrams(round: Round): void {
  const { mutator } = round;
  const keys = new Map();
  const secure = { exportKey: (label) => keys.get(label) ?? keys.set(label, mutator.noise(32)).get(label) };
  const wire = { packet: undefined, receive: undefined, opened: undefined };
  const raw = {
    maxBytes: 1132,
    send: (packet) => Object.assign(wire, { packet }),
    onReceive: (receive) => Object.assign(wire, { receive }),
  };
  const sender = new SealedDatagrams(raw, secure, "dialler", aesGcm);
  new SealedDatagrams(raw, secure, "acceptor", aesGcm).onReceive((opened) => Object.assign(wire, { opened }));

  while (!round.isOver) {
    const plain = mutator.noise(mutator.pick([0, 1, 20, 1100]));
    sender.send(plain);
    let isFresh = true;
    for (let left = 6; left > 0; left--) {
      const input = mutator.chance(0.2) ? wire.packet : mutator.bytes(wire.packet);
      const isDue = isFresh && input.equals(wire.packet);
      wire.opened = undefined;
      wire.receive(round.note(input));
      round.count(wire.opened !== undefined);
      if (isDue ? !wire.opened?.equals(plain) : wire.opened) round.fail(isDue ? "it was lost" : "it came through");
      isFresh &&= !isDue;
    }
  }
}
