import { spovnetIdOf } from "@ariba/core";
import { Identity } from "@ariba/transport";
import { systemNetwork } from "@ariba/transport/system";
import createMdns from "multicast-dns";
import { describe, expect, it } from "vitest";
import { credential, fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { broadcastDialect } from "./bootstrap/lan/broadcast.ts";
import { lanTagOf } from "./bootstrap/lan/dialect.ts";
import { DnsCodec } from "./bootstrap/lan/dns-codec.ts";
import { mdnsDialect } from "./bootstrap/lan/mdns.ts";
import { Notary } from "./broadcast/notary.ts";
import { BROADCAST_SERVICE } from "./broadcast/protocol.ts";
import { DHT_SERVICE } from "./dht/channels.ts";
import { KeyEntries } from "./dht/generated/dht.js";
import { Ledger } from "./dht/ledger.ts";
import { decodeKeys, encodeKey } from "./dht/wire.ts";
import { OVERLAY_SERVICE } from "./hosting/hosted-overlay.ts";
import { CIRCUIT_SERVICE, ROUTE_SERVICE } from "./relay/relay-host.ts";

const { services, lan, batch, dht } = wireFixture("overlay");

describe("as in the first release", () => {
  it("the built-in services have their numbers", () => {
    expect({ OVERLAY_SERVICE, CIRCUIT_SERVICE, ROUTE_SERVICE, DHT_SERVICE, BROADCAST_SERVICE }).toEqual(services);
  });

  describe.each([
    ["broadcast", broadcastDialect],
    ["mdns", (tag) => mdnsDialect(tag, new DnsCodec(createMdns))],
  ])("%s", (name, create) => {
    const dialect = create(lanTagOf(spovnetIdOf(lan.spovnet)));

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

  it("a batch of broadcasts is signed and checked", () => {
    const identity = new Identity(
      { ...systemNetwork, random: { bytes: () => fromHex(batch.nonce) } },
      { spovnet: spovnetIdOf(batch.spovnet), name: batch.name, keyFile: credential("node.key") },
    );
    const signed = new Notary(identity).sign(fromHex(batch.content), 0);
    expect([toHex(signed.bytes), toHex(signed.signature)]).toEqual([batch.hex, batch.signature]);
    const copy = { batch: fromHex(batch.hex), signature: fromHex(batch.signature) };
    const checked = new Notary(identity).check({ run: identity.run, number: 0 }, copy, 0);
    expect([checked.origin.name, toHex(checked.content)]).toEqual([batch.name, batch.content]);
  });

  it("the entries of a DHT key are read and written, and have their digests and fingerprint", () => {
    const [key] = decodeKeys([KeyEntries.decode(fromHex(dht.hex))], { earliest: 0, latest: 0 });
    expect(key).toMatchObject(dht.meaning);
    expect(Ledger.EMPTY.merge(key.entries).fingerprint).toBe(dht.fingerprint);
    expect(toHex(KeyEntries.encode(encodeKey(key, 0)).finish())).toBe(dht.hex);
  });
});
