import { createCipheriv, createDecipheriv, scrypt } from "node:crypto";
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

/** Ed25519, scrypt and AES, all from Node. */
export const systemSecurity: Security = {
  createRunKey: (keyFile) => new Ed25519Key(keyFile === undefined ? generatePrivateKey() : loadOrCreateKey(keyFile)),
  verify: verifySignature,
  stretchSecret: (secret, salt) =>
    new Promise((resolve, reject) => {
      scrypt(secret, salt, STRETCHED_BYTES, SCRYPT_COST, (error, key) => (error ? reject(error) : resolve(key)));
    }),
  aesGcm,
};
