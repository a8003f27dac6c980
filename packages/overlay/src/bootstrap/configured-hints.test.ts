import { deferred } from "@ariba/core";
import { expect, it } from "vitest";
import { ConfiguredHints } from "./configured-hints.ts";
import { Joiner } from "./joiner.ts";

it("an address whose handshake outlasts a round is dialled once, and its member is known afterwards", async () => {
  const hint = { endpoints: [{ category: "TCPIP", addr: "192.0.2.1", port: 5000 }] };
  const [socket, handshake] = [deferred(), deferred()];
  let dials = 0;
  const dial = (_endpoint, _node, _signal, { onSocket }) => {
    dials++;
    onSocket();
    socket.resolve();
    return handshake.promise;
  };
  const dialler = { resolve: async (endpoint) => [endpoint], dial };
  const overlay = { join: async () => {}, findClosest: async () => [{ run: "a run" }] };
  const node = {
    clock: { now: () => 0 },
    logger: { info() {} },
    identity: { contact: { endpoints: [] } },
    dialler,
    overlay,
  };
  const hints = new ConfiguredHints(new Joiner(node, new AbortController().signal, () => {}));
  const follow = () => hints.follow(hint, () => {});

  const first = follow();
  await socket.promise;
  expect(await follow()).toBe(false);
  handshake.resolve({ run: "a run", ...hint });
  expect([await first, await follow(), hints.hasMet({ run: "a run" }), dials]).toEqual([true, true, true, 1]);
});
