import { duplexPair } from "node:stream";
import { spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { SimulatedNetwork } from "@ariba/testing";
import { expect, it } from "vitest";
import { Identity } from "../identity/identity.ts";
import { timingFor } from "../protocol.ts";
import { DuplexPipe } from "../system/duplex-pipe.ts";
import { shakeHands } from "./handshake.ts";

/** What each end takes for its own address, if the other sees it at `addr`. */
async function seenAs(addr) {
  const network = new SimulatedNetwork({ seed: 1 });
  const { environment } = network.addHost();
  const seen = [];
  const admit = (path) => {
    seen.push(path.seenAs);
    path.attached.resolve();
  };
  const host = {
    environment,
    timing: timingFor(10_000),
    overlay: "onehop",
    claim: { joined: true },
    admit,
  };
  const way = { relays: [], remote: { addr }, scope: "global" };
  const ends = duplexPair().map((duplex, index) => {
    const role = index === 0 ? "dialler" : "acceptor";
    const identity = new Identity(environment, { spovnet: spovnetIdOf(systemHashes, "test"), name: role });
    return shakeHands(
      { ...host, identity, secure: environment.encryption(identity.key) },
      { stream: { pipe: new DuplexPipe(duplex) }, way, role },
    );
  });
  await network.run(Promise.all(ends));
  return seen;
}

it.each([
  ["an IP address", "::ffff:192.0.2.1", "192.0.2.1"],
  ["one with a zone", "fe80::1%eth0", "fe80::1%eth0"],
  ["no host name", "example.org", undefined],
  ["no zone that would fill a frame", `2001:db8::1%${"x".repeat(10_000)}`, undefined],
])("a node takes from a Hello, as its own address, %s", async (_, addr, expected) => {
  expect(await seenAs(addr)).toEqual([expected, expected]);
});
