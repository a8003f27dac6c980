import { expect, it } from "vitest";
import { CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";
import { drawContent } from "./page.ts";

it("the page tells relayed from direct, says why, and lists failures with their causes", async () => {
  const { network, alice, bob } = await startSpovnet(["relay", "alice", "bob"]);
  record(bob);
  network.cut(alice.host, bob.host);
  alice.node.establishLink(bob.id, CHAT);
  await network.advance(25_000);
  const logged = [{ number: 1, agoMs: 0, text: "<why>" }];
  const { text } = drawContent({ inspection: alice.node.inspect(), logged, filter: "" });
  expect(text.match(/<path class="\w+"/g).sort()).toEqual(['<path class="direct"', '<path class="relayed"']);
  expect(text).toMatch(/relayed through relay<\/span><small>[^<]+<\/small>/);
  expect(text).toMatch(/dialling <bdi[^>]*>bob<\/bdi> <small>at tcp:[^<]+<\/small><\/th><td class="cause">[^<]+<\/td>/);
  expect(text).toContain("&#60;why&#62;");
});
