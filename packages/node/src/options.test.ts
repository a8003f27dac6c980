import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { CHAT, record, startSpovnet, thrownBy } from "../../../tests/support/spovnet.ts";
import { Message, Node, SharedBuffer } from "./ariba.ts";

describe("a newcomer's mistake is refused by name", () => {
  it.each([
    [() => new Node({ logger: console }), "takes a pino logger"],
    [() => new Node({ spovnet_name: "demo" }), 'has no option "spovnet_name"'],
    [(node) => node.bind({ onMessage: 5 }, CHAT), "onMessage must be a function"],
    [(node) => node.bind({ onLinkUp() {} }), "needs a service"],
    [(node) => node.bind({ onNodeJoin() {} }, CHAT), "takes no service"],
    [(node) => node.generateNodeId("a "), "white space"],
    [(node) => node.sendBroadcastMessage("hi", CHAT, { scope: "all" }), 'takes "neighbors" or "spovnet" as scope'],
  ])("%s", (call, text) => {
    const error = thrownBy(() => call(new Node()));
    expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(text) });
  });

  it.each([null, { signal: new AbortController() }, { timeout: 5 }])("connect with the options %o", async (options) => {
    const connected = new Node().connect({ spovnet_name: "demo", listen_on: [] }, options);
    await expect(connected).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });
});

it("console.log shows that a message is not empty", () => {
  expect(inspect([new Message("hello"), SharedBuffer.alloc(3)])).toBe("[ Message(5 bytes), SharedBuffer(3 bytes) ]");
});

it("a neighbour's name is known when it joins and when it leaves", async () => {
  const { network, alice, bob } = await startSpovnet(["alice", "bob"]);
  const names = [];
  const note = (node) => names.push(alice.node.getNodeName(node));
  alice.node.bind({ onNodeJoin: note, onNodeLeave: note });
  await network.run(bob.node.leave());
  await network.run(bob.connect());
  await network.advance(100);
  expect(names).toEqual(["bob", "bob"]);
  expect(alice.node.getNodeName(alice.id)).toBe("alice");
});

it("a broadcast to the spovnet reaches each other member once", async () => {
  const { network, members } = await startSpovnet(["alice", "bob", "carol"]);
  const heard = members.map((member) => record(member));
  members[0].node.sendBroadcastMessage("all", CHAT, { scope: "spovnet" });
  await network.advance(500);
  expect(heard.map(({ texts }) => texts())).toEqual([[], ["all"], ["all"]]);
});
