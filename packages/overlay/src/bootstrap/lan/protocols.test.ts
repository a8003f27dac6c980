import { spovnetIdOf, toHex } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { systemDiscovery } from "../../system/index.ts";
import { broadcastProtocol } from "./broadcast.ts";
import { mdnsProtocol } from "./mdns.ts";
import { lanTagOf } from "./protocol.ts";

const TAG = lanTagOf(systemHashes, spovnetIdOf(systemHashes, "orchard"));
const RUN = "0123456789abcdef".repeat(3);
const PRESENCE = { run: RUN, ports: [{ category: "TCPIP", port: 7100 }], addresses: ["192.0.2.7", "2001:db8::7"] };
const PEER = { addr: "192.0.2.9", port: 5353 };
const INSTANCE = "0123456789abcdef._spovnet._tcp.local";
const codec = await systemDiscovery.loadDnsCodec();
const PROTOCOLS = { broadcast: broadcastProtocol, mdns: (tag) => mdnsProtocol(tag, codec) };

/** What a messenger puts on the wire when `act` is done to it. */
async function sentBy(name, act, presence = PRESENCE) {
  const sent = [];
  act(PROTOCOLS[name](TAG).createMessenger({ send: (bytes) => sent.push(bytes) }, presence));
  await new Promise(setImmediate);
  return sent;
}
const hear = (name, bytes, tag = TAG) =>
  PROTOCOLS[name](tag)
    .createMessenger({ send() {} }, PRESENCE)
    .hear(bytes, PEER);

it("the tag of a spovnet stays the same in every release", () => {
  expect(TAG).toBe("884909a0573bf1f95a3b4c2a6c750a20");
});

describe.each(Object.keys(PROTOCOLS))("%s", (name) => {
  const UTTERANCES = [
    [(messenger) => messenger.ask("speakers"), { kind: "question", audience: "speakers" }],
    [(messenger) => messenger.ask("everyone"), { kind: "question", audience: "everyone" }],
    [(messenger) => messenger.answer(true), { kind: "answer", run: RUN, ports: PRESENCE.ports }],
    [(messenger) => messenger.sayGoodbye(), { kind: "goodbye", run: RUN }],
  ];

  it("is understood in its own spovnet and in no other", async () => {
    for (const [act, meaning] of UTTERANCES) {
      const [bytes] = await sentBy(name, act);
      expect(hear(name, bytes)).toEqual([meaning]);
      expect(hear(name, bytes, lanTagOf(systemHashes, spovnetIdOf(systemHashes, "other")))).toEqual([]);
    }
  });

  it("takes any damage to a packet without throwing", async () => {
    const packets = (await Promise.all(UTTERANCES.map(([act]) => sentBy(name, act)))).flat();
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const survives = (packet, changes, cut) => {
      const bytes = Buffer.from(packet);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      return Array.isArray(hear(name, bytes.subarray(0, bytes.length - cut)));
    };
    fc.assert(fc.property(fc.constantFrom(...packets), damage, fc.nat(3), survives), { numRuns: 1000 });
  });
});

describe("a broadcast", () => {
  it("answer has the bytes that the first release sent", async () => {
    const [bytes] = await sentBy("broadcast", (messenger) => messenger.answer(true));
    expect(toHex(bytes)).toBe(`61726962610a10${TAG}1a260a18${RUN}120a0a05544350495010bc37`);
    expect(hear("broadcast", Buffer.concat([bytes, Buffer.from("7a0178", "hex")]))).toMatchObject([{ run: RUN }]);
  });

  it("question counts only if it is longer than the longest answer", async () => {
    const ports = Array(4).fill({ category: "c".repeat(32), port: 65535 });
    const [longest] = await sentBy("broadcast", (messenger) => messenger.answer(true), { ...PRESENCE, ports });
    expect(longest.length).toBeLessThanOrEqual(256);
    const padded = (size) => Buffer.from(`61726962610a10${TAG}1200${"7800".repeat(size)}`, "hex");
    expect([padded(115).length, hear("broadcast", padded(115))]).toEqual([255, []]);
    expect(hear("broadcast", padded(116))).toHaveLength(1);
  });
});

describe("mDNS", () => {
  const recordsOf = async (act) => codec.decode((await sentBy("mdns", act))[0]).answers;

  it("describes a DNS-SD service, and takes it back with a goodbye", async () => {
    const host = "0123456789abcdef.local";
    const records = await recordsOf((messenger) => messenger.answer(false));
    expect(records).toMatchObject([
      { type: "PTR", name: "_spovnet._tcp.local", data: INSTANCE, ttl: 120, flush: false },
      { type: "PTR", name: `_${TAG}._sub._spovnet._tcp.local`, data: INSTANCE },
      { type: "PTR", name: "_services._dns-sd._udp.local", data: "_spovnet._tcp.local" },
      { type: "SRV", name: INSTANCE, data: { target: host, port: 7100 }, flush: true },
      { type: "TXT", name: INSTANCE },
      { type: "A", name: host, data: "192.0.2.7" },
      { type: "AAAA", name: host, data: "2001:db8::7" },
    ]);
    expect(records[4].data.map(String)).toEqual(["txtvers=1", `tag=${TAG}`, `run=${RUN}`, "ports=TCPIP:7100"]);
    const goodbye = await recordsOf((messenger) => messenger.sayGoodbye());
    expect(goodbye.map(({ type, ttl }) => `${type} ${ttl}`).join()).toBe("PTR 0,PTR 0,PTR 0,SRV 0,TXT 0,A 0,AAAA 0");
    expect(goodbye.map(({ name }) => name)).not.toContain("_services._dns-sd._udp.local");
  });

  it("answers a browser, unless that knows the answer well enough or asks for something else", async () => {
    const browse = async (name, ttl) => {
      const answers = ttl ? [{ type: "PTR", name, data: INSTANCE, ttl }] : [];
      return hear("mdns", codec.encode({ questions: [{ type: "PTR", name }], answers }));
    };
    expect(await browse("_SPOVNET._tcp.local")).toEqual([{ kind: "browse" }]);
    expect(await browse("_spovnet._tcp.local", 59)).toEqual([{ kind: "browse" }]);
    expect(await browse("_spovnet._tcp.local", 60)).toEqual([]);
    expect(await browse("_printer._tcp.local")).toEqual([]);
  });

  it("gives a plain resolver no more bytes than it sent, and more records the more it pads", async () => {
    const query = codec.encode({ questions: [{ type: "PTR", name: "_spovnet._tcp.local" }] });
    const counts = new Set();
    for (let size = query.length; size <= 512; size += 5) {
      const padded = Buffer.concat([query], size);
      const [reply, ...more] = await sentBy("mdns", (messenger) => messenger.hear(padded, { ...PEER, port: 40000 }));
      expect([reply.length <= size, more]).toEqual([true, []]);
      const { answers, additionals } = codec.decode(reply);
      counts.add(answers.length + additionals.length);
    }
    expect([...counts]).toEqual([0, 1, 2, 3, 4, 5]);
  });
});
