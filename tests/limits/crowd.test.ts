import { describe, expect, it } from "vitest";
import { keepTalking, visitor } from "./bystander.ts";
import { startChild } from "./child.ts";

const CROWD = 2000;

describe("2,000 clients keep neither a member from joining nor a link from flowing", () => {
  it.each([
    ["silent on TCP", "tcp", "streams", true, { connected: CROWD, closed: CROWD - 1024 }],
    ["sending garbage on TCP", "tcp", "streams", false, { connected: CROWD, closed: CROWD / 4 }],
    ["silent in UDP streams", "udp", "streams", true, { connected: CROWD }],
    ["sending garbage packets on UDP", "udp", "packets", false, { packets: CROWD }],
  ])("%s", async (_, scheme, command, isSilent, atLeast) => {
    const bob = await startChild("member", { flags: ["--max-old-space-size=100"] });
    const [endpoint] = await bob.ask("connect", { listen_on: [`${scheme}://127.0.0.1:0`] });
    const talk = keepTalking(await visitor("alice", endpoint));
    await talk.expectFlowing();

    const crowd = await startChild("crowd");
    await crowd.ask(command, endpoint, CROWD, isSilent);
    const carol = await visitor("carol", endpoint);
    expect(carol.node.getNeighborNodes()).toContain(carol.node.generateNodeId("bob"));
    expect(carol.node.inspect().dialFailures).toEqual([]);
    await keepTalking(carol).expectFlowing();
    await talk.expectFlowing();

    const counts = await crowd.ask("counts");
    for (const [what, count] of Object.entries(atLeast)) expect(counts[what], what).toBeGreaterThanOrEqual(count);
    expect(await bob.ask("warnings")).toEqual([]);
  });
});
