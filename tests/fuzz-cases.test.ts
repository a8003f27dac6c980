// What a member that keeps to no rule can send, one case at a time. tests/fuzz.test.ts makes such input up.
import { BUILT_IN_SERVICES, FIRST_BUILT_IN_SERVICE } from "@ariba/core";
import { afterEach, expect, it, vi } from "vitest";
import { Talk } from "../packages/overlay/src/structured/generated/structured.js";
import { LinkControl, PathControl } from "../packages/transport/src/wire/generated/transport.js";
import { frameOf, openWithRawPaths } from "./support/fuzz/raw-path.ts";
import { RawPeer, TERMS } from "./support/fuzz/raw-peer.ts";
import { Round } from "./support/fuzz/round.ts";
import { startPorts, warningsOf } from "./support/ports.ts";
import { startSpovnet } from "./support/spovnet.ts";

afterEach(() => vi.restoreAllMocks());

/** Runs `act` with a peer that is attached to a node, which must come to no harm. */
async function withPeer(act) {
  const scenario = async (round) => {
    const { arena, accept } = await openWithRawPaths(round);
    const arrive = async () => {
      const peer = new RawPeer(arena.identity("odd"), arena);
      accept(peer.path);
      await arena.network.advance(0);
      return peer;
    };
    const peer = await arrive();
    peer.attach(1);
    await arena.network.advance(1);
    const send = (message) => peer.path.feed(peer.counted(1, LinkControl.encode(message).finish()));
    await act({ ...arena, peer, arrive, send });
    await arena.close();
  };
  expect((await Round.play(scenario, 1, 1)).fault).toBeUndefined();
}

it("a sealed packet whose tag never ends closes its path", () =>
  withPeer(({ peer }) => {
    peer.path.onPacket(peer.seal(Buffer.alloc(6, 0xff)));
    expect(peer.path.isOpen).toBe(false);
  }));

it("a false Attach that waited while an earlier run was probed closes its path", () =>
  withPeer(async ({ network, arrive }) => {
    const { path } = await arrive();
    for (const message of [{ hello: path.hello("dialler") }, { attach: { connection: 1, position: 1 } }]) {
      path.feed(frameOf(0, PathControl.encode(message).finish()));
    }
    expect(path.isOpen).toBe(true);
    await network.advance(2100);
    expect(path.isOpen).toBe(false);
  }));

it("a control message that is cut short is called malformed", () =>
  withPeer(({ peer, transport }) => {
    peer.path.feed(frameOf(0, Buffer.from("0a0508", "hex")));
    expect(transport.connectionTo(peer.path.identity.node).paths.lastError).toMatchObject({
      code: "PROTOCOL_ERROR",
      message: expect.stringContaining("a malformed path message"),
    });
  }));

it("a tiny limit on messages stops neither gossip nor broadcasts", () =>
  withPeer(async ({ network, victim, peer, send }) => {
    const terms = { ...TERMS, maxMessageBytes: 1 };
    const overlay = peer.open(true, BUILT_IN_SERVICES.overlay, terms);
    send(overlay);
    victim.sendBroadcastMessage("news", 7, { scope: "spovnet" });
    await network.advance(50);
    expect(peer.links.get(overlay.link)).toBeGreaterThan(1);
    expect(peer.requested).not.toEqual([]);
    const before = peer.seen.position;
    for (const link of peer.requested) send({ link, accept: terms });
    await network.advance(50);
    expect(peer.seen.position - before).toBeGreaterThan(100);
  }));

it.each([0, 1, 2, 3, 4])("built-in service %i refuses an unreliable link", (step) =>
  withPeer(async ({ network, peer, transport, send }) => {
    const service = FIRST_BUILT_IN_SERVICE + step;
    send(peer.open(false, service));
    await network.advance(1);
    const links = transport.connectionTo(peer.path.identity.node).multiplexer.links();
    expect(links.filter((link) => link.service === service)).toEqual([]);
  }),
);

it("a Kademlia lookup takes answers that name the members in any order", async () => {
  const names = Array.from({ length: 10 }, (_, index) => `n${index}`);
  const { network, members } = await startSpovnet(names, { config: { overlay: "kademlia" }, splitBytes: false });
  const { encode } = Talk;
  vi.spyOn(Talk, "encode").mockImplementation(({ found, ...rest }) =>
    encode({ ...rest, found: found && { ...found, records: found.records?.toSorted(Buffer.compare) } }),
  );
  const lookUp = async (round) => {
    await network.run(Promise.all(names.map((key) => members[0].node.dht.get(key))));
    round.count(true);
  };
  expect(await Round.play(lookUp, 1, 1)).toEqual({ accepted: 1, refused: 0, fault: undefined });
});

it("what ports say about a member's text is one short line", async () => {
  const { network, alice, bob } = await startPorts(["alice", "bob"]);
  const odd = "a\u202eb\u2028c";
  alice.ports.spawn(bob.id, odd);
  const doomed = bob.ports.port(() => bob.ports.kill(doomed, odd, { ["k".repeat(100_000)]: 1 }));
  const { message } = await network.run(alice.ports.call(doomed, []).catch((error) => error));
  for (const text of [message, warningsOf(bob)[0]]) expect(text).toContain("'a\\u202eb\\u2028c'");
  expect(message.length).toBeLessThan(5000);
});
