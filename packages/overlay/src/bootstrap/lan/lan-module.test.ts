import { spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { SimulatedNetwork } from "@ariba/testing";
import { describe, expect, it } from "vitest";
import { broadcastModule, broadcastProtocol } from "./broadcast.ts";
import { lanTagOf } from "./protocol.ts";

const spovnet = spovnetIdOf(systemHashes, "orchard");
const PORTS = [{ category: "TCPIP", port: 7100 }];

function packetOf(act) {
  const sent = [];
  const presence = { run: "1".repeat(48), ports: PORTS, addresses: [] };
  act(
    broadcastProtocol(lanTagOf(systemHashes, spovnet)).createMessenger({ send: (bytes) => sent.push(bytes) }, presence),
  );
  return sent[0];
}

/** The module on 192.0.2.7/24, whose sockets fail to open for as long as `lan.obstacle` is set. */
async function start(obstacle) {
  const network = new SimulatedNetwork({ seed: 1 });
  const lan = { network, obstacle, sent: [], named: [], warnings: [], receive: undefined };
  const world = {
    addresses: () => [{ device: "eth0", addr: "192.0.2.7", prefixLength: 24 }],
    async openLan(_local, _channel, onPacket) {
      if (lan.obstacle) throw new Error(lan.obstacle);
      lan.receive = onPacket;
      return { send: (bytes) => lan.sent.push(bytes), close: async () => {} };
    },
  };
  const module = broadcastModule({ network: world, hashes: systemHashes, listenOn: [] })({
    clock: network.clock,
    random: network.random,
    logger: { warn: (fields) => lan.warnings.push(fields) },
    spovnet,
    self: () => ({ run: "2".repeat(48), endpoints: [{ ...PORTS[0], addr: "192.0.2.7" }] }),
    suggest: async ({ endpoints }) => lan.named.push(...endpoints) > 0,
  });
  await network.run(module.seek());
  await network.advance(500);
  return lan;
}

describe("a LAN module", () => {
  it("neither answers nor names a source beyond its subnet", async () => {
    const lan = await start();
    const hearFrom = async (addr) => {
      lan.sent.length = 0;
      lan.receive(
        packetOf((messenger) => messenger.ask("everyone")),
        { addr, port: 5634 },
      );
      lan.receive(
        packetOf((messenger) => messenger.answer(true)),
        { addr, port: 5634 },
      );
      await lan.network.advance(200);
      return [lan.sent.length, lan.named];
    };
    expect(await hearFrom("198.51.100.9")).toEqual([0, []]);
    expect(await hearFrom("192.0.2.9")).toEqual([1, [{ ...PORTS[0], addr: "192.0.2.9" }]]);
  });

  it("warns once of a port that it cannot open, and takes it when it can", async () => {
    const lan = await start("the port is taken");
    await lan.network.advance(10_000);
    expect([lan.warnings, lan.sent]).toEqual([[{ device: "eth0", reason: "the port is taken" }], []]);
    lan.obstacle = undefined;
    await lan.network.advance(1000);
    expect(lan.sent).not.toEqual([]);
  });
});
