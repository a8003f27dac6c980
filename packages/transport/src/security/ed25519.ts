import { createPublicKey, generateKeyPairSync, type KeyObject, verify } from "node:crypto";

const PUBLIC_KEY_BYTES = 32;

export function generatePrivateKey(): KeyObject {
  return generateKeyPairSync("ed25519").privateKey;
}

/** The bare bytes of an Ed25519 public key, with which its DER form ends (RFC 8410, section 4). */
export function rawPublicKey(publicKey: KeyObject): Uint8Array {
  return new Uint8Array(publicKey.export({ type: "spki", format: "der" }).subarray(-PUBLIC_KEY_BYTES));
}

export function verifySignature(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean {
  try {
    const x = Buffer.from(publicKey).toString("base64url");
    return verify(null, data, createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } }), signature);
  } catch {
    return false;
  }
}
