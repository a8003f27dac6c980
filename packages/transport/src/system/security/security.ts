import { createPublicKey, scrypt, sign } from "node:crypto";
import type { RunKey, Security } from "../../security.ts";
import { generatePrivateKey, loadOrCreateKey, rawPublicKey, verifySignature } from "./keys.ts";
import { createContext, secureStream } from "./tls.ts";

/** 16 MiB of memory for each guess. All members must stretch alike, so these are part of the protocol. */
const SCRYPT_COST = { N: 2 ** 14, r: 8, p: 1 };
const STRETCHED_BYTES = 32;

/** The real cryptography: TLS 1.3, Ed25519 and scrypt, all from Node. */
export const tlsSecurity: Security = { createRunKey, verify: verifySignature, stretchSecret };

function createRunKey(keyFile?: string): RunKey {
  const privateKey = keyFile === undefined ? generatePrivateKey() : loadOrCreateKey(keyFile);
  const context = createContext(privateKey);
  return {
    publicKey: rawPublicKey(createPublicKey(privateKey)),
    sign: (data) => sign(null, data, privateKey),
    secure: (raw, role) => secureStream(context, raw, role),
  };
}

function stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    scrypt(secret, salt, STRETCHED_BYTES, SCRYPT_COST, (error, key) => (error ? reject(error) : resolve(key)));
  });
}
