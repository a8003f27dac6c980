import { BUILT_IN_SERVICES, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { broadcastDialect } from "./bootstrap/lan/broadcast.ts";
import { lanTagOf } from "./bootstrap/lan/dialect.ts";
import { mdnsDialect } from "./bootstrap/lan/mdns.ts";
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
    ["broadcast", broadcastDialect],
    ["mdns", (tag) => mdnsDialect(tag, dnsCodec)],
  ])("%s", (name, create) => {
    const dialect = create(lanTagOf(spovnetIdOf(systemHashes, lan.spovnet)));

    it("has its ports and groups", () => {
      expect(dialect.channels).toMatchObject(lan[name].channels);
    });

    it.each(lan[name].packets)("reads and writes $meaning.kind", async ({ meaning, hex }) => {
      const sent = [];
      const voice = dialect.createVoice({ send: (bytes) => sent.push(toHex(bytes)) }, lan.presence);
      expect(voice.hear(fromHex(hex), { addr: "192.0.2.9", port: 5353 })).toEqual([meaning]);
      if (meaning.kind === "question") voice.ask(meaning.audience);
      else if (meaning.kind === "answer") voice.answer(true);
      else voice.sayGoodbye();
      await expect.poll(() => sent, { interval: 1, timeout: 60_000 }).not.toEqual([]);
      expect(sent).toEqual([toHex(fromHex(hex))]);
    });
  });
});
