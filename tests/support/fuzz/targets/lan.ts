// Packets from a neighbour on the LAN. Accepted means that the packet meant something to the node.
import { systemHashes } from "@ariba/core/system";
import { systemDiscovery } from "@ariba/overlay/system";
import { broadcastProtocol } from "../../../../packages/overlay/src/bootstrap/lan/broadcast.ts";
import { Beacon } from "../../../../packages/overlay/src/bootstrap/lan/generated/beacon.js";
import { mdnsProtocol, recordsOf, subtypeOf } from "../../../../packages/overlay/src/bootstrap/lan/mdns.ts";
import { lanTagOf } from "../../../../packages/overlay/src/bootstrap/lan/protocol.ts";
import { Arena, SPOVNET } from "../arena.ts";
import type { Mutator } from "../mutator.ts";
import { spoilt } from "../protobuf.ts";
import type { Round } from "../round.ts";

const TAG = lanTagOf(systemHashes, SPOVNET);
const PORTS = ["TCPIP", "UDPIP"].map((category) => ({ category, port: 5000 }));
const PRESENCE = { run: "ab".repeat(24), ports: PORTS, addresses: ["192.0.2.7", "2001:db8::7"] };

async function listen(round: Round, module: string, protocol, make: () => Uint8Array): Promise<void> {
  let receive: (bytes: Uint8Array, source: object) => void;
  const adapt = (environment) => {
    const openLan = (local, channel, onPacket) => {
      if (local.device !== "lo") receive = onPacket;
      return environment.discovery.openLan(local, channel, onPacket);
    };
    return { ...environment, discovery: { ...environment.discovery, openLan } };
  };
  const arena = await Arena.open(round, { config: { bootstrap: { [module]: true } }, adapt });
  // The node does not tell what it has made of a packet, so a second messenger is asked.
  const messenger = protocol.createMessenger({ send() {} }, PRESENCE);
  const { address: addr } = arena.network.addHost();
  while (!round.isOver) {
    for (let left = 64; left > 0; left--) {
      const input = round.note(make());
      const source = { addr, port: round.mutator.chance(0.9) ? 5353 : 40_000 };
      receive(input, source);
      round.count(messenger.hear(input, source).length > 0);
    }
    await arena.step(30);
  }
  await arena.close();
}

export function beacons(round: Round): Promise<void> {
  const { mutator } = round;
  const [tag, run] = [TAG, PRESENCE.run].map((hex) => Buffer.from(hex, "hex"));
  const question = (everyone) => ({ question: { everyone, padding: new Uint8Array(256) } });
  const contents = [question(true), question(false), { answer: { run, ports: PORTS } }, { goodbye: { run } }];
  return listen(round, "broadcast", broadcastProtocol(TAG), () => {
    const packet = Buffer.concat([
      Buffer.from("ariba"),
      spoilt(mutator, Beacon, { tag, ...mutator.pick(contents) }, 1),
    ]);
    return mutator.chance(0.05) ? mutator.bytes(packet) : packet;
  });
}

export async function mdns(round: Round): Promise<void> {
  const { mutator } = round;
  const codec = await systemDiscovery.loadDnsCodec();
  const packets = Array.from({ length: 100 }, () => dnsPacket(mutator, codec));
  await listen(round, "mdns", mdnsProtocol(TAG, codec), () =>
    mutator.repeatedly(mutator.pick(packets), (bytes) => {
      if (mutator.chance(0.8)) return mutator.bytes(bytes);
      // A name that points elsewhere, or another type of record.
      const [copy, at] = [Buffer.from(bytes), mutator.below(bytes.length)];
      const isPointer = mutator.chance(0.5);
      const place = isPointer ? at : copy.indexOf("local\0", at) + 6;
      [copy[place], copy[place + 1]] = isPointer ? [0xc0, mutator.below(at + 2)] : [0, mutator.below(66)];
      return copy;
    }),
  );
}

/** A well-formed packet whose names and texts may be odd. */
function dnsPacket(mutator: Mutator, codec): Uint8Array {
  const odd = (text) => (mutator.chance(0.1) ? mutator.text(text, [".", "=", ",", ":"]).slice(0, 200) : text);
  const records = recordsOf(TAG, PRESENCE, true).map((record) => ({
    ...record,
    name: odd(record.name),
    ttl: mutator.pick([120, 120, 0, 2 ** 32 - 1]),
    data: record.type === "TXT" ? record.data.map(odd) : record.data,
  }));
  const some = () => records.filter(({ type }) => mutator.chance(type === "TXT" ? 0.7 : 0.2));
  if (mutator.chance(0.5))
    return codec.encode({
      type: "response",
      flags: 1 << 10,
      answers: some(),
      additionals: mutator.chance(0.2) ? some() : [],
    });
  const names = [subtypeOf(TAG, "everyone"), subtypeOf(TAG, "speakers"), mutator.pick(records).name];
  const question = () => ({ name: odd(mutator.pick(names)), type: mutator.pick(["PTR", "PTR", "ANY", "SRV"]) });
  return codec.encode({
    questions: [question(), ...mutator.some(1, question)],
    answers: mutator.chance(0.3) ? some() : [],
  });
}
