// One member sends what is well-formed but extreme. No process may end, and no two honest members may fall out.

import { BUILT_IN_SERVICES, idToBytes, Message, positionOfKey, serialOfLink, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { PORTS_SERVICE } from "@ariba/ports";
import { Identity } from "@ariba/transport";
import { Packr } from "msgpackr";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Run } from "../packages/node/src/run.ts";
import { Gossip } from "../packages/overlay/src/onehop/generated/onehop.js";
import { Extend, RouteMessage } from "../packages/overlay/src/relay/generated/relay.js";
import { Talk } from "../packages/overlay/src/structured/generated/structured.js";
import { Demand, Supply } from "../packages/services/src/broadcast/generated/broadcast.js";
import { Reply, Request } from "../packages/services/src/dht/generated/dht.js";
import { signedPart } from "../packages/transport/src/identity/record.ts";
import { Link } from "../packages/transport/src/link/link.ts";
import { NodeRecord, SignedRecord } from "../packages/transport/src/wire/generated/transport.js";
import { MESSAGE_BYTES, paddedTo } from "./support/fuzz/extremes.ts";
import { collector, reasonsOf, withPorts } from "./support/ports.ts";
import { CHAT, record, startSpovnet, T } from "./support/spovnet.ts";

const SPOVNET = spovnetIdOf(systemHashes, "test");
const encode = (type, message) => type.encode(message).finish();
/** The message that `make` gives for so many bytes of padding that it is as large as a link takes. */
const full = (type, make) => paddedTo(MESSAGE_BYTES, (size) => encode(type, make(Buffer.alloc(size, "x"))));

/** The honest members and the rogue. `harm` has the rejections that nobody handled, and the failures of honest links. */
async function start(honest, options = {}) {
  const started = vi.spyOn(Run.prototype, "start");
  const harm = [];
  const changes = new Map();
  const watched = new WeakSet();
  const { send } = Link.prototype;
  const onRejection = (error) => harm.push(`unhandled: ${error.message}`);
  let rogue: Run;
  Link.prototype.send = function (payload) {
    const isRogues = rogue && serialOfLink(rogue.identity.run, this.id) !== undefined;
    const change = isRogues ? changes.get(this.service) : undefined;
    if (!watched.has(this)) watchEnd(this);
    return send.call(this, change?.(new Message(payload).bytes(), this) || payload);
  };
  function watchEnd(link) {
    const { end } = link.outbox;
    watched.add(link);
    link.outbox.end = (error) => {
      const isHonest = link.remote !== rogue?.identity.node && !serialOfLink(rogue?.identity.run ?? "", link.id);
      if (isHonest && error && error.code !== "LINK_CLOSED") harm.push(`${error.code}: ${error.message}`);
      end.call(link.outbox, error);
    };
  }
  process.on("unhandledRejection", onRejection);
  onTestFinished(() => {
    process.off("unhandledRejection", onRejection);
    Link.prototype.send = send;
  });
  const spovnet = await startSpovnet([...honest, "rogue"], { splitBytes: false, ...options });
  rogue = started.mock.contexts.at(-1) as Run;
  /** Opens a link for the rogue, and gives the error that it has ended with a second later, if any. */
  const say = async (to, service, ...messages) => {
    let ending: Error;
    const handler = { onUp() {}, onMessage() {}, onRouteChanged() {}, onEnd: (_, error) => (ending = error) };
    const link = rogue.transport.openLink(to.id, service, handler);
    for (const message of messages) link.send(message);
    await spovnet.network.advance(1000);
    return ending;
  };
  const ghost = (name) => new Identity(spovnet.rogue.host.environment, { spovnet: SPOVNET, name, keyFile: undefined });
  /** From now on, what `how` gives is sent in place of each message of the rogue to the service. */
  const change = (service, how) => changes.set(service, how);
  return { ...spovnet, harm, say, ghost, change };
}

describe.each(["chord", "kademlia"])("on %s", (overlay) => {
  /** Looks 30 keys up from each honest member, while the rogue answers the first `times` questions with `answer`. */
  async function lookUp(answer, times) {
    const { network, members, harm, change } = await start(["a", "b", "c", "d", "e"], { config: { overlay } });
    let left = times;
    change(BUILT_IN_SERVICES.overlay, (bytes) => {
      const { found } = Talk.decode(bytes);
      return found && left-- > 0 && answer(found);
    });
    const errors = [];
    for (let key = 0; key < 30; key++) {
      for (const { node } of members.slice(0, -1)) {
        await network.run(node.findResponsibleNode(`key ${key}`)).catch((error) => errors.push(error));
      }
    }
    return { harm, errors, answered: times - left };
  }

  it("an answer that fills a message is not passed on, and the lookup takes another way", async () => {
    const { harm, errors, answered } = await lookUp(
      ({ id }) => full(Talk, (pad) => ({ found: { id, records: [pad] } })),
      6,
    );
    expect([harm, errors]).toEqual([[], []]);
    expect(answered).toBeGreaterThanOrEqual(6);
  });

  it("a forged answer is not held against the hop that brought it", async () => {
    const { harm, errors } = await lookUp(({ id }) => encode(Talk, { found: { id, records: [Buffer.of(1)] } }), 1000);
    expect(harm).toEqual([]);
    expect(new Set(errors.map(({ code, message }) => `${code}: ${message}`))).toEqual(
      new Set([
        "NODE_UNREACHABLE: The lookup failed: a member on the way gave a malformed or forged record. Try again.",
      ]),
    );
  });

  it("a member that leaves passes no forged introduction on", async () => {
    const { network, a, harm, change } = await start(["a", "b"], { config: { overlay } });
    const staying = [{ node: Buffer.alloc(24, 7), record: Buffer.from("forged") }];
    const sent = vi.fn(() => encode(Talk, { farewell: { staying } }));
    change(BUILT_IN_SERVICES.overlay, (bytes, link) => link.remote === a.id && Talk.decode(bytes).greeting && sent());
    await network.run(a.node.leave());
    expect(sent).toHaveBeenCalled();
    expect(harm).toEqual([]);
  });
});

describe("on OneHop", () => {
  it("a flood of news waits for a partner on a slower line, which gets all of it", async () => {
    const host = (name) => (name === "a" ? { bytesPerSecond: 2_000_000 } : undefined);
    const { network, a, b, rogue, harm, say, ghost } = await start(["a", "b"], { host });
    // Field 15 is unknown, and brings a record to just under its limit.
    const padding = Buffer.concat([Buffer.of(0x7a, 0xdc, 0x3d), Buffer.alloc(7900)]);
    const update = ({ run, contact }, status) => ({
      ...{ run: idToBytes(run), sequence: contact.sequence, status },
      record: Buffer.concat([contact.record, padding]),
    });
    const gone = () => encode(Gossip, { updates: Array.from({ length: 1000 }, () => update(ghost(undefined), 2)) });
    for (let round = 0; round < 2; round++) {
      expect(await say(a, BUILT_IN_SERVICES.overlay, ...Array.from({ length: 5 }, gone))).toBeUndefined();
    }
    const last = ghost("last");
    await say(a, BUILT_IN_SERVICES.overlay, encode(Gossip, { updates: [update(last, 0)] }));
    rogue.host.crash();
    await network.until(() => b.events.some(({ args }) => args[0] === last.node), 120_000);
    expect(harm.filter((text) => !text.includes("last") && !text.includes(last.node))).toEqual([]);
  });

  it("a run that changes its name leaves no member behind that never goes", async () => {
    const { network, a, b, say, ghost } = await start(["a", "b"]);
    const { run, node, key, contact } = ghost("first");
    const fields = NodeRecord.decode(SignedRecord.decode(contact.record).record);
    const sequence = contact.sequence + 1;
    const renamed = encode(NodeRecord, { ...fields, name: "second", sequence });
    const newer = encode(SignedRecord, { record: renamed, signature: key.sign(signedPart(SPOVNET, renamed)) });
    const tell = (update) =>
      say(a, BUILT_IN_SERVICES.overlay, encode(Gossip, { updates: [{ run: idToBytes(run), ...update }] }));
    await tell({ sequence: contact.sequence, record: contact.record });
    expect(b.node.getNeighborNodes()).toContain(node);
    await tell({ sequence, record: newer });
    await network.advance(6 * T);
    for (const member of [a, b]) expect(member.node.getNeighborNodes()).not.toContain(node);
  });
});

describe("a relay", () => {
  const id = Buffer.alloc(8, 1);
  it.each([
    [
      "a query",
      (trail, avoid) => ({ query: { id, target: Buffer.alloc(24), trail: trail.slice(2), maxRelays: 3, avoid } }),
    ],
    ["a refusal", (trail, pad) => ({ answer: { id, trail, refusal: pad.toString() } })],
    ["an answer's id", (trail, pad) => ({ answer: { id: pad, trail } })],
  ])("does not pass on the bulk of %s that fills a message", async (_, make) => {
    const { a, b, rogue, harm, say } = await start(["a", "b"]);
    const trail = [b, a, rogue].map((member) => idToBytes(member.id));
    // The sender may be a relay of an earlier release, so its link stays.
    expect(
      await say(
        a,
        BUILT_IN_SERVICES.route,
        full(RouteMessage, (pad) => make(trail, pad)),
      ),
    ).toBeUndefined();
    expect(harm).toEqual([]);
    expect(b.node.inspect().connections.find(({ remote }) => remote === a.id).bytesReceived).toBeLessThan(100_000);
  });
});

describe("a message of too many fields is refused before it takes their memory", () => {
  const many = (item) => Array(131_072).fill(item);
  it.each([
    ["OneHop", "onehop", BUILT_IN_SERVICES.overlay, () => encode(Gossip, { summary: { members: many({}) } })],
    ["Chord", "chord", BUILT_IN_SERVICES.overlay, () => encode(Talk, { greeting: { others: many({}) } })],
    [
      "the route search",
      "onehop",
      BUILT_IN_SERVICES.route,
      () => encode(RouteMessage, { query: { trail: many(Buffer.of()) } }),
    ],
    ["a circuit", "onehop", BUILT_IN_SERVICES.circuit, () => encode(Extend, { route: many(Buffer.of()), scope: 1 })],
    ["the DHT", "onehop", BUILT_IN_SERVICES.dht, () => Buffer.alloc(2 * 1_200_001, encode(Request, { id: 1 }))],
  ])("by %s", async (_, overlay, service, make) => {
    const { a, say } = await start(["a"], { config: { overlay } });
    expect((await say(a, service, make())).message).toMatch(/with more than (131072|1200000) fields/);
  });
});

describe("in the DHT", () => {
  const markers = (count) =>
    Array.from({ length: count }, (_, index) => ({ kind: 1, writer: Buffer.from(`${index}`.padEnd(8)), keepMs: T }));

  it("a holder that shows a huge key does not get the reader's write refused as a breach by the others", async () => {
    const { network, a, harm, change } = await start(["a", "b"]);
    await network.advance(T);
    change(BUILT_IN_SERVICES.dht, (bytes) => {
      const reply = Reply.decode(bytes);
      return reply.keys[0] && encode(Reply, { ...reply, keys: [{ ...reply.keys[0], entries: markers(32_768) }] });
    });
    await expect(network.run(a.node.dht.remove("key"))).rejects.toMatchObject({ code: "STORE_FULL" });
    expect(harm).toEqual([]);
  });

  it("a message cannot name one key twice", async () => {
    const { a, say } = await start(["a"]);
    const key = { position: idToBytes(positionOfKey(systemHashes, "key")), entries: markers(1) };
    const ending = await say(a, BUILT_IN_SERVICES.dht, encode(Request, { id: 1, write: { keys: [key, key] } }));
    expect(ending?.message).toContain("one key twice");
  });
});

it("a broadcast with a time that is too large for fractions reaches the member beyond the first", async () => {
  const { network, a, b, rogue, harm, change } = await start(["a", "b"]);
  const atB = record(b);
  let clockMs = 2 ** 53 - 100_000;
  change(BUILT_IN_SERVICES.broadcast, (bytes, link) => {
    if (link.remote !== a.id) return encode(Demand, {});
    clockMs += 1000;
    return encode(Supply, { ...Supply.decode(bytes), clockMs });
  });
  for (let index = 0; index < 20; index++) {
    rogue.node.sendBroadcastMessage("news", CHAT, { scope: "spovnet" });
    await network.advance(300);
  }
  expect(harm).toEqual([]);
  expect(atB.texts()).toHaveLength(20);
});

describe("a port's reason", () => {
  const TOO_LARGE = ["die", "The port ended with a reason that is too large to pass on."];
  const packr = new Packr({ useRecords: false, useFloat32: 1 });
  /** A Kill or a Down that fills a message. Its floats take four bytes each, and eight when a node passes them on. */
  const swollen = (bytes) => {
    const [op, name] = packr.unpack(bytes);
    const pad = (size) => Buffer.from(packr.pack([op, name, ...Array(20).fill(0.5), Buffer.alloc(size)]));
    return (op === 1 || op === 5) && paddedTo(MESSAGE_BYTES, pad);
  };

  it.each(["a", "rogue"])("that is too large to pass on still fires every monitor on a port of %s", async (owner) => {
    const spovnet = await start(["a", "b"]);
    const { network, harm, change } = spovnet;
    const [a, b, rogue] = spovnet.members.map((member) => withPorts(member));
    const [doomed, linked, victim] = [spovnet[owner], a, b].map(({ ports }) => ports.port(() => {}));
    a.ports.link(linked, doomed);
    a.ports.monitor(doomed, victim);
    const heard = [reasonsOf(a, doomed), reasonsOf(b, linked), reasonsOf(b, victim)];
    await network.advance(100);
    change(PORTS_SERVICE, swollen);
    rogue.ports.kill(doomed, "enough");
    await network.advance(1000);
    expect([harm, heard]).toEqual([[], [[TOO_LARGE], [TOO_LARGE], [TOO_LARGE]]]);
  });

  it("that is over a watcher's own limit does not cost the contact with it", async () => {
    const { network, members, harm } = await start(["a", "b"], {
      configs: { b: { limits: { max_message_bytes: 1000 } } },
    });
    const [a, b, rogue] = members.map((member) => withPorts(member));
    const [doomed, bystander, told] = [a.ports.port(() => {}), a.ports.port(() => {}), collector(b)];
    const heard = [reasonsOf(b, doomed), reasonsOf(b, bystander), told.got];
    a.ports.monitor(doomed, told.port, "down");
    // A node learns another's limit when its link to that one comes up.
    a.ports.send(b.id, "devnull");
    await network.advance(100);
    rogue.ports.kill(doomed, "x".repeat(1000));
    await network.advance(1000);
    expect([harm, heard]).toEqual([[], [[TOO_LARGE], [], [["down", ...TOO_LARGE]]]]);
  });

  it("with a huge number is not written out in decimal", async () => {
    const { network, members } = await start(["a"]);
    const [a, rogue] = members.map((member) => withPorts(member));
    const port = rogue.ports.port(() => rogue.ports.kill(port, new Set([1n << 100_000n])));
    await expect(network.run(a.ports.call(port, []))).rejects.toThrow("a number that is too long to show");
  });
});
