import { BUILT_IN_SERVICES, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { Identity } from "@ariba/transport";
import { systemNetwork } from "@ariba/transport/system";
import { describe, expect, it } from "vitest";
import { credential, fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { BatchSigner } from "./broadcast/batches.ts";
import { KeyState } from "./dht/entries.ts";
import { KeyEntries } from "./dht/generated/dht.js";
import { decodeKeys, encodeKey } from "./dht/wire.ts";

const { services, batch, dht } = wireFixture("overlay");

describe("as in the first release", () => {
  it("the services have their numbers", () => {
    expect(services).toMatchObject({
      DHT_SERVICE: BUILT_IN_SERVICES.dht,
      BROADCAST_SERVICE: BUILT_IN_SERVICES.broadcast,
    });
  });

  it("a batch of broadcasts is signed and checked", () => {
    const identity = new Identity(
      { ...systemNetwork, random: { bytes: () => fromHex(batch.nonce) } },
      { spovnet: spovnetIdOf(systemHashes, batch.spovnet), name: batch.name, keyFile: credential("node.key") },
    );
    const signed = new BatchSigner(identity).sign(fromHex(batch.content), 0);
    expect([toHex(signed.bytes), toHex(signed.signature)]).toEqual([batch.hex, batch.signature]);
    const copy = { batch: fromHex(batch.hex), signature: fromHex(batch.signature) };
    const checked = new BatchSigner(identity).check({ run: identity.run, number: 0 }, copy, 0);
    expect([checked.origin.name, toHex(checked.content)]).toEqual([batch.name, batch.content]);
  });

  it("the entries of a DHT key are read and written, and have their digests and fingerprint", () => {
    const [key] = decodeKeys(systemHashes, [KeyEntries.decode(fromHex(dht.hex))], { earliest: 0, latest: 0 });
    expect(key).toMatchObject(dht.meaning);
    expect(KeyState.EMPTY.merge(key.entries).fingerprint(systemHashes)).toBe(dht.fingerprint);
    expect(toHex(KeyEntries.encode(encodeKey(key, 0)).finish())).toBe(dht.hex);
  });
});
