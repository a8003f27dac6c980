import type { LinkID, Node } from "@ariba/node";
import { numbered, type SimulatedNetwork } from "@ariba/testing";

/** Sends a counted stream of `count` messages as fast as the link takes it, and resolves when all are confirmed. */
export async function pump(node: Node, link: LinkID, count: number, size: number): Promise<void> {
  for (let index = 0; index < count; index++) {
    if (!node.sendMessage(numbered(index, size), link)) await node.drain(link);
  }
  await node.flush(link);
}

/** Sends a counted stream, one message every `everyMs` of virtual time, until it is stopped or the link fails. */
export function trickle(network: SimulatedNetwork, node: Node, link: LinkID, everyMs = 50, size = 1000) {
  let sent = 0;
  let timer = network.clock.after(0, function send() {
    if (!node.inspect().links.some((open) => open.link === link)) return;
    node.sendMessage(numbered(sent++, size), link);
    timer = network.clock.after(everyMs, send);
  });
  return {
    /** Resolves with the number of messages, once all are confirmed. */
    async stop(): Promise<number> {
      timer.cancel();
      await network.run(node.flush(link));
      return sent;
    },
  };
}
