import { nodeIdOfKey, nodeIdOfName, runIdOf, spovnetIdOf } from "@ariba/core";
import { systemEnvironment, systemHashes } from "@ariba/core/system";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PROTOCOL_VERSION } from "../protocol.ts";
import { systemSecurity } from "../system/security/security.ts";
import { NodeRecord, SignedRecord } from "../wire/generated/transport.js";
import { Identity } from "./identity.ts";
import { describeNode, MAX_RECORD_ENDPOINTS, NONCE_BYTES, readRecord, signedPart } from "./record.ts";

const SPOVNET = spovnetIdOf(systemHashes, "harbour");
const KEY = systemSecurity.createRunKey();
const NONCE = Buffer.alloc(NONCE_BYTES, 7);
/** Field 1000, with three bytes in it. */
const UNKNOWN_FIELD = Buffer.from("c23e03010203", "hex");

const tcp = (addr, port = 5000) => ({ category: "TCPIP", addr, port });
const read = (bytes, spovnet = SPOVNET) =>
  readRecord(bytes, { spovnet, hashes: systemHashes, security: systemSecurity }, "global");
const identityOf = (name) =>
  new Identity({ ...systemEnvironment, security: systemSecurity }, { spovnet: SPOVNET, name });
const violation = (cause) =>
  expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining(cause) });

function signed(fields = {}, { signer = KEY, appended = Buffer.alloc(0) } = {}) {
  const known = NodeRecord.encode({ name: "alice", publicKey: KEY.publicKey, nonce: NONCE, ...fields }).finish();
  const record = Buffer.concat([known, appended]);
  return SignedRecord.encode({ record, signature: signer.sign(signedPart(SPOVNET, record)) }).finish();
}

describe("a node record", () => {
  it("reads as its node wrote it, with the scope that it was learned over", () => {
    const endpoint = fc.tuple(fc.oneof(fc.ipV4(), fc.ipV6(), fc.constant("a.example")), fc.nat(65_534));
    const name = fc.option(fc.string({ unit: "binary", minLength: 1 }), { nil: undefined });
    const property = fc.property(name, fc.array(endpoint), (name, places) => {
      const identity = identityOf(name);
      const endpoints = places.map(([addr, port]) => tcp(addr, port + 1));
      const { node, run } = identity;
      const contact = read(identity.renew(endpoints).record);
      expect(contact).toMatchObject({ node, run, name, endpoints, sequence: 1, scope: "global" });
    });
    fc.assert(property, { seed: 3109, numRuns: 40 });
  });

  it("gives a named node the id of its name, an unnamed one that of its key, and each run its own", () => {
    expect(read(signed())).toMatchObject({
      node: nodeIdOfName(systemHashes, "alice"),
      run: runIdOf(systemHashes, NONCE, KEY.publicKey),
    });
    expect(read(signed({ name: "" }))).toMatchObject({
      node: nodeIdOfKey(systemHashes, KEY.publicKey),
      name: undefined,
    });
    expect(read(signed({ nonce: Buffer.alloc(NONCE_BYTES) })).run).not.toBe(read(signed()).run);
  });

  it("is refused if another key signed it", () => {
    expect(() => read(signed({}, { signer: systemSecurity.createRunKey() }))).toThrow(violation("wrong signature"));
  });

  it("is refused in another spovnet", () => {
    expect(() => read(signed(), spovnetIdOf(systemHashes, "airport"))).toThrow(violation("wrong signature"));
  });

  it("is refused with any one bit changed, or cut short anywhere", () => {
    const record = signed({ sequence: 3, endpoints: [tcp("192.0.2.1")] });
    for (let at = 0; at < record.length; at++) {
      expect(() => read(record.subarray(0, at)), `cut at ${at}`).toThrow();
      for (let bit = 0; bit < 8; bit++) {
        const altered = Buffer.from(record);
        altered[at] ^= 1 << bit;
        expect(() => read(altered), `bit ${bit} of byte ${at}`).toThrow();
      }
    }
  });

  it.each([
    ["a short nonce", { nonce: NONCE.subarray(1) }, "malformed"],
    ["a name of 256 bytes", { name: "é".repeat(128) }, "malformed"],
    ["no key", { publicKey: undefined }, "wrong signature"],
    ["a short key", { publicKey: KEY.publicKey.subarray(1) }, "wrong signature"],
    ["more than 8 KiB", { endpoints: [tcp("x".repeat(8192))] }, "a node record of 8"],
  ])("is refused with %s, although it is signed", (_, fields, cause) => {
    expect(() => read(signed(fields))).toThrow(violation(cause));
  });

  it.each([
    ["the first release's version if it states none", undefined, 1],
    ["a version that is newer than this node's", 7, 7],
  ])("gives %s", (_, stated, version) => {
    expect(read(signed({ version: stated })).version).toBe(version);
  });

  it("tells others the version that its node speaks", () => {
    const { contact } = identityOf("alice");
    expect([contact.version, read(contact.record).version]).toEqual([PROTOCOL_VERSION, PROTOCOL_VERSION]);
  });

  it("may have fields from a later release, which are passed on with it", () => {
    const record = Buffer.concat([signed({}, { appended: UNKNOWN_FIELD }), UNKNOWN_FIELD]);
    const contact = read(record);
    expect(contact.name).toBe("alice");
    expect(Buffer.from(contact.record)).toEqual(record);
  });

  it.each([
    tcp("192.0.2.1", 0),
    tcp("192.0.2.1", 65_536),
    tcp(""),
    tcp("[::1]"),
    tcp("999.1.1.1"),
    tcp("two words"),
    tcp("a.example\n"),
    { ...tcp("192.0.2.1"), category: "" },
    { ...tcp("192.0.2.1"), category: "TCP\u001b[2J" },
    { ...tcp("192.0.2.1"), category: "x".repeat(33) },
  ])("stands without the odd endpoint %j", (odd) => {
    const sound = [tcp("192.0.2.2", 65_535), { category: "LATER", addr: "a.example", port: 1 }];
    expect(read(signed({ endpoints: [sound[0], odd, sound[1]] })).endpoints).toEqual(sound);
  });

  it("holds only the first of too many endpoints, when it is written and when it is read", () => {
    const endpoints = Array.from({ length: MAX_RECORD_ENDPOINTS + 1 }, (_, index) => tcp(`192.0.2.${index}`));
    expect(read(signed({ endpoints })).endpoints).toEqual(endpoints.slice(0, -1));
    expect(identityOf("alice").renew(endpoints).endpoints).toEqual(endpoints.slice(0, -1));
  });

  it("does not change with the buffer that it came in", () => {
    const bytes = signed();
    const contact = read(bytes);
    bytes.fill(0);
    expect(Buffer.from(contact.publicKey)).toEqual(Buffer.from(KEY.publicKey));
    expect(read(contact.record).run).toBe(contact.run);
  });
});

describe("describeNode", () => {
  it("shows a name as one short line of text, and the id where there is no name", () => {
    const node = nodeIdOfKey(systemHashes, KEY.publicKey);
    expect(describeNode({ node })).toBe(`node ${node}`);
    expect(describeNode({ node, name: "a\n\u001bb" })).toBe('node "a\\u000a\\u001bb"');
    expect(describeNode({ node, name: "x".repeat(255) })).toBe(`node "${"x".repeat(64)}…"`);
  });
});
