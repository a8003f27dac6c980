import { TLSSocket } from "node:tls";
import { describe, expect, it } from "vitest";
import { systemSecurity } from "./security.ts";
import { tlsEncryption } from "./tls.ts";

const hex = (text) => Buffer.from(text, "hex");

it("refuses to start on a runtime whose TLS has no exporter, as Deno's has not", () => {
  const { exportKeyingMaterial } = TLSSocket.prototype;
  TLSSocket.prototype.exportKeyingMaterial = undefined;
  try {
    expect(() => tlsEncryption(systemSecurity.createRunKey())).toThrow(/this runtime lacks exportKeyingMaterial/);
  } finally {
    Object.assign(TLSSocket.prototype, { exportKeyingMaterial });
  }
});

describe("a signature", () => {
  const key = systemSecurity.createRunKey();
  const data = Buffer.from("a record");
  const signature = key.sign(data);

  it("holds for its key and data, and for no other", () => {
    expect(systemSecurity.verify(key.publicKey, data, signature)).toBe(true);
    expect(systemSecurity.verify(key.publicKey, Buffer.from("a recorD"), signature)).toBe(false);
    expect(systemSecurity.verify(systemSecurity.createRunKey().publicKey, data, signature)).toBe(false);
  });

  it.each([0, 1, 31, 33, 63, 65, 1000])("is false, not an exception, with a key or signature of %i bytes", (size) => {
    expect(systemSecurity.verify(Buffer.concat([key.publicKey], size), data, signature)).toBe(false);
    expect(systemSecurity.verify(key.publicKey, data, Buffer.concat([signature], size))).toBe(false);
  });

  it("is false with a key that is not on the curve", () => {
    expect(systemSecurity.verify(hex("02".padEnd(64, "0")), data, signature)).toBe(false);
  });
});

describe("stretching a secret", () => {
  it.each([
    // Both results come from another implementation, hashlib.scrypt of Python.
    ["pleaseletmein", "SodiumChloride", "7023bdcb3afd7348461c06cd81fd38ebfda8fbba904f8e3ea9b543f6545da1f2"],
    ["correct hörse battery", "demo", "0f53f918aa43af8561b61fc2b3790d376b2828408ab0c6b2dc62079e851fa344"],
  ])("is scrypt over the UTF-8 of %s", async (secret, salt, expected) => {
    expect(Buffer.from(await systemSecurity.stretchSecret(secret, Buffer.from(salt)))).toEqual(hex(expected));
  });
});
