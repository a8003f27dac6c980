import { numbered } from "@ariba/testing";
import { expect, onTestFinished, vi } from "vitest";
import { CHAT, realMember, record } from "../support/spovnet.ts";

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Has a counted stream echoed by the member "bob" until the test is over. */
export function keepTalking(member) {
  const { node } = member;
  const heard = record(member, {}, { counted: true });
  const link = node.establishLink(node.generateNodeId("bob"), CHAT);
  let sent = 0;
  let firstRoute: object | undefined;
  const timer = setInterval(() => heard.of(link).isDown || node.sendMessage(numbered(sent++, 1000), link), 10);
  onTestFinished(() => {
    clearInterval(timer);
    // Or else `leave` would wait for a child that has been killed.
    node.abortLink(link);
  });
  return {
    /** More messages make the round trip, and the link has never lost one or left its socket. */
    async expectFlowing() {
      const goal = sent + 5;
      await eventually(() => expect(heard.of(link).error ?? heard.of(link).stream.count >= goal).toBeTruthy());
      expect(heard.of(link)).toMatchObject({ calls: ["onLinkUp", "onMessage"], stream: { faults: [] } });
      const { localEndpoint, remoteEndpoint } = node.getLinkProperties(link);
      firstRoute ??= { localEndpoint, remoteEndpoint };
      expect({ localEndpoint, remoteEndpoint }).toEqual(firstRoute);
    },
  };
}

/** A private member that has called `connect`, with `endpoint` to join through. */
export async function visitor(name, endpoint) {
  const member = realMember(name, { listen_on: [], bootstrap: { direct: [endpoint] } });
  await member.connect();
  return member;
}
