import { BUILT_IN_SERVICES, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { broadcastProtocol } from "./bootstrap/lan/broadcast.ts";
import { mdnsProtocol } from "./bootstrap/lan/mdns.ts";
import { lanTagOf } from "./bootstrap/lan/protocol.ts";
import { systemDiscovery } from "./system/index.ts";

const { services, lan } = wireFixture("overlay");
const dnsCodec = await systemDiscovery.loadDnsCodec();

describe("as in the first release", () => {
  it("the built-in services have their numbers", () => {
    const { DHT_SERVICE, BROADCAST_SERVICE, ...own } = services;
    expect({
      OVERLAY_SERVICE: BUILT_IN_SERVICES.overlay,
      CIRCUIT_SERVICE: BUILT_IN_SERVICES.circuit,
      ROUTE_SERVICE: BUILT_IN_SERVICES.route,
    }).toEqual(own);
  });

  describe.each([
    ["broadcast", broadcastProtocol],
    ["mdns", (tag) => mdnsProtocol(tag, dnsCodec)],
  ])("%s", (name, create) => {
    const protocol = create(lanTagOf(systemHashes, spovnetIdOf(systemHashes, lan.spovnet)));

    it("has its ports and groups", () => {
      expect(protocol.channels).toMatchObject(lan[name].channels);
    });

    it.each(lan[name].packets)("reads and writes $meaning.kind", async ({ meaning, hex }) => {
      const sent = [];
      const messenger = protocol.createMessenger({ send: (bytes) => sent.push(toHex(bytes)) }, lan.presence);
      expect(messenger.hear(fromHex(hex), { addr: "192.0.2.9", port: 5353 })).toEqual([meaning]);
      if (meaning.kind === "question") messenger.ask(meaning.audience);
      else if (meaning.kind === "answer") messenger.answer(true);
      else messenger.sayGoodbye();
      await expect.poll(() => sent, { interval: 1, timeout: 60_000 }).not.toEqual([]);
      expect(sent).toEqual([toHex(fromHex(hex))]);
    });
  });
});
