import { expect, it } from "vitest";
import { CHAT, record, startSpovnet } from "../../../../tests/support/spovnet.ts";
import { drawContent } from "./page.ts";

it("the page tells relayed from direct, says why, and lists failures with their causes", async () => {
  const { network, alice, bob } = await startSpovnet(["relay", "alice", "bob"]);
  record(bob);
  network.cut(alice.host, bob.host);
  alice.node.establishLink(bob.id, CHAT);
  await network.advance(25_000);
  const logged = [{ agoMs: 0, what: "warning", cause: "<why>" }];
  const { text } = drawContent({ spovnet: "test", inspection: alice.node.inspect(), logged });
  expect(text.match(/<path class="\w+"/g).sort()).toEqual(['<path class="direct"', '<path class="relayed"']);
  expect(text).toMatch(/relayed through relay<\/span><small>[^<]+<\/small>/);
  expect(text).toMatch(/<td>dialling bob at tcp:[^<]+<\/td><td>[^<]+<\/td>/);
  expect(text).toContain("&#60;why&#62;");
});
