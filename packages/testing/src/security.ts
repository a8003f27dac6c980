import { createHash } from "node:crypto";
import type { Random } from "@ariba/core";
import {
  type Encryption,
  oppositeOf,
  type Pipe,
  type Role,
  type RunKey,
  type SecureSession,
  type Security,
} from "@ariba/transport";
import { aesGcm } from "@ariba/transport/system";

const KEY_BYTES = 32;
const NONCE_BYTES = 16;
/** A hello is the greeting of its sender's role, a public key and a nonce. */
const GREETINGS: Readonly<Record<Role, Buffer>> = {
  dialler: Buffer.from("sim-dial"),
  acceptor: Buffer.from("sim-acpt"),
};
const GREETING_BYTES = 8;
const HELLO_BYTES = GREETING_BYTES + KEY_BYTES + NONCE_BYTES;
const CLOSED = "closed during the handshake";

const signatureOf = (publicKey: Uint8Array, data: Uint8Array): Buffer =>
  createHash("sha512").update(publicKey).update(data).digest();

/**
 * Seeded, cheap, and no protection at all: whoever knows a public key can sign with it.
 * It only gives honest code the answers that real cryptography would.
 */
export class SimulatedSecurity implements Security {
  readonly aesGcm = aesGcm;
  readonly #random: Random;
  readonly #keyFiles: Map<string, Uint8Array>;

  constructor(random: Random, keyFiles: Map<string, Uint8Array>) {
    this.#random = random;
    this.#keyFiles = keyFiles;
  }

  createRunKey(keyFile?: string): RunKey {
    const stored = keyFile === undefined ? undefined : this.#keyFiles.get(keyFile);
    const publicKey = stored ?? this.#random.bytes(KEY_BYTES);
    if (keyFile !== undefined) this.#keyFiles.set(keyFile, publicKey);
    return { publicKey, sign: (data) => signatureOf(publicKey, data) };
  }

  verify(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean {
    if (![publicKey, data, signature].every((bytes) => bytes instanceof Uint8Array)) return false;
    return publicKey.length === KEY_BYTES && signatureOf(publicKey, data).equals(signature);
  }

  async stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array> {
    return createHash("sha256").update(`${salt.length}:`).update(salt).update(secret).digest();
  }
}

/** Swaps the two keys in one round trip, as TLS would. Afterwards the raw pipe serves as the secured one, in the clear. */
export function simulatedEncryption(random: Random): Encryption {
  return ({ publicKey }) =>
    (raw, role) =>
      exchangeHellos(raw, role, Buffer.concat([GREETINGS[role], publicKey, random.bytes(NONCE_BYTES)]));
}

async function exchangeHellos(raw: Pipe, role: Role, ours: Buffer): Promise<SecureSession> {
  try {
    if (raw.isClosed) throw new Error(CLOSED);
    if (role === "dialler") raw.write([ours]);
    const theirs = await readHello(raw, GREETINGS[oppositeOf(role)]);
    if (raw.isClosed) throw new Error(CLOSED);
    if (role === "acceptor") raw.write([ours]);
    const transcript = Buffer.concat(role === "dialler" ? [ours, theirs] : [theirs, ours]);
    return {
      pipe: raw,
      remoteKey: theirs.subarray(GREETING_BYTES, GREETING_BYTES + KEY_BYTES),
      exportKey: (label) => createHash("sha256").update(transcript).update(label).digest(),
    };
  } catch (error) {
    raw.destroy();
    throw error;
  }
}

/** Leaves what follows the hello in the pipe, for its next reader. */
function readHello(raw: Pipe, greeting: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let hello = Buffer.alloc(0);
    raw.onClose(() => reject(new Error(CLOSED)));
    raw.read((chunk) => {
      const missing = HELLO_BYTES - hello.length;
      hello = Buffer.concat([hello, chunk.subarray(0, missing)]);
      if (!hello.subarray(0, GREETING_BYTES).equals(greeting.subarray(0, hello.length))) {
        reject(new Error("not a handshake"));
      } else if (hello.length === HELLO_BYTES) {
        raw.pause(chunk.subarray(missing));
        resolve(hello);
      }
    });
  });
}
