import { createCipheriv, createDecipheriv, scrypt } from "node:crypto";
import { toHex } from "@ariba/core";
import { type AesGcm, GCM_TAG_BYTES, type Security } from "../../security.ts";
import { Ed25519Key, generatePrivateKey, loadOrCreateKey, verifySignature } from "./keys.ts";

/** 16 MiB of memory for each guess. All members must stretch alike, so these are part of the protocol. */
const SCRYPT_COST = { N: 2 ** 14, r: 8, p: 1 };
const STRETCHED_BYTES = 32;
const CIPHER = "aes-256-gcm";

export const aesGcm: AesGcm = {
  seal(key, nonce, header, plaintext) {
    const cipher = createCipheriv(CIPHER, key, nonce);
    return Buffer.concat([header, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
  },
  open(key, nonce, sealed) {
    const decipher = createDecipheriv(CIPHER, key, nonce, { authTagLength: GCM_TAG_BYTES });
    const plaintext = decipher.setAuthTag(sealed.subarray(-GCM_TAG_BYTES)).update(sealed.subarray(0, -GCM_TAG_BYTES));
    try {
      decipher.final();
      return plaintext;
    } catch {
      return undefined;
    }
  },
};

/** The nodes of one process mostly have one secret, and stretching it costs more than all the rest of their start. */
let lastStretched: { readonly input: string; readonly key: Promise<Uint8Array> } | undefined;

function stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array> {
  const input = `${toHex(salt)} ${secret}`;
  if (lastStretched?.input === input) return lastStretched.key;
  const key = new Promise<Uint8Array>((resolve, reject) => {
    scrypt(secret, salt, STRETCHED_BYTES, SCRYPT_COST, (error, key) => (error ? reject(error) : resolve(key)));
  });
  lastStretched = { input, key };
  key.catch(() => {
    lastStretched = undefined;
  });
  return key;
}

/** Ed25519, scrypt and AES, all from Node. */
export const systemSecurity: Security = {
  createRunKey: (keyFile) => new Ed25519Key(keyFile === undefined ? generatePrivateKey() : loadOrCreateKey(keyFile)),
  verify: verifySignature,
  stretchSecret,
  aesGcm,
};
