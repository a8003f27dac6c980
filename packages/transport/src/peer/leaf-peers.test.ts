import { describe, expect, it } from "vitest";
import { joinLeaf } from "../../../../tests/support/leaves.ts";
import { CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";

describe("a hub whose leaf has crashed", () => {
  it.each([
    ["leaves it to dial again", false],
    ["dials it for an application's link", true],
  ])("%s", async (_, hasLink) => {
    const { network, hub } = await startSpovnet(["hub"]);
    const leaf = await joinLeaf(network, "leaf", hub, { config: { listen_on: ["[::]:0"] } });
    record(hub);
    await network.advance(1000);
    leaf.host.crash();
    await network.advance(1000);
    if (hasLink) hub.node.establishLink(leaf.id, CHAT);
    await network.advance(3000);
    expect(network.dials.some(({ from }) => from === hub.host)).toBe(hasLink);
  });
});
