import { describe, expect, it } from "vitest";
import {
  idFromBytes,
  idToBytes,
  isBuiltInService,
  LinkID,
  linkIdOf,
  NodeID,
  nodeIdOfKey,
  nodeIdOfName,
  positionOfKey,
  runIdOf,
  ServiceID,
  SpoVNetID,
  spovnetIdOf,
} from "./index.ts";
import { systemHashes } from "./system/index.ts";

const HEX = "0123456789abcdef".repeat(3);
const invalidArgument = expect.objectContaining({ code: "INVALID_ARGUMENT" });

// These values are wire format. To check one: printf 'ariba name\0alice' | sha256sum | cut -c1-48
describe("a derived id", () => {
  it("is the fixed hash of a node's name", () => {
    expect(nodeIdOfName(systemHashes, "alice")).toBe("8949aefecbc45747fbed138a05f1bef3706c9289782ecef3");
  });

  it("is the fixed hash of a spovnet's name", () => {
    expect(spovnetIdOf(systemHashes, "alice")).toBe("34f41ff63eda6e9fb6dccb5f5ae9b0243f3aa594060cd59b");
  });

  it("is the fixed hash of a public key", () => {
    expect(nodeIdOfKey(systemHashes, Buffer.from("alice"))).toBe("0222c71e079d0b739ad3be7120f053a8faefbc196a86d4fc");
  });

  it("is the fixed hash of a run's nonce and then its key", () => {
    expect(runIdOf(systemHashes, Uint8Array.of(1, 2), Uint8Array.of(3, 255))).toBe(
      "83737944ac5335437c6d1c845e4114b183b757818e1341e5",
    );
  });

  it("is the fixed hash of an application's key, as text or as bytes", () => {
    expect(positionOfKey(systemHashes, "alice")).toBe("5e6c4e2e15beb5a5ee1ab45ca9ee33780c44a4d7fe1a9235");
    expect(positionOfKey(systemHashes, Buffer.from("alice"))).toBe(positionOfKey(systemHashes, "alice"));
  });

  it("is that of the composed spelling, for either Unicode spelling of a name", () => {
    for (const name of ["zo\u00eb", "zoe\u0308"]) {
      expect(nodeIdOfName(systemHashes, name)).toBe("131d3f9292df649db7da4842f1aae509d2b368f02eae9ba6");
      expect(spovnetIdOf(systemHashes, name)).toBe("8dd5155c8ff239a2d9166a2d887b64d09a4535a33b46f786");
    }
  });

  it("depends on the letter case of a name", () => {
    expect(nodeIdOfName(systemHashes, "Alice")).not.toBe(nodeIdOfName(systemHashes, "alice"));
  });
});

describe.each([
  ["a NodeID", NodeID],
  ["a SpoVNetID", SpoVNetID],
])("%s", (_, kind) => {
  it("is 48 lower-case hex digits", () => {
    expect(kind(HEX)).toBe(HEX);
    expect(kind.is(HEX)).toBe(true);
  });

  it.each([HEX.slice(1), `${HEX}0`, `${HEX}\n`, HEX.toUpperCase(), "alice", 7, undefined])("is not %j", (value) => {
    expect(kind.is(value)).toBe(false);
    expect(() => kind(value)).toThrow(invalidArgument);
  });

  it("is parsed from either letter case, with spaces around it", () => {
    expect(kind.parse(` ${HEX.toUpperCase()}\n`)).toBe(HEX);
    expect(() => kind.parse(undefined)).toThrow(invalidArgument);
  });
});

describe("a ServiceID", () => {
  it("is any uint32", () => {
    expect([0, 2 ** 32 - 1].map((value) => ServiceID(value))).toEqual([0, 4294967295]);
  });

  it.each([-1, 2 ** 32, 1.5, NaN, "1", 1n])("is not %o", (value) => {
    expect(() => ServiceID(value)).toThrow(invalidArgument);
  });

  it("is parsed from decimal or hex digits, and from nothing else", () => {
    expect([" 111 ", "0XFF"].map(ServiceID.parse)).toEqual([111, 255]);
    for (const text of ["", "1e3", "-1", "4294967296"]) expect(() => ServiceID.parse(text)).toThrow(invalidArgument);
  });

  it("is built in from 0xffff0000 to 0xffff00ff", () => {
    const services = [0xfffeffff, 0xffff0000, 0xffff00ff, 0xffff0100];
    expect(services.map(isBuiltInService)).toEqual([false, true, true, false]);
  });
});

describe("a LinkID", () => {
  it("is made of its run and a serial number", () => {
    expect(LinkID(linkIdOf(HEX, 12))).toBe("0123456789ab-12");
    expect(LinkID.is(HEX)).toBe(false);
  });
});

describe("an id on the wire", () => {
  it("is 24 bytes, and reads back from a view", () => {
    const padded = Uint8Array.of(9, ...idToBytes(HEX), 9);
    expect([...padded.subarray(1, 4)]).toEqual([0x01, 0x23, 0x45]);
    expect(idFromBytes(padded.subarray(1, 25))).toBe(HEX);
  });

  it.each([0, 23, 25])("is a protocol error with %i bytes", (size) => {
    expect(() => idFromBytes(new Uint8Array(size))).toThrow(expect.objectContaining({ code: "PROTOCOL_ERROR" }));
  });
});
