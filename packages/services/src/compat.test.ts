import { spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { Identity } from "@ariba/transport";
import { systemNetwork } from "@ariba/transport/system";
import { describe, expect, it } from "vitest";
import { credential, fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { Notary } from "./broadcast/notary.ts";
import { BROADCAST_SERVICE } from "./broadcast/protocol.ts";
import { DHT_SERVICE } from "./dht/channels.ts";
import { KeyEntries } from "./dht/generated/dht.js";
import { Ledger } from "./dht/ledger.ts";
import { decodeKeys, encodeKey } from "./dht/wire.ts";

const { services, batch, dht } = wireFixture("overlay");

describe("as in the first release", () => {
  it("the services have their numbers", () => {
    expect(services).toMatchObject({ DHT_SERVICE, BROADCAST_SERVICE });
  });

  it("a batch of broadcasts is signed and checked", () => {
    const identity = new Identity(
      { ...systemNetwork, random: { bytes: () => fromHex(batch.nonce) } },
      { spovnet: spovnetIdOf(systemHashes, batch.spovnet), name: batch.name, keyFile: credential("node.key") },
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
